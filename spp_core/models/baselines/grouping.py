"""A first grouping of the nodes, for the baselines to start from."""

import math

import numpy as np
from numpy.random import Generator
from scipy.cluster import hierarchy, vq

from spp_core.models.baselines.observed import Observed
from spp_core.numerics.arrays import Array
from spp_core.numerics.embedding import projected_rows

RANK = 24


def first_groups(observed: Observed, rng: Generator, count: int) -> tuple[Array, Array]:
    """Row and column groups, at most `count` of each; alike groups get near numbers.

    In a one-mode network both axes get the same groups, so communities start on the diagonal.
    """
    rows, columns = map(_damped, embed(observed, rng))
    if observed.one_mode:
        groups = _cluster(np.hstack([rows, columns]), count, rng)
        return groups, groups
    return _cluster(rows, count, rng), _cluster(columns, count, rng)


def groups_for(observed: Observed, links_a_block: int, most: int) -> int:
    """As many groups a side as leave about that many links to each of their blocks."""
    return min(most, 2 + math.isqrt(observed.links.size // links_a_block))


def embed(observed: Observed, rng: Generator) -> tuple[Array, Array]:
    """The rows and the columns, projected near the leading singular vectors."""
    matrix = observed.matrix()
    rows = projected_rows(matrix, rng.normal(size=(observed.shape[1], RANK)), by_qr=True)
    return rows, matrix.T @ np.linalg.qr(rows).Q


def _damped(points: Array) -> Array:
    """Take the root of each length, or the hubs would get most of the groups."""
    return np.asarray(points / np.sqrt(np.linalg.norm(points, axis=1, keepdims=True) + 1e-12))


def _cluster(points: Array, count: int, rng: Generator) -> Array:
    if len(points) == 1:
        return np.zeros(1, dtype=np.int64)
    seeds = rng.choice(points, min(count, len(points)), replace=False)
    centres, _ = vq.kmeans(points, seeds, thresh=1e-3)
    if len(centres) > 2:
        tree = hierarchy.linkage(centres, "ward", optimal_ordering=True)
        centres = centres[hierarchy.leaves_list(tree)]
    return np.unique(vq.vq(points, centres)[0], return_inverse=True)[1]
