"""For each node, the others that short random walks from it reach most, at a fixed cost a node."""

import math
from typing import NamedTuple

import numpy as np

from spp_core.data.walks import Adjacency
from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import inner, kernel

LEAST_STEPS, MOST_STEPS = 3, 9
"""A walk goes beyond the least only while it has found too few nodes."""
LINKS_A_STEP = 40
"""A step follows about so many links for each node that is wanted."""
_FADING = 0.5
_GRADES = 128


class Reach(NamedTuple):
    graph: Adjacency
    """Whatever the direction of the links."""
    barred: Adjacency
    """For each node, those that it must not be given."""
    allowed: Array
    """Whether each node may be given at all."""
    fallback: Array
    """The allowed nodes in the order in which they fill a list that the walks leave short."""


class _Walk(NamedTuple):
    here: Array
    """By node: the chance that the walk is there."""
    onward: Array
    total: Array
    """By node: summed over the steps. Negative for one that must not be given."""
    front: Array
    next_front: Array
    found: Array
    links_by_grade: Array


def reached(reach: Reach, sources: Array, count: int) -> tuple[Array, Array]:
    """[source, place]: nodes in no order, with -1 where there are too few; and their nearness.

    That is the chance of reaching one, over the root of its degree.
    """
    size = len(reach.allowed)
    nodes = np.full((len(sources), count), -1, np.int32)
    nearness = np.full(nodes.shape, -np.inf)
    chances, lists = np.zeros((3, size), np.float32), np.empty((3, size + 1), np.int32)
    walk = _Walk._make([*chances, *lists, np.empty(_GRADES, np.int64)])
    for source, own, near in zip(sources.tolist(), nodes, nearness, strict=True):
        found, scores = _walk_from(reach, source, count, walk)
        best = np.argpartition(-scores, count)[:count] if len(found) > count else slice(None)
        own[: len(found)], near[: len(found)] = found[best], scores[best]
    return nodes, nearness


@kernel
def _walk_from(reach: Reach, source: int, count: int, walk: _Walk) -> tuple[Array, Array]:
    """All that it reached, and the fallback's first: a quarter of `count`, or all that lack."""
    starts, total, found = reach.graph.starts, walk.total, walk.found
    barred = reach.barred.neighbours[reach.barred.starts[source] : reach.barred.starts[source + 1]]
    for node in barred:
        total[node] = -1
    total[source], walk.here[source], walk.front[0] = -1, 1, source
    width, size = 1, 0
    for step in range(MOST_STEPS):
        if step >= LEAST_STEPS and (size >= count // 4 or width == 0):
            break
        width = _step(reach.graph, width, LINKS_A_STEP * count, walk)
        for node in walk.front[:width]:
            if reach.allowed[node] and total[node] >= 0:
                found[size] = node
                size += total[node] == 0
                total[node] += walk.here[node] * _FADING**step + 1e-30
    for node in walk.front[:width]:
        walk.here[node] = 0
    for place, node in enumerate(reach.fallback):
        if size >= count and place >= count // 4:
            break
        found[size] = node
        size += total[node] == 0
    scores = np.empty(size)
    for place, node in enumerate(found[:size]):
        scores[place], total[node] = total[node] / math.sqrt(starts[node + 1] - starts[node] + 1), 0
    for node in barred:
        total[node] = 0
    total[source] = 0
    return found[:size], scores


@inner
def _step(graph: Adjacency, width: int, budget: int, walk: _Walk) -> int:
    """Only the likeliest links are followed. Returns the width of the new front."""
    (starts, neighbours), here, onward = graph, walk.here, walk.onward
    for grade in range(_GRADES):
        walk.links_by_grade[grade] = 0
    for node in walk.front[:width]:
        degree = starts[node + 1] - starts[node]
        here[node] /= max(degree, 1)
        walk.links_by_grade[_grade(here[node])] += degree
    last = 0
    while last < _GRADES - 1 and walk.links_by_grade[last] <= budget:
        budget -= walk.links_by_grade[last]
        last += 1
    size = 0
    for node in walk.front[:width]:
        share, here[node] = here[node], 0
        first, end, grade = starts[node], starts[node + 1], _grade(share)
        if grade == last:
            end = min(end, first + budget)
            budget -= end - first
        if grade <= last and share > 0:
            for place in range(first, end):
                other = neighbours[place]
                walk.next_front[size] = other
                size += onward[other] == 0
                onward[other] += share
    for place in range(size):
        node = walk.front[place] = walk.next_front[place]
        here[node], onward[node] = onward[node], 0
    return size


@inner
def _grade(share: float) -> int:
    """0 for the largest shares, and two more for each halving."""
    return min(max(int(-2 * math.log2(share + 1e-30)), 0), _GRADES - 1)
