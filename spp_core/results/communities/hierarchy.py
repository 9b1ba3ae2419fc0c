"""The communities of all levels, as one tree. They go by index here, and have no number yet."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from spp_core.errors import InputError
from spp_core.numerics.arrays import Array, positions
from spp_core.results.communities.levels import nested_levels
from spp_core.results.communities.membership import memberships
from spp_core.results.communities.ties import column_shift
from spp_core.results.outcome import Outcome, once
from spp_core.results.overview import Level


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """Levels count from 1, the coarsest. Level 0 has no communities.

    A community that stays whole over several levels stands once. Those of the default level come
    first, and then the others from the coarsest; each kind by size.
    """

    mains: Array
    """[level, node]: the node's main community, or -1."""
    default: int
    members: sparse.csr_array
    """[community, node]: the probability of each member."""
    parent: Array
    first: Array
    """The first level that has the community."""
    last: Array

    def __len__(self) -> int:
        return len(self.parent)

    @property
    def n_levels(self) -> int:
        return len(self.mains) - 1

    @property
    def sizes(self) -> Array:
        return np.diff(self.members.indptr)

    def main(self, level: int) -> Array:
        return np.asarray(self.mains[level])

    def at(self, level: int) -> Array:
        """The largest first."""
        return self._by_size((self.first <= level) & (level <= self.last))

    def children(self, community: int) -> Array:
        return self._by_size(self.parent == community)

    def nodes(self, community: int) -> Array:
        start, end = self.members.indptr[community : community + 2]
        return np.asarray(self.members.indices[start:end])

    def counts(self, level: int) -> Array:
        """How many communities each node is in."""
        return np.bincount(self.members[self.at(level)].indices, minlength=self.mains.shape[1])

    def probabilities(self, level: int) -> Array:
        """Of each node's main community; 0 where it has none."""
        seats, main = self.members.tocoo(), self.main(level)
        return np.bincount(seats.col, seats.data * (seats.row == main[seats.col]), len(main))

    def shared(self, level: int) -> Array:
        return self.counts(level) > 1

    def _by_size(self, chosen: Array) -> Array:
        found = np.flatnonzero(chosen)
        return np.asarray(found[np.argsort(-self.sizes[found], kind="stable")])


@once
def hierarchy(fit: Outcome) -> Hierarchy:
    found, n_nodes = nested_levels(fit), column_shift(fit) + fit.data.shape[1]
    mains, parent, first, last = _joined(found.partitions, n_nodes)
    # A community takes its members from one level, so that it has one list.
    home = np.where((first <= found.default) & (found.default <= last), found.default, first)
    members = sparse.csr_array((len(parent), n_nodes))
    for level in np.unique(home):
        at_home = sparse.diags_array((home == level).astype(float))
        members = members + at_home @ memberships(fit, mains[level], len(parent))
    members.sort_indices()
    order = np.lexsort((-np.diff(members.indptr), home, home != found.default))
    index = np.append(positions(order), -1).astype(np.int32)
    ranked = members[order], index[parent[order]], first[order], last[order]
    return Hierarchy(index[mains], found.default, *ranked)


def level_of(fit: Outcome, level: int | None = None, groups: int | None = None) -> int:
    """The level that the user asks for: by its number, by about how many groups, or the default."""
    if level is not None and groups is not None:
        raise InputError("Give a level or a number of groups, not both.")
    if groups is not None and groups < 1:
        raise InputError("groups must be at least 1.")
    tree = hierarchy(fit)
    if level is not None and not 1 <= level <= tree.n_levels:
        has = {0: "found no communities", 1: "has only level 1"}
        how_many = has.get(tree.n_levels, f"has levels 1 to {tree.n_levels}")
        raise InputError(f"There is no level {level}: this fit {how_many}.")
    if groups is not None and tree.n_levels:
        return min(
            levels(fit), key=lambda at: max(at.n_communities / groups, groups / at.n_communities)
        ).level
    return tree.default if level is None else level


@once
def levels(fit: Outcome) -> list[Level]:
    tree = hierarchy(fit)
    return [
        Level(
            level=level,
            n_communities=len(tree.at(level)),
            n_placed=fit.network.n_nodes - unplaced(fit, level),
            n_unplaced=unplaced(fit, level),
            n_shared=int(tree.shared(level).sum()),
            stability=tree.probabilities(level).sum() / np.count_nonzero(tree.main(level) >= 0),
            default=level == tree.default,
        )
        for level in range(1, tree.n_levels + 1)
    ]


def level_facts(fit: Outcome, level: int | None = None) -> dict[str, Any]:
    """What a summary says of the communities."""
    tree = hierarchy(fit)
    level = tree.default if level is None else level
    counts = {"n_communities": len(tree.at(level)), "n_unplaced": unplaced(fit, level)}
    return counts | {"level": level or None, "levels": levels(fit)}


def unplaced(fit: Outcome, level: int) -> int:
    return int(np.count_nonzero(hierarchy(fit).main(level) < 0))


def _joined(partitions: list[Array], n_nodes: int) -> tuple[Array, Array, Array, Array]:
    """One numbering for all levels; and each community's parent, first level and last level."""
    mains, parent, first, last = [np.full(n_nodes, -1)], *np.empty((3, 0), np.int64)
    for level, groups in enumerate(partitions, 1):
        placed, above = groups >= 0, np.empty(groups.max() + 1, np.int64)
        above[groups[placed]] = mains[-1][placed]
        new = np.bincount(groups[placed]) != np.bincount(mains[-1] + 1)[above + 1]
        new |= above < 0
        index = np.where(new, len(parent) + np.cumsum(new) - 1, above)
        mains.append(np.append(index, -1)[groups])
        parent = np.append(parent, above[new])
        first, last = (np.append(ends, np.full(new.sum(), level)) for ends in (first, last))
        last[index] = level
    return np.array(mains), parent, first, last
