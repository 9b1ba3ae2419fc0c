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
from spp_core.numerics.graph import Graph

LEAST_GAIN = 1e-9
MOST_VISITS = 12
"""Of the average node. The last few moves on a large graph change next to nothing."""


class _Room(NamedTuple):
    queue: Array
    queued: Array
    touched: Array
    tally: Array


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
        codes = best.astype(np.int64) * (other.max() + 1) + other
        _, first, pieces = np.unique(codes, return_index=True, return_inverse=True)
        merged = graph.merged(pieces)
        starts = best[first], np.unique(other[first], return_inverse=True)[1], None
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
    size, ties, groups = graph.size, graph.ties, groups.astype(np.int32)
    strengths = np.column_stack([graph.sent, graph.received])
    totals = np.column_stack([np.bincount(groups, strength, size) for strength in strengths.T])
    queue = rng.permutation(size).astype(np.int32)
    room = _Room(queue, np.ones(size, bool), np.empty(size + 1, np.int32), np.zeros(size))
    lists = ties.indptr.astype(np.int64), ties.indices.astype(np.int32, copy=False), ties.data
    _move_nodes(*lists, strengths, resolution / max(graph.sent.sum(), 1e-300), groups, totals, room)
    return (np.cumsum(np.bincount(groups) > 0, dtype=np.int32) - 1)[groups]


@kernel
def _move_nodes(
    offsets: Array,
    others: Array,
    weights: Array,
    strengths: Array,
    price: float,
    groups: Array,
    totals: Array,
    room: _Room,
) -> None:
    """Move each node to its best neighbouring group. A move puts its neighbours in line again."""
    queue, queued, touched, tally = room
    size = waiting = len(groups)
    for visit in range(MOST_VISITS * size):
        if waiting == 0:
            break
        node, waiting = queue[visit % size], waiting - 1
        queued[node], count = False, 0
        for tie in range(offsets[node], offsets[node + 1]):
            touched[count] = group = groups[others[tie]]
            count += tally[group] == 0
            tally[group] += weights[tie]
        old, sent, received = groups[node], strengths[node, 0], strengths[node, 1]
        totals[old, 0] -= sent
        totals[old, 1] -= received
        new, best = old, tally[old] - price * (sent * totals[old, 1] + received * totals[old, 0])
        for at in range(count):
            group = touched[at]
            gain = tally[group] - price * (sent * totals[group, 1] + received * totals[group, 0])
            tally[group] = 0
            if gain > best + LEAST_GAIN:
                new, best = group, gain
        groups[node] = new
        totals[new, 0] += sent
        totals[new, 1] += received
        if new != old:
            for tie in range(offsets[node], offsets[node + 1]):
                other = others[tie]
                if not queued[other] and groups[other] != new:
                    queued[other], waiting = True, waiting + 1
                    queue[(visit + waiting) % size] = other
