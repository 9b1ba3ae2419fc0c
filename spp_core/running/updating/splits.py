"""Before an update's first sweep, split the squares whose nodes have come apart.

Moving one node at a time, a chain would seldom do it: the first to leave gains nothing.
"""

from dataclasses import replace

import numpy as np
from numpy.random import Generator
from scipy.special import xlogy

from spp_core.data.masked import Data
from spp_core.models.fast.likelihood.links import link_probability
from spp_core.models.fast.prior.patch_prior import masses
from spp_core.models.fast.warmup.nesting import GROUP_PRICE, spans_of
from spp_core.models.states import PatchState
from spp_core.numerics.arrays import Array, positions
from spp_core.numerics.graph import Graph
from spp_core.numerics.louvain import louvain

MOST_LEFT = 0.5
"""Of the links that a square expects between its parts."""


def with_splits(rng: Generator, state: PatchState, data: Data, tanh: bool) -> PatchState:
    """For one shared order. Each part gets a square, and the old one fades."""
    home, n_patches = _homes(state), state.n_patches
    part = _parts(rng, data, home)
    sizes, square = np.bincount(part), np.empty(part.max() + 1, np.int64)
    square[part] = home

    def by_square(values: Array) -> Array:
        return np.bincount(square + 1, values, n_patches + 1)[1:]

    def between(sent: Array, received: Array) -> Array:
        products = by_square(sent) * by_square(received) - by_square(sent * received)
        return np.asarray(products / (2 if data.kind == "undirected" else 1))

    pairs = between(sizes, sizes)
    exposure = between(*(np.bincount(part, activity) for activity in state.activities))
    expected = pairs * link_probability(tanh, state.rates * exposure / np.maximum(pairs, 1)) + 1e-9
    rows, columns = data.links
    across = (home[rows] == home[columns]) & (part[rows] != part[columns])
    found = by_square(np.bincount(part[rows[across]], minlength=len(sizes)))
    gain = expected - found + xlogy(found, found / expected)
    naming = xlogy(by_square(sizes), by_square(sizes)) - by_square(xlogy(sizes, sizes))
    price = naming + GROUP_PRICE * by_square(sizes > 1)
    apart = np.append((found < MOST_LEFT * expected) & (gain > price), False)

    # Parts stand in the order of their mean places, which disturbs the other patches least.
    place, moved = positions(state.row_order), apart[home]
    if not moved.any():
        return state
    centre = np.bincount(part, place) / sizes
    order = np.lexsort((place, part, np.where(moved, centre[part], place))).astype(np.int32)
    new = np.flatnonzero(apart[square] & (sizes > 1))
    sides = spans_of(part[order], len(sizes))[new].astype(np.int32)
    faded = np.where(apart[:-1], state.rates * (found + 1) / (expected + 2), state.rates)
    return replace(
        state,
        row_order=order,
        column_order=order,
        boxes=np.vstack([state.boxes, np.tile(sides, 2)]),
        rates=np.append(faded, (state.rates - faded)[square[new]]),
        n_patches=n_patches + len(new),
        mixes=None if state.mixes is None else np.vstack([state.mixes, state.mixes[square[new]]]),
    )


def _homes(state: PatchState) -> Array:
    """Each node's square, or -1: the heaviest that do not overlap."""
    by_place = np.full(len(state.row_order), -1)
    for patch in np.argsort(-masses(state), kind="stable"):
        top, bottom, left, right = state.boxes[patch]
        if (top, bottom) == (left, right) and by_place[top:bottom].max() < 0:
            by_place[top:bottom] = patch
    return np.asarray(by_place[positions(state.row_order)])


def _parts(rng: Generator, data: Data, home: Array) -> Array:
    """Louvain's groups in each square, as if that were the whole network."""
    own = home[data.links.rows]
    inside = data.links.take((own == home[data.links.columns]) & (own >= 0))
    weights = np.bincount(home[inside.rows])[home[inside.rows]] ** -0.5
    scaled = Graph.of(data.kind, data.shape, inside, weights)
    graph = scaled._replace(ties=Graph.of(data.kind, data.shape, inside, np.ones(inside.size)).ties)
    return louvain(rng, graph, float(weights.sum()))
