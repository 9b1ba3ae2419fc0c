"""One list of entries, each with its number: every patch of a state, and every community.

A community and the patch that stands for it make one entry.
"""

from typing import NamedTuple

import numpy as np

from spp_core.groups.hierarchy import Hierarchy
from spp_core.numerics.arrays import Array
from spp_core.posterior.chains import Final
from spp_core.posterior.memo import once
from spp_core.results.patches.matching import matches


class Entries(NamedTuple):
    """The first two arrays have one item an entry, with -1 for none."""

    patch: Array
    group: Array
    of_patch: Array
    of_group: Array

    def numbered(self, of_groups: Array, used: Array) -> Array:
        """Each entry's number, or rank: its group's, unless that is 0, or else the next free."""
        numbers = np.append(of_groups, 0)[self.group]
        taken = np.union1d(used, of_groups)
        free = np.setdiff1d(np.arange(len(numbers) + len(taken)) + 1, taken)
        numbers[numbers == 0] = free[: np.count_nonzero(numbers == 0)]
        return np.asarray(numbers)


@once
def entries(final: Final, tree: Hierarchy, sweep: int) -> Entries:
    """The default level, the featured bridges, the other patches, and what has no patch.

    No patch stands for a role, so all roles come first.
    """
    match = matches(final, tree, sweep)
    plain, own = np.flatnonzero(match.stands_for < 0), np.full(len(tree) + 1, -1)
    own[match.stands_for] = np.arange(len(match.stands_for))
    patch = np.append(own[:-1], plain)
    group = np.append(np.arange(len(tree)), np.full(len(plain), -1))
    first = len(tree) if tree.kind == "roles" else len(tree.at(tree.default))
    turns = [(group >= 0) & (group < first), np.append(match.bridges, False)[patch], patch >= 0]
    order = np.argsort(np.select(turns, [0, 1, 2], 3), kind="stable")
    return Entries(patch[order], group[order], _inverse(patch[order]), _inverse(group[order]))


def _inverse(indices: Array) -> Array:
    return np.argsort(indices)[np.count_nonzero(indices < 0) :]
