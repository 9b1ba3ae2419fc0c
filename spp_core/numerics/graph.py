"""A weighted graph, in the form that partitioning reads."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from spp_core.numerics.arrays import Array, Kind, Pairs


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

    def merged(self, groups: Array) -> "Graph":
        """One node for each group. Groups are numbered from 0, without gaps."""
        count = int(groups.max()) + 1
        own, other = self._ends(groups)
        apart = own != other
        ties = csr_array((self.ties.data[apart], (own[apart], other[apart])), shape=(count, count))
        return Graph(ties, np.bincount(groups, self.sent), np.bincount(groups, self.received))

    def within(self, groups: Array) -> "Graph":
        """Without the ties between groups. The strengths stay as they were."""
        own, other = self._ends(groups)
        kept = own == other
        offsets = np.append(0, kept.cumsum())[self.ties.indptr].astype(self.ties.indptr.dtype)
        ties = csr_array((self.ties.data[kept], self.ties.indices[kept], offsets), self.ties.shape)
        return self._replace(ties=ties)

    def shares_inside(self, groups: Array) -> tuple[float, float]:
        """Of all weight: what lies within the groups, and what the strengths would put there."""
        whole = max(self.sent.sum(), 1e-150)
        by_chance = np.bincount(groups, self.sent) @ np.bincount(groups, self.received) / whole
        inside = self.ties.data @ np.equal(*self._ends(groups)) / 2
        return float(inside / whole), float(by_chance / whole)

    def _ends(self, groups: Array) -> tuple[Array, Array]:
        return np.repeat(groups, np.diff(self.ties.indptr)), groups[self.ties.indices]
