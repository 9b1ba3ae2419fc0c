"""A weighted graph, in the form that partitioning reads."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from spp_core.numerics.arrays import Array, Kind, Pairs, positions
from spp_core.numerics.compiled import kernel


class Lists(NamedTuple):
    """A sparse matrix, for kernels."""

    offsets: Array
    others: Array
    weights: Array


class Graph(NamedTuple):
    """Direction is kept in the strengths alone, which is all that modularity needs of it.

    A bipartite network's rows come first and only send; its columns follow and only receive.
    """

    ties: csr_array
    """Symmetric, without a diagonal: the weight between two nodes, both directions together."""
    sent: Array
    received: Array

    @staticmethod
    def of(kind: Kind, shape: tuple[int, int], links: Pairs, weights: Array) -> "Graph":
        shift = shape[0] if kind == "bipartite" else 0
        size, ends = shift + shape[1], (links.rows, links.columns + shift)
        ties = csr_array((weights.astype(np.float64), ends), shape=(size, size))
        sent, received = (np.bincount(nodes, weights, size).astype(np.float64) for nodes in ends)
        if kind == "undirected":
            sent = received = (sent + received) / 2
        return Graph((ties + ties.T).tocsr(), sent, received)

    @property
    def size(self) -> int:
        return len(self.sent)

    @property
    def lists(self) -> Lists:
        ties, others = self.ties, self.ties.indices.astype(np.int32, copy=False)
        return Lists(ties.indptr.astype(np.int64), others.view(np.uint32), ties.data)

    def merged(self, groups: Array) -> "Graph":
        """One node for each group. Groups are numbered from 0, without gaps."""
        count, size, groups = int(groups.max()) + 1, self.ties.nnz + 1, groups.astype(np.uint32)
        found = Lists(np.zeros(count + 1, np.int64), np.empty(size, np.uint32), np.empty(size))
        _merge(self.lists, groups, by_group(groups), np.zeros(count), found)
        offsets = np.maximum.accumulate(found.offsets).astype(self.ties.indptr.dtype)
        size = offsets[-1]
        lists = found.weights[:size].copy(), found.others[:size].astype(offsets.dtype), offsets
        ties = csr_array(lists, (count, count))
        return Graph(ties, np.bincount(groups, self.sent), np.bincount(groups, self.received))

    def within(self, groups: Array) -> "Graph":
        """Without the ties between groups. The strengths stay as they were."""
        own, other = self._ends(groups)
        kept = own == other
        offsets = np.append(0, kept.cumsum())[self.ties.indptr].astype(self.ties.indptr.dtype)
        ties = csr_array((self.ties.data[kept], self.ties.indices[kept], offsets), self.ties.shape)
        return self._replace(ties=ties)

    def reordered(self, order: Array) -> "Graph":
        rows = self.ties[order]
        ties = csr_array((rows.data, positions(order)[rows.indices], rows.indptr), rows.shape)
        return Graph(ties, self.sent[order], self.received[order])

    def shares_inside(self, groups: Array) -> tuple[float, float]:
        """Of all weight: what lies within the groups, and what the strengths would put there."""
        whole = max(self.sent.sum(), 1e-150)
        by_chance = np.bincount(groups, self.sent) @ np.bincount(groups, self.received) / whole
        inside = self.ties.data @ np.equal(*self._ends(groups)) / 2
        return float(inside / whole), float(by_chance / whole)

    def _ends(self, groups: Array) -> tuple[Array, Array]:
        return np.repeat(groups, np.diff(self.ties.indptr)), groups[self.ties.indices]


def crossed(first: Array, second: Array) -> Array:
    """The pieces on which two partitions agree, numbered from 0. Group -1 counts as any other."""
    first, second = ((groups + 1).astype(np.uint32) for groups in (first, second))
    pieces = np.empty(len(first), np.int64)
    _cross(first, second, by_group(first), np.full(int(second.max(initial=0)) + 1, -1), pieces)
    return pieces


def by_group(groups: Array) -> Array:
    """The stable order, by counting, which is many times quicker than sorting."""
    sizes, order = np.bincount(groups), np.empty(len(groups), np.uint32)
    _deal(groups.astype(np.uint32, copy=False), sizes.cumsum() - sizes, order)
    return order


@kernel
def _deal(groups: Array, free: Array, order: Array) -> None:
    for node in range(len(groups)):
        order[free[groups[node]]] = node
        free[groups[node]] += 1


@kernel
def _cross(first: Array, second: Array, order: Array, latest: Array, pieces: Array) -> None:
    count, begun, group = 0, 0, -1
    for node in order:
        if first[node] != group:
            group, begun = first[node], count
        if latest[second[node]] < begun:
            latest[second[node]], count = count, count + 1
        pieces[node] = latest[second[node]]


@kernel
def _merge(ties: Lists, groups: Array, order: Array, sums: Array, found: Lists) -> None:
    size = begun = 0
    for at in range(len(order)):
        node = order[at]
        own = groups[node]
        for tie in range(np.uint64(ties.offsets[node]), np.uint64(ties.offsets[node + 1])):
            found.others[size] = other = groups[ties.others[tie]]
            size += (sums[other] == 0) & (other != own) & (ties.weights[tie] != 0)
            sums[other] += ties.weights[tie]
        if at + 1 == len(order) or groups[order[at + 1]] != own:
            for place in range(begun, size):
                found.weights[place] = sums[found.others[place]]
                sums[found.others[place]] = 0
            sums[own], found.offsets[own + 1], begun = 0, size, size
