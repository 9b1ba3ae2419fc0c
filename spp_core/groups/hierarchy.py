"""The communities of all levels, as one tree. They go by index here, and have no number yet."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from spp_core.data.masked import Data
from spp_core.groups.levels import nested_levels
from spp_core.groups.membership import memberships
from spp_core.groups.ties import by_axis, ties
from spp_core.numerics.arrays import Array, positions
from spp_core.posterior.chains import Final
from spp_core.posterior.memo import once


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """Levels count from 1, the coarsest. Level 0 has no communities.

    A community that stays whole over several levels stands once. Those of the default level come
    first, and then the others from the coarsest; each kind by size.
    """

    mains: Array
    """[level, node]: the node's main community, or -1."""
    centrality: Array
    """[level, node]: how strongly the node is tied to its main group."""
    default: int
    members: sparse.csr_array
    """[community, node]: the probability of each member."""
    parent: Array
    first: Array
    """The first level that has the community."""
    last: Array
    column_shift: int

    @staticmethod
    def empty(data: Data) -> "Hierarchy":
        mains, none = np.full((1, data.n_nodes), -1, np.int32), np.empty(0, np.int64)
        members = sparse.csr_array((0, data.n_nodes))
        return Hierarchy(mains, 0.0 * mains, 0, members, none, none, none, data.column_shift)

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

    def unplaced(self, level: int) -> int:
        return int(np.count_nonzero(self.main(level) < 0))

    def inner_ties(self, group: int) -> Array:
        """For each of its `nodes`: its centrality if this is its main group, and else 0."""
        nodes, level = self.nodes(group), self.first[group]
        return np.asarray(self.centrality[level, nodes] * (self.mains[level, nodes] == group))

    @once
    def by_node(self, level: int) -> sparse.csr_array:
        """[node, group]: probabilities, of this level's groups alone."""
        chosen = np.isin(np.arange(len(self)), self.at(level))
        return sparse.csr_array((sparse.diags_array(chosen.astype(float)) @ self.members).T)

    @once
    def on_axes(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        return by_axis(self.members, self.column_shift)

    def _by_size(self, chosen: Array) -> Array:
        found = np.flatnonzero(chosen)
        return np.asarray(found[np.argsort(-self.sizes[found], kind="stable")])


def find_communities(final: Final, old: Array | None = None) -> Hierarchy:
    """`old` is each node's main community in an earlier fit, or -1."""
    found, data = nested_levels(final, old), final.data
    mains, parent, first, last = _joined(found.partitions, data.n_nodes)
    # A community takes its members from one level, so that it has one list.
    home = np.where((first <= found.default) & (found.default <= last), found.default, first)
    members = sparse.csr_array((len(parent), data.n_nodes))
    for level in np.unique(home):
        at_home = sparse.diags_array((home == level).astype(float))
        members = members + at_home @ memberships(final, mains[level], len(parent))
    members.sort_indices()
    order = np.lexsort((-np.diff(members.indptr), home, home != found.default))
    index = np.append(positions(order), -1).astype(np.int32)
    centrality = np.array([ties(final).within(main).ties.sum(axis=1) for main in mains])
    ranked = members[order], index[parent[order]], first[order], last[order]
    return Hierarchy(index[mains], centrality, found.default, *ranked, data.column_shift)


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
