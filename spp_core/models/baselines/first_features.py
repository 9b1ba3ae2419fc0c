"""Features for the latent feature model to start from.

Flips of single features cannot turn one account of a network into a quite different one, such as
eight groups into three features that overlap. So the start offers both kinds.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from scipy.cluster.vq import vq
from scipy.linalg import block_diag

from spp_core.models.baselines.grouping import embed, first_groups, groups_for
from spp_core.models.baselines.observed import Observed
from spp_core.numerics.arrays import Array

MOST_GROUPS = 52
LOW_RANK, MOST_OVERLAPPING, MOST_SAMPLED = 12, 6, 300


def first_features(observed: Observed, rng: Generator) -> Iterator[Array]:
    """Tables of nodes by features; in a bipartite network the rows stand above the columns."""
    most = MOST_GROUPS if observed.one_mode else MOST_GROUPS // 2
    sides = first_groups(observed, rng, groups_for(observed, 30, most))
    groups = [side[:, None] == np.arange(side.max() + 1) for side in sides]
    active = [d[:, None] > np.quantile(d, [0.5, 0.85]) for d in map(observed.degrees, (0, 1))]
    if observed.one_mode:
        yield np.hstack([groups[0], *active])
    else:
        yield np.hstack([block_diag(*groups), block_diag(*active)])

    rows, columns = embed(observed, rng)
    rank = _rank_above_noise(observed, columns)
    for count in range(2, min(rank + 1, MOST_OVERLAPPING) + 1) if rank <= LOW_RANK else ():
        if observed.one_mode:
            yield _additive(np.hstack([rows, columns]), count, rng)
        else:
            yield block_diag(_additive(rows, count, rng), _additive(columns, count, rng))


def _rank_above_noise(observed: Observed, columns: Array) -> int:
    spread = math.sqrt(observed.density * (1 - observed.density))
    edge = spread * sum(map(math.sqrt, observed.shape))
    return int((np.linalg.svd(columns, compute_uv=False) > edge).sum())


def _additive(points: Array, count: int, rng: Generator) -> Array:
    """k-means in which each centre is a sum of features' effects; the best of several tries."""
    patterns = np.arange(1 << count)[:, None] >> np.arange(count) & 1
    design = np.insert(patterns, 0, 1, axis=1).astype(float)
    left, lengths, _ = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
    points = (left * np.sqrt(lengths))[:, : count + 1]
    sample = rng.permutation(points)[:MOST_SAMPLED]
    tries = 1 << count
    turns = np.linalg.qr(rng.normal(size=(tries, count + 1, count + 1))).Q
    chosen = (sample @ turns[:, : sample.shape[1], :count] > 0) @ (1 << np.arange(count))
    for _ in range(10):
        rows = design[chosen]
        effects = np.linalg.solve(rows.mT @ rows + 1e-6 * np.eye(count + 1), rows.mT @ sample)
        centres = design @ effects
        closeness = sample @ centres.mT - (centres**2).sum(axis=2)[:, None] / 2
        chosen = closeness.argmax(axis=2)
    best = centres[closeness.max(axis=2).sum(axis=1).argmax()]
    features = patterns[vq(points, best)[0]] > 0
    return np.asarray(features ^ (features.mean(axis=0) > 0.5))
