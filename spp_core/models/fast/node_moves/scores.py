"""The log-likelihood of one node's events, were it in each of the segments offered to it.

score[a] = sum_b count_b * reward(x_ab) - (α + count) * log(α + exposure_a), summed over the node's
guises, up to a constant. Without activities the second term is the exposure itself.
The first term is a step function of a, which steps only where a patch over a neighbour ends.
"""

from typing import NamedTuple

import numpy as np

from spp_core.models.fast.likelihood import links
from spp_core.models.fast.likelihood.events import Neighbours
from spp_core.models.fast.likelihood.layout import Axis, Layout
from spp_core.models.fast.likelihood.steps import Steps, steps_of
from spp_core.models.fast.node_moves.exposure import TILE, Exposure, Runs, read_exposure
from spp_core.models.fast.node_moves.offers import Offer, mark_near, place_from
from spp_core.models.fast.variant import Variant
from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import inner, kernel
from spp_core.numerics.elementary import log

NEAR_RATIO = 20.0
"""A run is among the densest along its facing segment if it has one part in so many of the top."""
NEAR_TILES = 12
"""At most, for each facing segment."""


class Guises(NamedTuple):
    """A moving node is a row, a column, or (in a shared order) both. Each array is by guise."""

    first_list: Array
    """Where the guise's nodes begin among the `Neighbours`."""
    counts: Array
    """Each node's events."""
    activity: Array
    alpha: Array
    segment: Array
    """Of the facing nodes."""
    corrected: bool
    shared: bool


class Tally(NamedTuple):
    """Scratch: one node's events, by guise, channel and facing segment. That is their *key*."""

    counts: Array
    """Zero between nodes."""
    keys: Array
    """Those that have a count."""
    ends: Array
    """For each guise: the place after its last key."""

    @staticmethod
    def empty(runs: Runs) -> "Tally":
        size = len(runs.rewards) * runs.first.size
        return Tally(np.zeros(size), np.empty(size + 1, np.uint64), np.zeros(2, np.int64))


def guises_of(
    axes: list[Axis],
    played: list[int],
    neighbours: Neighbours,
    alpha: Array | None,
    variant: Variant,
) -> Guises:
    size = len(axes[played[0]].segment)
    first_list = np.array(played) * len(axes[0].segment)
    return Guises(
        first_list=first_list,
        counts=np.array([neighbours.totals[first : first + size] for first in first_list]),
        activity=np.array([axes[axis].activity for axis in played]),
        alpha=np.ones(len(played)) if alpha is None else alpha[played],
        segment=axes[1 - played[0]].segment.copy(),
        corrected=variant.corrected,
        shared=variant.shared,
    )


def runs_of(layout: Layout, played: list[int], variant: Variant) -> Runs:
    guises = [_facing_first(layout, axis, variant) for axis in played]
    shifts = np.array([[0], [len(guises[0].starts)]])[: len(guises)]
    first = np.array([steps.first for steps in guises]) + shifts
    x = np.hstack([steps.x for steps in guises]) if len(guises) > 1 else guises[0].x
    starts = np.concatenate([steps.starts for steps in guises])
    # Single precision, since the rewards are streamed for every link.
    rewards, charges = np.empty(x.shape, np.float32), np.empty(x.shape[1])
    near = (
        np.zeros((len(guises), first.shape[1] + 1), np.int64),
        np.empty(NEAR_TILES * first.size, np.uint32),
    )
    runs = Runs(
        first, np.array([steps.end for steps in guises]) + shifts, starts, rewards, charges, *near
    )
    n_segments = layout.axes[played[0]].n_segments
    _fill_runs(
        runs,
        x[0],
        links.rewards(variant.tanh, x),
        links.charges(variant.tanh, x[0]),
        n_segments,
        variant.shared,
    )
    return runs


@inner
def tally_events(
    tally: Tally, guises: Guises, runs: Runs, neighbours: Neighbours, node: int
) -> None:
    n_facing, size = np.uint64(runs.first.shape[1]), 0
    for guise in range(len(guises.alpha)):
        owner, shift = guises.first_list[guise] + node, np.uint64(guise * len(runs.rewards))
        first, last = neighbours.offsets[owner], neighbours.offsets[owner + 1]
        for event in range(np.uint64(first), np.uint64(last)):
            facing = guises.segment[neighbours.nodes[event]]
            tally.keys[size] = key = (shift + neighbours.channels[event]) * n_facing + facing
            size += tally.counts[key] == 0
            tally.counts[key] += neighbours.counts[event]
        tally.ends[guise] = size


