"""Reinsertion: take each node out, and draw its segment with its activities integrated out.

Target. Summed over the orders within segments, segment a has the weight

    (n_a + 1) * prod θ * exp(score_a) * prod S exp(-β w S),

where n_a is its size without the node, the first product is over the sides that cover a, the score
is that of `node_scores`, and the second product is over all patches, with their areas S as they
would then be. A node that is alone in its segment stays, or the segment would vanish.

Proposal. Each tile is offered with a chance q that does not depend on where the node is: 1 if it is
near, else small. The node's own tile is always offered. Given the offer, the target is the above
over q. All of that but the last product is drawn from exactly.

Acceptance. The ratio of the last product, new over old; 0 if the masses would pass their budget.
The activities are then drawn from their Gamma(α + count, α + exposure) laws. The state keeps
those laws' means too, to predict with.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from spp_core.models.fast.likelihood.events import Neighbours
from spp_core.models.fast.likelihood.layout import Axis, Layout, boxes_of
from spp_core.models.fast.likelihood.steps import coverage
from spp_core.models.fast.node_moves.exposure import TILE, Exposure, Runs, add_exposure
from spp_core.models.fast.node_moves.extents import Extents, extents_of, stretch
from spp_core.models.fast.node_moves.offers import Offer, all_tiles, draw_tiles
from spp_core.models.fast.node_moves.scores import (
    Guises,
    Tally,
    add_charges,
    add_rewards,
    guises_of,
    mark_neighbourhood,
    runs_of,
    tally_events,
)
from spp_core.models.fast.plan import SweepPlan
from spp_core.models.fast.prior.patch_prior import PatchPrior
from spp_core.models.fast.variant import Variant
from spp_core.models.states import PatchState
from spp_core.numerics.arrays import Array, positions
from spp_core.numerics.compiled import inner, kernel
from spp_core.numerics.draws import NEVER, pick, record
from spp_core.numerics.elementary import exp, signed

LEAST_GAMMA = 1e-100


class Seating(NamedTuple):
    """Where the moving nodes are, and what each place is worth before their links are seen."""

    segment: Array
    """By node."""
    sizes: Array
    log_cover: Array
    """For each segment: log θ, summed over the sides that cover it."""
    gammas: Array
    """[guise, node]: standard Gamma draws, which become the activities."""
    far_chance: float
    busy: float
    """A node that faces this many segments is offered all tiles, which then costs little more."""
    counter: Array
    """Of the draws that fell on another segment than the node's own."""


def move_nodes(
    rng: Generator,
    state: PatchState,
    layout: Layout,
    neighbours: Neighbours,
    prior: PatchPrior,
    kinds: Array,
    variant: Variant,
    plan: SweepPlan,
    counter: Array,
) -> PatchState:
    if not (plan.shuffle or state.n_patches):
        return state  # activities drawn against the bare background would swallow its deficit
    axes, orders, boxes = layout.axes, [state.row_order, state.column_order], state.boxes
    expected: dict[int, Array] = {}
    for moving in [[0, 1]] if variant.shared else [[0], [1]]:
        played, n_segments = moving[:1] if variant.folded else moving, axes[moving[0]].n_segments
        guises = guises_of(axes, played, neighbours, state.alpha, variant)
        runs, exposure = runs_of(layout, played, variant), Exposure.empty(len(played), n_segments)
        facing = np.array([axes[1 - axis].segment_activity() for axis in played])
        size = exposure.by_segment.shape[1]
        extents = extents_of(layout.sides, boxes, state.rates, prior, kinds, moving, size)
        starts, ends = extents.sides.T
        log_cover = coverage(starts, ends, size, prior.log_theta[kinds].ravel()).astype(float)
        log_cover[n_segments:] = NEVER
        segment = guises.segment if variant.shared else axes[moving[0]].segment.copy()
        seating = _seating(rng, segment, log_cover, guises, runs, plan, counter)
        scratch = Offer.empty(exposure), Tally.empty(runs)
        reinsert(rng, seating, guises, runs, exposure, facing, neighbours, extents, *scratch)

        within = rng.permutation(len(segment)) if plan.shuffle else positions(orders[moving[0]])
        order = np.argsort(segment.astype(np.int64) * len(segment) + within).astype(np.int32)
        cuts = np.append(0, seating.sizes[:n_segments].cumsum())
        for guise, axis in enumerate(moving):
            activity = guises.activity[min(guise, len(played) - 1)]
            axes[axis], orders[axis] = Axis(cuts, segment, activity), order
        means = guises.activity * (guises.alpha[:, None] + guises.counts) / seating.gammas
        expected |= dict(zip(played, means.astype(np.float32), strict=True))
        boxes = boxes_of(layout.sides, axes[0].cuts, axes[1].cuts)
    state = replace(state, row_order=orders[0], column_order=orders[1], boxes=boxes)
    if not variant.corrected:
        return state
    return replace(
        state,
        row_activity=axes[0].activity,
        # One array for both where it can be, since states are kept.
        column_activity=axes[0 if variant.folded else 1].activity,
        row_expected=expected[0],
        column_expected=expected.get(1),
    )


