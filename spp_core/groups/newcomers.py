"""Groups for the nodes that have attributes and no link."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.cluster.vq import vq

from spp_core.attributes.traits import Traits, unit
from spp_core.data.masked import Data
from spp_core.groups.hierarchy import Hierarchy
from spp_core.groups.partitions import indicator
from spp_core.numerics.arrays import Array

_MOST_TRIED = 2_000


def with_newcomers(tree: Hierarchy, data: Data, traits: Traits) -> Hierarchy:
    """Each joins the group whose members are most like it, and the likest part of that, and so on.

    Its probability is the share of the placed nodes whose attributes point to their own group.
    """
    new = np.flatnonzero(traits.known & (data.degrees == 0) & (tree.mains.max(axis=0) < 0))
    placed = np.flatnonzero(traits.known & (tree.mains[-1] >= 0))
    if not len(new) or not len(placed):
        return tree
    tried = placed[:: len(placed) // _MOST_TRIED + 1]
    mains, chances = tree.mains.copy(), np.zeros(tree.mains.shape)
    sides = np.arange(data.n_nodes) < data.column_shift * (tree.kind == "roles")
    for level in range(1, len(mains)):
        above = 2 * mains[level - 1] + sides
        sums = indicator(mains[level, placed], len(tree)).T @ traits.factors[placed]
        for parent in np.intersect1d(above[new], above[placed]):
            parts = np.unique(mains[level, placed[above[placed] == parent]])
            own = new[above[new] == parent]
            mains[level, own] = parts[vq(traits.factors[own], unit(sums[parts]))[0]]
        chances[level] = _right(traits.factors[tried], mains[level, tried], sums)
    new = new[mains[-1, new] >= 0]
    entries = np.unique([mains[1:, new].ravel(), np.tile(new, tree.n_levels)], axis=1)
    values = chances[tree.first[entries[0]], entries[1]]
    members = tree.members + sparse.csr_array((values, tuple(entries)), tree.members.shape)
    return replace(tree, mains=mains, members=members)


def _right(factors: Array, groups: Array, sums: Array) -> float:
    """A node is left out of its own group's centre."""
    others = np.unique(groups)
    likeness = factors @ unit(sums[others]).T
    own = np.einsum("ij,ij->i", factors, unit(sums[groups] - factors))
    likeness[np.arange(len(groups)), np.searchsorted(others, groups)] = -np.inf
    return float((np.count_nonzero(own > likeness.max(axis=1)) + 0.5) / (len(groups) + 1))
