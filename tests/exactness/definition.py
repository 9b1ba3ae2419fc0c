"""The prior as it is defined, on dense arrays, sharing no code with any sampler."""

from functools import cache

import numpy as np

from spp_core.data.masked import Coding, Data
from spp_core.numerics.arrays import Pairs

MASKED = -1


@cache
def sides(size, theta):
    """Every interval (start, end) of an axis, and its probability."""
    intervals = [(start, end) for start in range(size) for end in range(start + 1, size + 1)]
    weights = [
        (1 - theta if start else 1) * theta ** (end - start - 1) * (1 - theta if end < size else 1)
        for start, end in intervals
    ]
    return np.array(intervals), np.array(weights) / (theta + (1 - theta) * size)


def draw_boxes(shape, theta, count, rng):
    drawn = []
    for size in shape:
        intervals, chances = sides(size, theta)
        drawn.append(intervals[chances.cumsum().searchsorted(rng.random(count))])
    return np.hstack(drawn).astype(np.int32)


def areas(boxes):
    return (boxes[..., 1] - boxes[..., 0]) * (boxes[..., 3] - boxes[..., 2])


def intensity(orders, boxes, rates, background):
    """By node, not by position."""
    by_position = np.full((len(orders[0]), len(orders[1])), float(background))
    for (top, bottom, left, right), rate in zip(boxes.tolist(), rates, strict=True):
        by_position[top:bottom, left:right] += rate
    return by_position[orders[0].argsort()][:, orders[1].argsort()]


def data_of(matrix, kind="bipartite", n_types=0):
    """Entries are 0, a link's value, or `MASKED`."""
    matrix = np.array(matrix, dtype=np.int64)
    if kind != "bipartite":
        np.fill_diagonal(matrix, 0)
    if kind == "undirected":
        matrix = np.triu(matrix)
    links, masked = Pairs.of(*np.nonzero(matrix > 0)), Pairs.of(*np.nonzero(matrix == MASKED))
    none = np.empty(0, np.int64)
    return Data(kind, matrix.shape, links, matrix[links], Coding(n_types), masked, none, none)
