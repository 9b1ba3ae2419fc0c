"""Draw the latent counts behind the links, and impute the masked pairs.

Given these events, no other move needs to know of masks, reciprocity or thresholds: every pair
has a count, and the exposure of a grid cell is a plain product of activities.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from spp_core.arrays import Array, Pairs
from spp_core.compiled import kernel
from spp_core.fast.layout import Layout
from spp_core.fast.likelihood import one_way_means
from spp_core.fast.observations import Observations
from spp_core.fast.variant import Variant
from spp_core.numerics.draws import binomial, poisson, positive_poisson


class Events(NamedTuple):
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


def draw_events(
    rng: Generator, layout: Layout, reciprocity: Array | None, seen: Observations, variant: Variant
) -> tuple[Events, Array]:
    """The events and, for each column node, how many of those aimed at it were returned."""
    parts = [_of_links(rng, layout, reciprocity, seen, variant)]
    for pairs, returning in ((seen.masked, reciprocity), (seen.loops, None)):
        places, counts = _impute(rng, one_way_means(layout, returning, pairs), variant.tanh)
        parts.append(_untyped(pairs.take(places), counts))
    returned = np.zeros(len(layout.columns.segment))
    if reciprocity is not None:
        both = seen.dyads, seen.dyads.mirrored()
        means = np.array([layout.means(pairs) for pairs in both])
        counts = _dyad_counts(rng, seen.dyads, seen.dyad_links, means, reciprocity, returned)
        parts.extend(map(_untyped, both, counts))
    return Events(*map(np.concatenate, zip(*parts, strict=True))), returned


@kernel
def by_node(events: Events, n_rows: int, n_columns: int, folded: bool) -> Neighbours:
    shift = 0 if folded else n_rows
    offsets = np.zeros(shift + n_columns + 2, np.int64)
    for event in range(len(events.rows)):
        if events.counts[event] > 0:
            offsets[events.rows[event] + 2] += 1
            offsets[shift + events.columns[event] + 2] += 1
    for node in range(2, len(offsets)):
        offsets[node] += offsets[node - 1]
    size = offsets[-1]
    nodes, counts, channels = np.empty(size, np.uint32), np.empty(size), np.empty(size, np.uint8)
    for event in range(len(events.rows)):
        if events.counts[event] > 0:
            row, column = np.int64(events.rows[event]), np.int64(events.columns[event])
            for owner, other in ((row, column), (shift + column, row)):
                at = offsets[owner + 1]
                offsets[owner + 1] = at + 1
                nodes[at], counts[at] = other, events.counts[event]
                channels[at] = events.channels[event]
    return Neighbours(offsets[:-1], nodes, counts, channels)


def _of_links(
    rng: Generator, layout: Layout, reciprocity: Array | None, seen: Observations, variant: Variant
) -> Events:
    if variant.tanh or variant.counted:
        return _untyped(seen.links, seen.values)
    counts = _positive_counts(rng, one_way_means(layout, reciprocity, seen.links))
    if not variant.n_types:
        return _untyped(seen.links, counts)
    # A link's type is that of its first event. The types of the others are summed out.
    first = Events(*seen.links, np.ones_like(counts), seen.values.astype(np.uint8))
    return Events(*map(np.concatenate, zip(first, _untyped(seen.links, counts - 1), strict=True)))


def _untyped(pairs: Pairs, counts: Array) -> Events:
    return Events(pairs.rows, pairs.columns, counts, np.zeros(pairs.size, np.uint8))


@kernel
def _positive_counts(rng: Generator, means: Array) -> Array:
    counts = np.empty(len(means), np.int64)
    for pair in range(len(means)):
        counts[pair] = positive_poisson(rng, means[pair])
    return counts


@kernel
def _impute(rng: Generator, means: Array, tanh: bool) -> tuple[Array, Array]:
    """The places and counts of the pairs that get events.

    One Poisson process runs through all the means, so the many pairs without cost no draw.
    """
    places, counts, found = np.empty(len(means), np.int64), np.empty(len(means), np.int64), 0
    wait = rng.standard_exponential()
    for pair in range(len(means)):
        wait -= means[pair]
        if wait < 0:
            wait = rng.standard_exponential()
            # tanh(x / 2) is 1 - exp(-x) thinned by the logistic function of x.
            if not tanh or rng.random() * (1 + math.exp(-means[pair])) < 1:
                places[found] = pair
                counts[found] = 1 if tanh else positive_poisson(rng, means[pair])
                found += 1
    return places[:found], counts[:found]


@kernel
def _dyad_counts(
    rng: Generator, dyads: Pairs, linked: Array, means: Array, reciprocity: Array, returned: Array
) -> Array:
    """[direction, dyad]: the events begun that way. Adds the returned ones to `returned`."""
    counts = np.zeros(means.shape, np.int64)
    for dyad in range(means.shape[1]):
        targets = dyads.columns[dyad], dyads.rows[dyad]
        there, back = reciprocity[targets[0]], reciprocity[targets[1]]
        one_way = means[0, dyad] * (1 - there), means[1, dyad] * (1 - back)
        mutual = means[0, dyad] * there + means[1, dyad] * back
        odds_against = 1 / math.expm1(min(mutual, 700.0))
        for way in range(2):
            if linked[way, dyad]:
                odds_against *= -math.expm1(-one_way[way])
        is_mutual = rng.random() * (1 + odds_against) < 1
        if is_mutual:
            total = positive_poisson(rng, mutual)
            counts[0, dyad] = binomial(rng, total, means[0, dyad] * there / mutual)
            counts[1, dyad] = total - counts[0, dyad]
        for way in range(2):
            returned[targets[way]] += counts[way, dyad]
            if linked[way, dyad] and not is_mutual:
                counts[way, dyad] += positive_poisson(rng, one_way[way])
            else:
                counts[way, dyad] += poisson(rng, one_way[way])
    return counts
