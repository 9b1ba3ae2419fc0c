"""Which communities of an update are those of the earlier fit, and so keep their numbers."""

import numpy as np
from scipy import sparse

from spp_core.numerics.arrays import Array
from spp_core.results.communities.hierarchy import hierarchy
from spp_core.results.outcome import Outcome, once

LEAST_LIKENESS = 0.2
"""The Jaccard index, over the nodes of both fits, at which a community lives on."""
LEAST_LIKENESS_ELSEWHERE = 0.6
"""The same, unless both are of the default level."""


@once
def forebears(fit: Outcome) -> Array:
    """For each community: the index of the old one that it is, or -1.

    The default levels are paired off first, those with the most nodes in common before the others.
    """
    tree, old = hierarchy(fit), fit.earlier
    found = np.full(len(tree), -1)
    if old is None:
        return found
    stayed = np.delete(np.arange(tree.mains.shape[1]), old.new_nodes)
    before, now = (
        _members(old.mains[:, stayed], len(old.numbers)),
        _members(tree.mains[:, stayed], len(tree)),
    )
    common = (before @ now.T).tocoo()
    likeness = common.data / (
        before.sum(axis=1)[common.row] + now.sum(axis=1)[common.col] - common.data
    )
    default = np.isin(common.row, old.mains[old.default]) & np.isin(
        common.col, tree.at(tree.default)
    )
    alike = likeness >= np.where(default, LEAST_LIKENESS, LEAST_LIKENESS_ELSEWHERE)
    ranked, taken = np.lexsort((-likeness, -common.data * default)), set()
    ranked = ranked[alike[ranked]]
    for forebear, heir in zip(
        common.row[ranked].tolist(), common.col[ranked].tolist(), strict=True
    ):
        if found[heir] < 0 and forebear not in taken:
            found[heir] = forebear
            taken.add(forebear)
    return found


def continued_numbers(fit: Outcome, community: Array) -> Array:
    """For entries with these communities, or with none (-1): the old number, or a free one."""
    assert fit.earlier
    numbers = np.append(fit.earlier.numbers, 0)[np.append(forebears(fit), -1)[community]]
    free = np.setdiff1d(np.arange(len(numbers) + len(fit.earlier.used)) + 1, fit.earlier.used)
    numbers[numbers == 0] = free[: np.count_nonzero(numbers == 0)]
    return np.asarray(numbers)


def _members(mains: Array, count: int) -> sparse.csr_array:
    """[community, node]: 1 for a main member, at whichever levels."""
    levels, nodes = np.nonzero(mains >= 0)
    cells = mains[levels, nodes], nodes
    return sparse.csr_array((np.ones(len(nodes)), cells), (count, mains.shape[1])).sign()
