"""Which columns of attributes go with the links. The others are not used, so they do no harm.

A column goes with the links if linked nodes are more alike in it than chance would have them, or
less; or if nodes that share a neighbour are more alike, as in a bipartite network they must be.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.sparse import csr_array

from spp_core.data.features import Features
from spp_core.data.masked import Data
from spp_core.data.walks import Adjacency, distinct
from spp_core.numerics.arrays import Array, Pairs
from spp_core.posterior.memo import once

LEAST_SURPRISE = 3.5
"""In standard errors."""
_MOST_PAIRS, _MOST_VALUES = 20_000, 2_000_000
_SHUFFLED = 5_000


class Contrast(NamedTuple):
    """By column: the mean likeness of some pairs, and of the same nodes paired at random."""

    found: Array
    by_chance: Array
    effect: Array
    """Their difference, in standard deviations."""
    surprise: Array
    """And in standard errors."""


class Relevance(NamedTuple):
    linked: Contrast
    sharing: Contrast
    """Of pairs with a neighbour in common."""

    @property
    def passes(self) -> Array:
        return np.asarray(
            np.maximum(np.abs(self.linked.surprise), self.sharing.surprise) > LEAST_SURPRISE
        )

    @property
    def strengths(self) -> Array:
        return np.asarray(np.maximum(np.abs(self.linked.effect), self.sharing.effect).clip(0.01))


@once
def relevance(data: Data) -> Relevance:
    assert data.features
    features, rng = data.features, np.random.default_rng(0)
    rows = features.by_column
    most = min(_MOST_PAIRS, int(_MOST_VALUES * rows.shape[0] / max(rows.nnz, 1)))
    graph, ends = Adjacency.both_ways(data.ends, data.n_nodes), data.ends
    some = ends.take(rng.integers(ends.size, size=most))
    start, middle = np.where(rng.random(most) < 0.5, some, some[::-1])
    turns = (rng.random(most) * graph.degrees[middle]).astype(np.int64)
    sharing = Pairs(start, graph.neighbours[graph.starts[middle] + turns])
    linked = ends.take(rng.permutation(ends.size)[:most])
    return Relevance(*(_contrast(features, pairs, rng) for pairs in (linked, sharing)))


def column_likeness(features: Features, pairs: Pairs) -> Array:
    """[pair, column], with NaN where either node has a gap. Nodes are numbered together."""
    rows, size = features.by_column, len(features.names)
    columns = csr_array((np.ones(size, np.float32), features.column_of, np.arange(size + 1)))
    ones, others = rows[pairs.rows], rows[pairs.columns]
    are_known = ((abs(ones) @ columns).toarray() > 0) & ((abs(others) @ columns).toarray() > 0)
    return np.where(are_known, (ones.multiply(others) @ columns).toarray(), np.nan)


def _contrast(features: Features, pairs: Pairs, rng: Generator) -> Contrast:
    size = features.matrix.shape[0]
    pairs = Pairs.from_codes(distinct(pairs.upper().codes(size))[0], size)
    pairs = Pairs(*np.where(rng.random(pairs.size) < 0.5, pairs, pairs[::-1]))
    pairs = pairs.take(pairs.rows != pairs.columns)
    rounds = _SHUFFLED // max(pairs.size, 1) + 1
    shuffled = Pairs(np.tile(pairs.rows, rounds), rng.permutation(np.tile(pairs.columns, rounds)))
    shuffled = shuffled.take(shuffled.rows != shuffled.columns)
    (found, spread, count), (by_chance, usual, many) = (
        _moments(column_likeness(features, each)) for each in (pairs, shuffled)
    )
    # The larger variance, since a few rare matches would look sure by the smaller one.
    deviation = np.sqrt(np.maximum(spread, usual) + 1e-9)
    effect = np.where((count > 0) & (many > 0), found - by_chance, 0) / deviation
    return Contrast(
        found, by_chance, effect, effect / np.sqrt(1 / count.clip(1) + 1 / many.clip(1))
    )


def _moments(values: Array) -> tuple[Array, Array, Array]:
    count = np.isfinite(values).sum(axis=0)
    mean = np.nansum(values, axis=0, dtype=float) / count.clip(1)
    return mean, np.nansum((values - mean) ** 2, axis=0) / count.clip(1), count