def _seating(
    rng: Generator,
    segment: Array,
    log_cover: Array,
    guises: Guises,
    runs: Runs,
    plan: SweepPlan,
    counter: Array,
) -> Seating:
    size = len(log_cover)
    return Seating(
        segment,
        np.bincount(segment, minlength=size),
        log_cover,
        gammas=rng.standard_gamma(guises.alpha[:, None] + guises.counts).clip(LEAST_GAMMA),
        far_chance=min(0.5, plan.far_tiles * TILE / size),
        busy=(size - plan.always_offered) / (2 * TILE + (runs.end - runs.first).mean()),
        counter=counter,
    )


@kernel
def reinsert(
    rng: Generator,
    seating: Seating,
    guises: Guises,
    runs: Runs,
    exposure: Exposure,
    facing_activity: Array,
    neighbours: Neighbours,
    extents: Extents,
    offer: Offer,
    tally: Tally,
) -> None:
    """Changes the seating, the activities and the extents in place."""
    n_guises = len(guises.alpha)
    for guise in range(n_guises):
        for facing in range(facing_activity.shape[1]):
            add_exposure(exposure, runs, guise, facing, facing_activity[guise, facing])
    for node in range(len(seating.segment)):
        old = signed(seating.segment[node])
        if guises.shared:  # a node faces the others too, but never itself
            for guise in range(n_guises):
                add_exposure(
                    exposure, runs, guise, old, -guises.activity[n_guises - 1 - guise, node]
                )
        tally_events(tally, guises, runs, neighbours, node)
        if tally.ends[n_guises - 1] < seating.busy:
            mark_neighbourhood(offer, tally, runs)
            count = draw_tiles(rng, offer, old, seating.far_chance)
        else:
            count = all_tiles(offer)
        add_rewards(offer, tally, runs, count)
        add_charges(offer, guises, exposure, node, count)
        at = _choose(rng, seating, offer, extents, old, count)
        seating.segment[node] = new = offer.tiles[at // TILE] * TILE + at % TILE
        if guises.corrected:
            for guise in range(n_guises):
                rate = guises.alpha[guise] + abs(offer.exposures[guise, at])
                guises.activity[guise, node] = seating.gammas[guise, node] / rate
        if guises.shared:
            for guise in range(n_guises):
                add_exposure(
                    exposure, runs, guise, new, guises.activity[n_guises - 1 - guise, node]
                )


@inner
def _choose(
    rng: Generator, seating: Seating, offer: Offer, extents: Extents, old: int, count: int
) -> int:
    """The place, among the segments offered, at which the node ends up."""
    weights, sizes, top, stay = offer.scores[: count * TILE], seating.sizes, -math.inf, 0
    for at in range(count):
        first = offer.tiles[at] * TILE
        stay = at * TILE + old - first if first <= old else stay
        for step in range(TILE):
            slot = np.uint64(at * TILE + step)
            weights[slot] += seating.log_cover[np.uint64(first + step)]
            top = weights[slot] if weights[slot] > top else top
    if sizes[old] == 1:
        return stay
    for place in range(len(weights)):
        weights[place] = exp(weights[place] - top)
    sizes[old] -= 1
    for at in range(count):
        for step in range(TILE):
            weights[np.uint64(at * TILE + step)] *= (
                sizes[np.uint64(offer.tiles[at] * TILE + step)] + 1
            )
    place = pick(rng, weights)
    new = offer.tiles[place // TILE] * TILE + place % TILE
    if new != old:
        if not stretch(rng, extents, old, new):
            place, new = stay, old
        record(seating.counter, new != old, 1)
    sizes[new] += 1
    return place
