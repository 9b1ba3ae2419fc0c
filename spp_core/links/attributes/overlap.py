"""How far a node's features overlap with another's, and with those of the other's neighbours.

This is exact, where factors are not, so it sees a rare word that two nodes share.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from spp_core.attributes.traits import Traits
from spp_core.data.walks import Adjacency
from spp_core.numerics.arrays import Array, Pairs
from spp_core.numerics.compiled import inlined, inner, kernel

_MOST_VALUES = 500
"""Of a node's neighbours together. A hub's neighbours are sampled evenly."""


class _Rows(NamedTuple):
    starts: Array
    places: Array
    values: Array

    @staticmethod
    def of(matrix: csr_array) -> "_Rows":
        starts, places = (
            each.astype(np.int32, copy=False) for each in (matrix.indptr, matrix.indices)
        )
        return _Rows(starts, places, matrix.data)


class Overlap(NamedTuple):
    """Of each source. A slot is one of the columns `apart`, and the last is all others."""

    with_target: Array
    """[pair, slot]."""
    with_neighbours: Array
    """[pair, slot]: the mean over the target's neighbours."""
    with_nearest: Array
    """The most with any one of them."""
    of_neighbours: Array
    """The mean over the neighbours of both."""
    with_own: Array
    """The mean over the source's own neighbours."""
    among_own: Array
    """The mean among those."""


def overlap(traits: Traits, graph: Adjacency, pairs: Pairs) -> Overlap:
    slots = np.full(len(traits.weights), len(traits.apart), np.int32)
    slots[traits.apart] = np.arange(len(traits.apart))
    by_slot = np.zeros((2, pairs.size, len(traits.apart) + 1), np.float32)
    found = Overlap(*by_slot, *np.zeros((4, pairs.size), np.float32))
    most = int(_MOST_VALUES * traits.known.sum() / traits.brief.nnz)
    rows, brief, slot_of = (
        _Rows.of(traits.rows),
        _Rows.of(traits.brief),
        slots[traits.features.column_of],
    )
    order, marks = np.argsort(pairs.rows, kind="stable"), np.zeros((len(slot_of), 2), np.float32)
    ends = Pairs.of(*pairs)
    _compare(rows, brief, slot_of, graph, most, order, ends.rows, ends.columns, marks, found)
    return found


@kernel
def _compare(
    rows: _Rows,
    brief: _Rows,
    slot_of: Array,
    graph: Adjacency,
    most: int,
    order: Array,
    sources: Array,
    targets: Array,
    marks: Array,
    found: Overlap,
) -> None:
    """`marks` hold the source's features, and the mean of its neighbours'."""
    source, with_own, among_own = -1, 0.0, 0.0
    for pair in order:
        if sources[pair] != source:
            if source >= 0:
                _mark(rows, brief, _sample(graph, source, most), source, 0.0, marks)
            source = sources[pair]
            own = _sample(graph, source, most)
            _mark(rows, brief, own, source, 1.0, marks)
            with_own = among_own = 0.0
            for node in own:
                for at in range(brief.starts[node], brief.starts[node + 1]):
                    with_own += marks[brief.places[at], 0] * brief.values[at] / len(own)
                    among_own += marks[brief.places[at], 1] * brief.values[at] / len(own)
        target = targets[pair]
        found.with_own[pair], found.among_own[pair] = with_own, among_own
        _products(rows, target, marks, slot_of, 1.0, found.with_target[pair])
        theirs = _sample(graph, target, most)
        for node in theirs:
            if node != source:  # as it is for the reverse of a directed link
                share, by_slot = 1 / len(theirs), found.with_neighbours[pair]
                direct, around = _products(brief, node, marks, slot_of, share, by_slot)
                found.with_nearest[pair] = max(found.with_nearest[pair], direct)
                found.of_neighbours[pair] += around * share


@inlined
def _products(
    rows: _Rows, node: int, marks: Array, slot_of: Array, share: float, by_slot: Array
) -> tuple[float, float]:
    """Of a node's row with both marks. That share of the first is also added `by_slot`."""
    direct = around = np.float32(0)
    start, end = np.uint64(rows.starts[node]), np.uint64(rows.starts[node + 1])
    for at in range(start, end):  # unsigned, so that no index is checked for a sign
        place = np.uint32(rows.places[at])
        direct += marks[place, 0] * rows.values[at]
        around += marks[place, 1] * rows.values[at]
    if len(by_slot) == 1:
        by_slot[0] += share * direct
    elif direct:
        for at in range(start, end):
            place = np.uint32(rows.places[at])
            by_slot[slot_of[place]] += share * marks[place, 0] * rows.values[at]
    return float(direct), float(around)


@inlined
def _sample(graph: Adjacency, node: int, most: int) -> Array:
    start, end = graph.starts[node], graph.starts[node + 1]
    return graph.neighbours[start : end : (end - start) // most + 1]


@inner
def _mark(rows: _Rows, brief: _Rows, near: Array, source: int, on: float, marks: Array) -> None:
    """With `on` at 0, it wipes the same marks."""
    for at in range(rows.starts[source], rows.starts[source + 1]):
        marks[rows.places[at], 0] = on * rows.values[at]
    for node in near:
        for at in range(brief.starts[node], brief.starts[node + 1]):
            place = brief.places[at]
            marks[place, 1] = on * (marks[place, 1] + brief.values[at] / len(near))
