"""Draw the latent counts behind the links, and impute the masked pairs.

This is a Gibbs step. Given these events, no other move needs to know of masks, reciprocity or
thresholds: every pair has a count, and the exposure of a cell is a plain product of activities.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from spp_core.models.fast.likelihood.marginal import DyadMeans, Means, dyad_chances
from spp_core.models.fast.likelihood.observations import Observations
from spp_core.models.fast.variant import Variant
from spp_core.numerics.arrays import Array, Pairs, joined
from spp_core.numerics.compiled import kernel
from spp_core.numerics.draws import positive_poisson
from spp_core.values.family import UNTYPED, Seen


class EventCounts(NamedTuple):
    """Counts by pair and channel. A pair may stand more than once, and a count may be zero."""

    rows: Array
    columns: Array
    counts: Array
    channels: Array


class Neighbours(NamedTuple):
    """Positive events in compressed rows: first each row node's, then each column node's.

    Where the variant is folded, a node has one list, for both ends.
    """

    offsets: Array
    nodes: Array
    counts: Array
    channels: Array
    totals: Array
    """Each list's summed counts."""


def draw_events(
    rng: Generator, means: Means, seen: Observations, variant: Variant, burst: float | None
) -> tuple[EventCounts, EventCounts]:
    """All events, the observed links' first; and those among them that were returned."""
    parts = [untyped(seen.links, seen.values)]
    if not variant.tanh:
        drawn = variant.family.draw_events(rng, Seen(seen.values, means.links, burst))
        parts = [on_channels(seen.links, *part) for part in drawn]
    unobserved = (seen.masked, means.masked, seen.masked_layers), (seen.loops, means.loops, None)
    for pairs, their_means, layers in unobserved:
        places = _with_events(rng, their_means, variant.tanh)
        counts = positive_poisson(rng, their_means[places] * (not variant.tanh))
        channels = UNTYPED if layers is None else layers[places]
        parts.append(on_channels(pairs.take(places), counts, channels))
    both_ways = joined(seen.dyads, seen.dyads.mirrored())
    returned = np.zeros(0, np.int64)
    if means.dyads:
        one_way, returned = _dyad_counts(rng, means.dyads, seen.dyad_links)
        parts.append(untyped(both_ways, one_way + returned))
    return EventCounts(*map(np.concatenate, zip(*parts, strict=True))), untyped(both_ways, returned)


def by_node(events: EventCounts, shape: tuple[int, int], folded: bool) -> Neighbours:
    shift, size = 0 if folded else shape[0], 2 * np.count_nonzero(events.counts)
    lists = np.empty(size, np.uint32), np.empty(size, np.float32), np.empty(size, np.uint8)
    offsets = np.zeros(shift + shape[1] + 2, np.int64)
    neighbours = Neighbours(offsets, *lists, np.zeros(shift + shape[1]))
    _list_events(events, shift, neighbours)
    return neighbours._replace(offsets=offsets[:-1])


@kernel
def _list_events(events: EventCounts, shift: int, neighbours: Neighbours) -> None:
    offsets = neighbours.offsets
    for event in range(len(events.rows)):
        if events.counts[event] > 0:
            offsets[events.rows[event] + 2] += 1
            offsets[shift + events.columns[event] + 2] += 1
    for node in range(2, len(offsets)):
        offsets[node] += offsets[node - 1]
    for event in range(len(events.rows)):
        if events.counts[event] > 0:
            row, column = np.int64(events.rows[event]), np.int64(events.columns[event])
            for owner, other in ((row, column), (shift + column, row)):
                at = np.uint64(offsets[owner + 1])
                offsets[owner + 1] += 1
                neighbours.nodes[at], neighbours.counts[at] = other, events.counts[event]
                neighbours.channels[at] = events.channels[event]
                neighbours.totals[owner] += events.counts[event]


def untyped(pairs: Pairs, counts: Array) -> EventCounts:
    return on_channels(pairs, counts, UNTYPED)


def on_channels(pairs: Pairs, counts: Array, channels: Array | int) -> EventCounts:
    return EventCounts(*pairs, counts, np.full(pairs.size, channels, np.uint8))


@kernel
def _with_events(rng: Generator, means: Array, tanh: bool) -> Array:
    """The places of the pairs that get events, or with the paper's link, a link.

    One Poisson process runs through all the means, so the many pairs without cost no draw.
    """
    places, found, wait = np.empty(len(means), np.int64), 0, -math.log(1 - rng.random())
    for pair in range(len(means)):
        wait -= means[pair]
        if wait < 0:
            wait, places[found] = -math.log(1 - rng.random()), pair
            # tanh(x / 2) is 1 - exp(-x), thinned by the logistic function of x.
            found += not tanh or rng.random() * (1 + math.exp(-means[pair])) < 1
    return places[:found]


def _dyad_counts(rng: Generator, means: DyadMeans, linked: Array) -> tuple[Array, Array]:
    """The one-way and the returned events: first those begun forward, then those begun backward."""
    with_return, without = dyad_chances(means, linked)
    is_mutual = rng.random(len(without)) * (with_return + without) < with_return
    mutual, returned = np.flatnonzero(is_mutual), np.zeros(linked.shape, np.int64)
    forward, backward = means.returned[:, mutual]
    total = positive_poisson(rng, forward + backward)
    returned[0, mutual] = rng.binomial(total, forward / (forward + backward))
    returned[1, mutual] = total - returned[0, mutual]
    positive, one_way = (linked & ~is_mutual).ravel(), np.zeros(linked.size, np.int64)
    positive[_with_events(rng, means.one_way.ravel(), False)] = True
    places = np.flatnonzero(positive)
    one_way[places] = positive_poisson(rng, means.one_way.ravel()[places])
    return one_way, returned.ravel()
