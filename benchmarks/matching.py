"""How well found groups match known ones. Both may overlap."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from scipy import sparse

Cover: TypeAlias = sparse.csr_array
"""[group, node]: 1 for a member."""


def cover(groups: Iterable[Iterable[int]], n_nodes: int) -> Cover:
    lists = [sorted(set(group)) for group in groups]
    nodes = np.array([node for group in lists for node in group], np.int64)
    offsets = np.cumsum([0, *map(len, lists)])
    return sparse.csr_array((np.ones(len(nodes)), nodes, offsets), (len(lists), n_nodes))


def best_match_f1(found: Cover, truth: Cover) -> float:
    """Each group's F1 with its best match, weighted by size and averaged over both directions."""
    found, truth = _comparable(found, truth)
    sizes, common = (found.sum(axis=1), truth.sum(axis=1)), (found @ truth.T).tocoo()
    scores, means = 2 * common.data / (sizes[0][common.row] + sizes[1][common.col]), []
    for size, group in zip(sizes, common.coords, strict=True):
        best = np.zeros(len(size))
        np.maximum.at(best, group, scores)
        means.append(best @ size / max(size.sum(), 1))
    return float(np.mean(means))


def _comparable(found: Cover, truth: Cover) -> tuple[Cover, Cover]:
    """Over the nodes that have a known group, and without groups of one node."""
    truth = truth[np.flatnonzero(truth.sum(axis=1) > 1)]
    known = np.flatnonzero(truth.sum(axis=0))
    found = found[:, known]
    return found[np.flatnonzero(found.sum(axis=1) > 1)], truth[:, known]