@inner
def mark_neighbourhood(offer: Offer, tally: Tally, runs: Runs) -> None:
    for guise in range(len(runs.first)):
        for at in range(tally.ends[guise - 1] if guise else 0, tally.ends[guise]):
            mark_near(offer, runs, guise, np.int64(tally.keys[at]) % runs.first.shape[1])


@inner
def add_rewards(offer: Offer, tally: Tally, runs: Runs, count: int) -> None:
    """To the scores of the first `count` of the offer's tiles. Clears the tally."""
    n_facing, changes = runs.first.shape[1], offer.changes
    for guise in range(len(runs.first)):
        for at in range(tally.ends[guise - 1] if guise else 0, tally.ends[guise]):
            key = tally.keys[at]
            events, tally.counts[key] = tally.counts[key], 0
            channel, facing = divmod(np.int64(key) - guise * len(runs.rewards) * n_facing, n_facing)
            begin, end = runs.first[guise, facing] + 1, runs.end[guise, facing]
            starts, rewards = runs.starts[begin:end], runs.rewards[channel, begin:end]
            if count == len(offer.tiles):
                for run in range(len(starts)):
                    changes[starts[run]] += events * rewards[run]
            else:
                for run in range(len(starts)):
                    place = place_from(offer.offered, offer.offered_before, starts[run])
                    changes[place] += events * rewards[run]
    reward, changes[count * TILE] = 0.0, 0
    for place in range(count * TILE):
        reward += changes[place]
        changes[place] = 0
        offer.scores[place] += reward


@inner
def add_charges(offer: Offer, guises: Guises, exposure: Exposure, node: int, count: int) -> None:
    """Likewise. Keeps the exposures in the offer."""
    scores = offer.scores[: count * TILE]
    for guise in range(len(guises.alpha)):
        found, alpha = offer.exposures[guise], guises.alpha[guise]
        read_exposure(exposure, guise, offer.tiles[:count], found)
        if guises.corrected:
            shape = alpha + guises.counts[guise, node]
            for at in range(len(scores)):
                scores[at] -= shape * log(alpha + abs(found[at]))
        else:
            for at in range(len(scores)):
                scores[at] -= found[at]


@kernel
def _fill_runs(
    runs: Runs, x: Array, rewards: Array, charges: Array, n_segments: int, shared: bool
) -> None:
    size = 0
    for guise in range(len(runs.first)):
        for facing in range(runs.first.shape[1]):
            first, end = runs.first[guise, facing], runs.end[guise, facing]
            runs.charges[first], densest = charges[first], x[first]
            for run in range(np.uint64(first + 1), np.uint64(end)):
                runs.charges[run] = charges[run] - charges[run - np.uint64(1)]
                densest = max(densest, x[run])
            for channel in range(len(rewards)):
                changes, values = runs.rewards[channel, first + 1 : end], rewards[channel, first:]
                for run in range(len(changes)):
                    changes[run] = values[run + 1] - values[run]
            runs.near_offsets[guise, facing] = begin = size
            if shared:
                runs.near_tiles[size], size = facing // TILE, size + 1
            for run in range(first, end):
                if x[run] * NEAR_RATIO > densest:
                    last = (runs.starts[run + 1] if run + 1 < end else n_segments) - 1
                    for tile in (runs.starts[run] // TILE, last // TILE):
                        new = size == begin or tile != runs.near_tiles[size - 1]
                        if new and size < begin + NEAR_TILES:
                            runs.near_tiles[size], size = tile, size + 1
        runs.near_offsets[guise, -1] = size


def _facing_first(layout: Layout, axis: int, variant: Variant) -> Steps:
    if axis == 1 or variant.folded:
        return layout.steps
    shape = layout.columns.n_segments, layout.rows.n_segments
    return steps_of(layout.sides[:, ::-1], layout.rates, shape, False)
