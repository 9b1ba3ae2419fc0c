"""What one end of a pair sees of the other: shared neighbours, walks and distance.

The work for a source is bounded, so the cost follows the pairs asked about, and not the network.
A source spreads over its surroundings once; each of its targets then gathers from its neighbours.
"""

import numpy as np

from spp_core.data.walks import Adjacency
from spp_core.numerics.arrays import Array, Pairs
from spp_core.numerics.compiled import inner, kernel

STEPS = 6
MOST_GATHERED = 1000
"""A hub gathers from an even sample of its neighbours."""
FAR = 64

# What a source leaves at a node. Column s < STEPS is the chance of a walk of s + 1 links to it.
_SHARED, _LEVEL, _DIRECT, _TOUCHED, _MARKS = range(STEPS, STEPS + 5)
# What is known of a pair. Column s < STEPS is the chance of a walk of s + 2 links.
(
    COMMON,  # neighbours
    PATHS,  # of three links
    LIKENESS,  # of the source to the target's neighbours: the sum of cosines
    SQUARED_LIKENESS,
    BEST_LIKENESS,
    CLOSED,  # links from the common neighbours to the source's other neighbours
    DISTANCE,
    DIRECT,  # the chance of walking a shortest path
    NEARER,  # the nodes that are nearer to the source
    DEGREE,  # this and the rest describe the source alone
    TRIANGLES,
    NEIGHBOUR_DEGREE,
    LEAST_NEIGHBOUR_DEGREE,
    TWO_STEPS,  # nodes within them
    COMPONENT,  # its size, as far as it was searched
    COLUMNS,
) = range(STEPS, STEPS + 16)


