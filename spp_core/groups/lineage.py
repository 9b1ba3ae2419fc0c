"""Which communities of an update are those of the earlier fit, and so keep their numbers."""

import numpy as np
from scipy import sparse

from spp_core.groups.hierarchy import Hierarchy
from spp_core.numerics.arrays import Array

LEAST_LIKENESS = 0.2
"""The Jaccard index, over the nodes of both fits, at which a community lives on."""
LEAST_LIKENESS_ELSEWHERE = 0.6
"""The same, unless both are of the default level."""


def forebears(tree: Hierarchy, mains: Array, default: int, new_nodes: Array) -> Array:
    """For each group: the index of the old one that it is, or -1. The rest describe the old tree.

    The default levels are paired off first, those with the most nodes in common before the others.
    """
    found, stayed = np.full(len(tree), -1), np.delete(np.arange(tree.mains.shape[1]), new_nodes)
    before, now = (
        _members(mains[:, stayed], mains.max() + 1),
        _members(tree.mains[:, stayed], len(tree)),
    )
    common = (before @ now.T).tocoo()
    likeness = common.data / (
        before.sum(axis=1)[common.row] + now.sum(axis=1)[common.col] - common.data
    )
    both_default = np.isin(common.row, mains[default]) & np.isin(common.col, tree.at(tree.default))
    alike = likeness >= np.where(both_default, LEAST_LIKENESS, LEAST_LIKENESS_ELSEWHERE)
    ranked, taken = np.lexsort((-likeness, -common.data * both_default)), set()
    ranked = ranked[alike[ranked]]
    for forebear, heir in zip(
        common.row[ranked].tolist(), common.col[ranked].tolist(), strict=True
    ):
        if found[heir] < 0 and forebear not in taken:
            found[heir] = forebear
            taken.add(forebear)
    return found


def _members(mains: Array, count: int) -> sparse.csr_array:
    """[community, node]: 1 for a main member, at whichever levels."""
    levels, nodes = np.nonzero(mains >= 0)
    cells = mains[levels, nodes], nodes
    return sparse.csr_array((np.ones(len(nodes)), cells), (count, mains.shape[1])).sign()
