"""Partitions of high modularity, by the method of Blondel and others (2008).

Modularity at resolution γ is the weight inside the groups, less γ * sent * received / all weight
for each group. The higher the resolution, the smaller the groups.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import kernel
from spp_core.numerics.graph import Graph, Lists, crossed

LEAST_GAIN = 1e-9
MOST_VISITS = 12
"""Of the average node. The last few moves on a large graph change next to nothing."""
_STRETCH = 4096
_TIES, _SENT, _RECEIVED = range(3)
"""A group's *books*: the moving node's ties to it, and its strengths."""


class _Room(NamedTuple):
    order: Array
    due: Array
    touched: Array


def louvain(rng: Generator, graph: Graph, resolution: float, start: Array | None = None) -> Array:
    """Each node's group, numbered from 0 without gaps.

    Nodes move, then their groups move as nodes, and so on; on the way back each finer graph's
    nodes move once more, which undoes early mistakes.
    """
    groups = _moved(rng, graph, resolution, np.arange(graph.size) if start is None else start)
    count = int(groups.max()) + 1
    if count == graph.size:
        return groups
    unions = louvain(rng, graph.merged(groups), resolution)
    return groups if unions.max() + 1 == count else _moved(rng, graph, resolution, unions[groups])


def recombined(rng: Generator, graph: Graph, resolution: float, partitions: list[Array]) -> Array:
    """At least as good as the first of these, and far less a matter of luck than one run.

    The pieces on which the best so far and the next one agree move as wholes, which gets past
    what single nodes cannot (compare Ovelgönne and Geyer-Schulz 2013).
    """
    best = louvain(rng, graph, resolution, partitions[0])
    for other in partitions[1:]:
        pieces = crossed(best, other)
        merged = graph.merged(pieces)
        member = np.empty(merged.size, int)
        member[pieces] = np.arange(graph.size)
        starts = best[member], other[member], None
        found = [louvain(rng, merged, resolution, start) for start in starts]
        inside, by_chance = np.transpose([merged.shares_inside(groups) for groups in found])
        fittest = found[np.argmax(inside - resolution * by_chance)]
        best = louvain(rng, graph, resolution, fittest[pieces])
    return best


def ladder(
    rng: Generator, graph: Graph, resolution: float, step: float
) -> Iterator[tuple[float, Array]]:
    """Nested partitions, each at `step` times the resolution of the last, until no tie is left.

    With a step above 1 each splits the groups of the last, and below 1 it merges them.
    """
    groups = np.arange(graph.size, dtype=np.int32)
    while graph.ties.nnz:
        found = louvain(rng, graph, resolution)
        graph, groups = (
            (graph.within(found), found) if step > 1 else (graph.merged(found), found[groups])
        )
        yield resolution, groups
        resolution *= step


def _moved(rng: Generator, graph: Graph, resolution: float, groups: Array) -> Array:
    size, groups = graph.size, groups.astype(np.int32)
    books = np.zeros((groups.max() + 1, 3))
    books[:, _SENT], books[:, _RECEIVED] = (np.bincount(groups, each) for each in graph[1:])
    room = _Room(_visits(rng, size), np.ones(size, bool), np.empty(size + 1, np.uint32))
    price = resolution / max(graph.sent.sum(), 1e-300)
    _move_nodes(graph.lists, graph.sent, graph.received, price, groups, books, room)
    return (np.cumsum(np.bincount(groups) > 0, dtype=np.int32) - 1)[groups]


def _visits(rng: Generator, size: int) -> Array:
    """All nodes, shuffled within stretches whose ties fit in the processor's cache."""
    within = rng.permutation(min(size, _STRETCH))
    order = np.add.outer(rng.permutation(-(-size // _STRETCH)) * _STRETCH, within)
    return np.asarray(order[order < size], np.uint32)


@kernel
def _move_nodes(
    ties: Lists,
    sent: Array,
    received: Array,
    price: float,
    groups: Array,
    books: Array,
    room: _Room,
) -> None:
    """Move each node to its best neighbouring group. A move makes its neighbours due again."""
    (offsets, others, weights), (order, due, touched) = ties, room
    left, moved = MOST_VISITS * len(order), True
    while moved and left > 0:
        moved = False
        for node in order:
            if not due[node]:
                continue
            due[node], left, count = False, left - 1, 0
            start, end = np.uint64(offsets[node]), np.uint64(offsets[node + 1])
            for tie in range(start, end):
                touched[count] = group = np.uint32(groups[others[tie]])
                count += books[group, _TIES] == 0
                books[group, _TIES] += weights[tie]
            old = new = np.uint32(groups[node])
            books[old, _SENT] -= sent[node]
            books[old, _RECEIVED] -= received[node]
            out, back = price * sent[node], price * received[node]
            best = books[old, _TIES] - out * books[old, _RECEIVED] - back * books[old, _SENT]
            for group in touched[:count]:
                gain = books[group, _TIES] - out * books[group, _RECEIVED]
                gain -= back * books[group, _SENT]
                books[group, _TIES] = 0
                if gain > best + LEAST_GAIN:
                    new, best = group, gain
            groups[node] = new
            books[new, _SENT] += sent[node]
            books[new, _RECEIVED] += received[node]
            if new != old:
                moved = True
                for tie in range(start, end):
                    due[others[tie]] |= groups[others[tie]] != new