def surroundings(graph: Adjacency, pairs: Pairs) -> Array:
    """One row a pair, with the columns above."""
    n_nodes = len(graph.starts) - 1
    budget = min(max(3_000_000 // n_nodes, 100), 3000)
    order = np.argsort(pairs.rows, kind="stable")
    found = np.zeros((pairs.size, COLUMNS), np.float32)
    marks, lists = np.zeros((n_nodes, _MARKS), np.float32), np.empty((3, n_nodes + 1), np.int32)
    _survey(graph, order, pairs.rows, pairs.columns, budget, marks, lists, found)
    return found


def common_neighbours(first: Adjacency, second: Adjacency, pairs: Pairs, weights: Array) -> Array:
    """The summed weights of the row's neighbours in `first` that are the column's in `second`."""
    found = np.zeros(pairs.size)
    order, seen = np.argsort(pairs.rows, kind="stable"), np.zeros(len(weights))
    _sum_common(first, second, order, pairs.rows, pairs.columns, weights, seen, found)
    return found


@kernel
def _sum_common(
    first: Adjacency,
    second: Adjacency,
    order: Array,
    rows: Array,
    columns: Array,
    weights: Array,
    seen: Array,
    found: Array,
) -> None:
    row, own = -1, first.neighbours[:0]
    for pair in order:
        if rows[pair] != row:
            for node in own:
                seen[node] = 0
            row = rows[pair]
            own = first.neighbours[first.starts[row] : first.starts[row + 1]]
            for node in own:
                seen[node] = weights[node]
        total = 0.0
        for place in range(second.starts[columns[pair]], second.starts[columns[pair] + 1]):
            total += seen[second.neighbours[place]]
        found[pair] = total


@kernel
def _survey(
    graph: Adjacency,
    order: Array,
    sources: Array,
    targets: Array,
    budget: int,
    marks: Array,
    lists: Array,
    found: Array,
) -> None:
    touched, queue, nearer = lists[0], lists[1], lists[2]
    source, n_touched, n_queued, first = -1, 0, 0, 0
    for pair in order:
        if sources[pair] != source:
            for place in range(n_touched + n_queued):
                node = touched[place] if place < n_touched else queue[place - n_touched]
                for column in range(_MARKS):
                    marks[node, column] = 0
            source, first = sources[pair], pair
            n_touched = _walk(graph, source, budget, marks, touched)
            n_queued = _search(graph, source, 3 * budget, marks, queue, nearer)
            _describe(graph, source, marks, touched[:n_touched], found[first])
            found[first, COMPONENT] = n_queued
        for column in range(DEGREE, COLUMNS):
            found[pair, column] = found[first, column]
        _gather(graph, source, targets[pair], marks, nearer, found[pair])


@inner
def _walk(graph: Adjacency, source: int, budget: int, marks: Array, touched: Array) -> int:
    """Random walks that never return. One ends where its next links are too unlikely to matter."""
    starts, neighbours = graph
    degree = starts[source + 1] - starts[source]
    for place in range(degree):
        touched[place] = neighbours[starts[source] + place]
        marks[touched[place], 0], marks[touched[place], _TOUCHED] = 1 / degree, 1
    count = degree
    for step in range(1, STEPS):
        least = 1 / budget if step > 1 else 1 / max(32 * budget, 64 * degree)
        for at in range(count):
            node = touched[at]
            if marks[node, step - 1] < least:
                continue
            share = marks[node, step - 1] / (starts[node + 1] - starts[node])
            if share < least:
                continue
            for place in range(starts[node], starts[node + 1]):
                onward = neighbours[place]
                touched[count] = onward
                count += marks[onward, _TOUCHED] == 0
                marks[onward, _TOUCHED] = 1
                marks[onward, step] += share
                marks[onward, _SHARED] += step == 1
        marks[source, step] = marks[source, _SHARED] = 0
    return count


@inner
def _search(
    graph: Adjacency, source: int, budget: int, marks: Array, queue: Array, nearer: Array
) -> int:
    """Breadth first. A node's level is 1 + its distance; `nearer` counts those up to each level."""
    starts, neighbours = graph
    queue[0], marks[source, _LEVEL], marks[source, _DIRECT], nearer[1] = source, 1, 1, 1
    at, count = 0, 1
    while at < count and budget > 0:
        node, at = queue[at], at + 1
        level, degree = marks[node, _LEVEL] + 1, starts[node + 1] - starts[node]
        budget -= degree
        if budget < 0 and node != source:
            break
        for place in range(starts[node], starts[node + 1]):
            onward = neighbours[place]
            if marks[onward, _LEVEL] == 0:
                marks[onward, _LEVEL], queue[count] = level, onward
                count += 1
                nearer[int(level)] = count
            if marks[onward, _LEVEL] == level:
                marks[onward, _DIRECT] += marks[node, _DIRECT] / degree
    return count


@inner
def _describe(graph: Adjacency, source: int, marks: Array, touched: Array, found: Array) -> None:
    starts, neighbours = graph
    found[DEGREE] = starts[source + 1] - starts[source]
    for place in range(starts[source], starts[source + 1]):
        node = neighbours[place]
        degree = starts[node + 1] - starts[node]
        found[TRIANGLES] += marks[node, _SHARED] / 2
        found[NEIGHBOUR_DEGREE] += degree / found[DEGREE]
        if place == starts[source] or degree < found[LEAST_NEIGHBOUR_DEGREE]:
            found[LEAST_NEIGHBOUR_DEGREE] = degree
    for node in touched:
        found[TWO_STEPS] += marks[node, 0] + marks[node, 1] > 0


@inner
def _gather(
    graph: Adjacency, source: int, target: int, marks: Array, nearer: Array, found: Array
) -> None:
    starts, neighbours = graph
    stride = 1 + (starts[target + 1] - starts[target]) // MOST_GATHERED
    found[DISTANCE] = FAR
    for place in range(starts[target], starts[target + 1], stride):
        node = neighbours[place]
        level, shared = marks[node, _LEVEL], marks[node, _SHARED]
        if node == source or level + marks[node, _TOUCHED] == 0:
            continue
        share = np.float32(1) / np.float32(starts[node + 1] - starts[node])
        for step in range(STEPS):
            found[step] += marks[node, step] * share * stride
        if level == 2:
            found[COMMON] += stride
            found[CLOSED] += shared * stride
        likeness = shared * np.sqrt(share / max(found[DEGREE], np.float32(1)))
        found[PATHS] += shared * stride
        found[LIKENESS] += likeness * stride
        found[SQUARED_LIKENESS] += likeness * likeness * stride
        found[BEST_LIKENESS] = max(found[BEST_LIKENESS], likeness)
        if 0 < level < found[DISTANCE]:
            found[DISTANCE], found[DIRECT], found[NEARER] = level, 0, nearer[int(level)]
        if level == found[DISTANCE]:
            found[DIRECT] += marks[node, _DIRECT] * share * stride
