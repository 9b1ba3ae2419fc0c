"""The groups of all levels, as one tree. They go by index here, and have no number yet."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse

from spp_core.data.masked import Data
from spp_core.groups.partitions import indicator
from spp_core.groups.ties import by_axis
from spp_core.groups.tries import Tries
from spp_core.numerics.arrays import Array, positions, spans
from spp_core.posterior.memo import once
from spp_core.settings import GroupKind

Source = Literal["links", "attributes", "layers"]
"""Which method found the groups: from links alone, with attributes, or by crossing layers."""


class Partition(NamedTuple):
    """One level."""

    groups: Array
    """Each node's main group, numbered without gaps, or -1."""
    members: sparse.csr_array
    """[group, node]: the probability of each member."""
    support: Array
    centrality: Array


class Rolls(NamedTuple):
    """One item for each member of some groups."""

    turn: Array
    """Of its group among them."""
    nodes: Array
    probability: Array
    main: Array
    """Whether this is its main group."""
    ties: Array
    """Its centrality if so, and else 0."""


def doubted(data: Data, nodes: Array, groups: Array, tries: Array) -> Partition:
    """A level without overlaps, with the doubt of these tries. All are of `nodes` alone."""
    matched, main = Tries(groups, tries), np.full(data.n_nodes, -1)
    main[nodes], chances = groups, matched.confirm(groups, np.arange(len(nodes)))
    members = sparse.csr_array((chances, (groups, nodes)), (groups.max() + 1, data.n_nodes))
    return Partition(main, members, matched.support, data.degrees)


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """Levels count from 1, the coarsest. Level 0 has no groups.

    A group that stays whole over several levels stands once. Those of the default level come
    first, and then the others from the coarsest; each kind by size.
    """

    kind: GroupKind
    mains: Array
    """[level, node]: the node's main group, or -1."""
    centrality: Array
    """[level, node]: how strongly the node is tied to its main group."""
    default: int
    members: sparse.csr_array
    """[group, node]: the probability of each member."""
    support: Array
    """From 0 to 1: how well other tries find each group again."""
    column_shift: int
    source: Source = "links"

    @staticmethod
    def of(
        kind: GroupKind, data: Data, levels: list[Partition], default: int, source: Source = "links"
    ) -> "Hierarchy":
        """`levels` nest, from the coarsest. There may be none."""
        mains = _joined([level.groups for level in levels], data.n_nodes)
        _, first, last = _lineages(mains)
        # A group takes its members from one level, so that it has one list.
        home = np.where((first <= default) & (default <= last), default, first)
        members, support = sparse.csr_array((len(first), data.n_nodes)), np.zeros(len(first))
        for at, level in enumerate(levels, 1):
            index = np.empty(len(level.support) + 1, np.int64)
            index[level.groups] = mains[at]
            index = np.where(home[index[:-1]] == at, index[:-1], -1)
            moved = indicator(index, len(first)).T
            members, support = members + moved @ level.members, support + moved @ level.support
        members.sort_indices()
        order = np.lexsort((-np.diff(members.indptr), home, home != default))
        index = np.append(positions(order), -1).astype(np.int32)
        centrality = np.array([np.zeros(data.n_nodes), *(each.centrality for each in levels)], "f4")
        ranked = members[order], support[order]
        return Hierarchy(
            kind, index[mains], centrality, default, *ranked, data.column_shift, source
        )

    def __len__(self) -> int:
        return len(self.support)

    @property
    def parent(self) -> Array:
        return self._lineages[0]

    @property
    def first(self) -> Array:
        """The first level that has the group."""
        return self._lineages[1]

    @property
    def last(self) -> Array:
        return self._lineages[2]

    @cached_property
    def _lineages(self) -> tuple[Array, Array, Array]:
        return _lineages(self.mains)

    @property
    def n_levels(self) -> int:
        return len(self.mains) - 1

    @cached_property
    def sizes(self) -> Array:
        return np.diff(self.members.indptr)

    def main(self, level: int) -> Array:
        return np.asarray(self.mains[level])

    def at(self, level: int) -> Array:
        """The largest first."""
        return self._by_size((self.first <= level) & (level <= self.last))

    def children(self, group: int) -> Array:
        return self._by_size(self.parent == group)

    def nodes(self, group: int) -> Array:
        start, end = self.members.indptr[group : group + 2]
        return np.asarray(self.members.indices[start:end])

    def counts(self, level: int) -> Array:
        """How many groups each node is in."""
        return np.bincount(self.members[self.at(level)].indices, minlength=self.mains.shape[1])

    def probabilities(self, level: int) -> Array:
        """Of each node's main group; 0 where it has none."""
        seats, main = self.members.tocoo(), self.main(level)
        return np.bincount(seats.col, seats.data * (seats.row == main[seats.col]), len(main))

    def mean_support(self, level: int) -> float:
        """Of a member's group."""
        return float(np.average(self.support[self.at(level)], weights=self.sizes[self.at(level)]))

    def unplaced(self, level: int) -> int:
        return int(np.count_nonzero(self.main(level) < 0))

    def rolls(self, groups: Array) -> Rolls:
        """Of these groups, one after another."""
        turn, places = spans(self.members.indptr[groups], self.sizes[groups])
        nodes, levels = self.members.indices[places], self.first[groups][turn]
        main = self.mains[levels, nodes] == groups[turn]
        ties = self.centrality[levels, nodes] * main
        return Rolls(turn, nodes, self.members.data[places], main, ties)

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


def is_nested(mains: Array, members: sparse.csr_array) -> bool:
    """Whether these are the levels of a tree, whose groups have these members among theirs."""
    if mains[0].max() >= 0 or mains.max() + 1 != members.shape[0]:
        return False
    parent, first, last = _lineages(mains)
    for level, (above, own) in enumerate(pairwise(mains), 1):
        nodes = np.flatnonzero(own >= 0)
        present, groups = (first <= level) & (level <= last), own[nodes]
        expected = np.where(first[groups] == level, parent[groups], groups)
        complete = len(nodes) and np.array_equal(np.bincount(groups, None, len(first)) > 0, present)
        if not (complete and (above[nodes] == expected).all() and members[groups, nodes].all()):
            return False
    return bool((first > 0).all())


def _joined(partitions: list[Array], n_nodes: int) -> Array:
    """[level, node], with one numbering for all levels."""
    mains, count = [np.full(n_nodes, -1)], 0
    for groups in partitions:
        placed, above = groups >= 0, np.empty(groups.max() + 1, np.int64)
        above[groups[placed]] = mains[-1][placed]
        new = np.bincount(groups[placed]) != np.bincount(mains[-1] + 1)[above + 1]
        new |= above < 0
        mains.append(np.append(np.where(new, count + np.cumsum(new) - 1, above), -1)[groups])
        count += new.sum()
    return np.array(mains)


def _lineages(mains: Array) -> tuple[Array, Array, Array]:
    """Each group's parent, first level and last level."""
    parent, first, last = np.zeros((3, mains.max() + 2), np.int64)
    for level in range(1, len(mains)):
        last[mains[level]] = level
        back = len(mains) - level
        parent[mains[back]], first[mains[back]] = mains[back - 1], back
    return parent[:-1], first[:-1], last[:-1]
