"""Groups of points, by least squares."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy.cluster.hierarchy import fcluster, ward
from scipy.cluster.vq import vq

from spp_core.groups.partitions import indicator, renumbered
from spp_core.numerics.arrays import Array

_MOST_ROUNDS = 10


def centres(points: Array, groups: Array) -> Array:
    return np.asarray(indicator(groups).T @ points / np.bincount(groups + 1)[1:, None])


def settled(points: Array, start: Array) -> Array:
    """Lloyd's k-means, from these centres. A centre that attracts no point is dropped."""
    groups = renumbered(vq(points, start, check_finite=False)[0])
    for _ in range(_MOST_ROUNDS):
        last, groups = groups, renumbered(vq(points, centres(points, groups), False)[0])
        if np.array_equal(last, groups):
            break
    return groups


def dendrogram(rng: Generator, points: Array, most: int) -> Callable[[int], Array]:
    """Gives any number of groups: Ward's, of a sample, with each point at its nearest centre."""
    sample = points[rng.permutation(len(points))[:most]]
    merges = ward(sample)

    def cut(count: int) -> Array:
        return settled(points, centres(sample, fcluster(merges, count, "maxclust") - 1))

    return cut


def resized(points: Array, groups: Array, count: int) -> Array:
    """Merge the nearest groups, or halve the widest, until there are `count` or none can be."""
    while groups.max() >= count:
        sizes, middles = np.bincount(groups), centres(points, groups)
        squares = ((middles[:, None] - middles) ** 2).sum(axis=2)
        loss = squares / np.add.outer(1 / sizes, 1 / sizes) + np.diag(np.full(len(sizes), np.inf))
        first, second = np.unravel_index(loss.argmin(), loss.shape)
        groups = renumbered(np.where(groups == second, first, groups))
    halves = [_halves(points, groups == at) for at in range(groups.max() + 1) if count > at]
    groups = groups.copy()
    while len(halves) < count and max(gain for gain, _ in halves) > 1e-9:
        widest = int(np.argmax([gain for gain, _ in halves]))
        groups[halves[widest][1]] = len(halves)
        halves[widest] = _halves(points, groups == widest)
        halves.append(_halves(points, groups == len(halves)))
    return groups


def _halves(points: Array, inside: Array) -> tuple[float, Array]:
    """The squares that a split along the widest direction would save, and one half's points."""
    own = points[inside] - points[inside].mean(axis=0)
    direction = np.linalg.eigh(own.T @ own)[1][:, -1]
    half = settled(own, 1e-3 * np.array([direction, -direction]))
    gain = np.bincount(half) @ (centres(own, half) ** 2).sum(axis=1)
    return float(gain), np.flatnonzero(inside)[half == 1]
