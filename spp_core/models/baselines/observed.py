"""What a baseline may see: the links and the hidden pairs of the full matrix."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from spp_core.data.masked import Data
from spp_core.numerics.arrays import Array, Pairs, joined
from spp_core.numerics.compiled import inlined, kernel


class Lists(NamedTuple):
    """One list of partners a node, laid end to end."""

    starts: Array
    partners: Array

    @staticmethod
    def of(pairs: Pairs, n_nodes: int) -> "Lists":
        starts = np.append(0, np.cumsum(np.bincount(pairs.rows, minlength=n_nodes)))
        # Unsigned, which spares the kernels a test for negative indices.
        return Lists(starts, pairs.columns[np.argsort(pairs.rows)].astype(np.uint32))


class AxisView(NamedTuple):
    """The matrix as the nodes of one axis see it."""

    links: Lists
    hidden: Lists


class Counts(NamedTuple):
    """Observed pairs in each cell of a table."""

    links: Array
    non_links: Array

    @property
    def transposed(self) -> "Counts":
        return Counts(self.links.T.copy(), self.non_links.T.copy())


class Observed:
    """An undirected pair stands in both of its cells. A one-mode diagonal is hidden."""

    def __init__(self, data: Data) -> None:
        self.shape, self.one_mode = data.shape, data.kind != "bipartite"
        self.symmetric = data.kind == "undirected"
        links, hidden = data.links, data.masked
        if self.symmetric:
            links, hidden = joined(links, links.mirrored()), joined(hidden, hidden.mirrored())
        if self.one_mode:
            nodes = np.arange(data.shape[0])
            hidden = joined(hidden, Pairs.of(nodes, nodes))
        self.links, self.hidden = links, hidden
        self.n_pairs = data.shape[0] * data.shape[1] - hidden.size
        self.axes = (
            AxisView(Lists.of(links, data.shape[0]), Lists.of(hidden, data.shape[0])),
            AxisView(*(Lists.of(pairs.mirrored(), data.shape[1]) for pairs in (links, hidden))),
        )

    @property
    def density(self) -> float:
        return (self.links.size + 0.5) / (self.n_pairs + 1)

    def degrees(self, axis: int) -> Array:
        return np.diff(self.axes[axis].links.starts)

    def matrix(self) -> sparse.csr_array:
        return sparse.csr_array((np.ones(self.links.size), self.links), self.shape)

    def count_blocks(self, row_groups: Array, column_groups: Array) -> Counts:
        """By row group and column group."""
        pairs = np.outer(np.bincount(row_groups), np.bincount(column_groups))
        links, hidden = np.zeros_like(pairs), np.zeros_like(pairs)
        for lists, table in zip(self.axes[0], (links, hidden), strict=True):
            _tally(lists, row_groups.astype(np.uint32), column_groups.astype(np.uint32), table)
        return Counts(links, pairs - links - hidden)

    def count_nodes(self, axis: int, other_groups: Array) -> Counts:
        """By node of this axis and group of the other."""
        nodes, sizes = np.arange(self.shape[axis], dtype=np.uint32), np.bincount(other_groups)
        links, hidden = np.zeros((2, len(nodes), len(sizes)), dtype=np.int64)
        for lists, table in zip(self.axes[axis], (links, hidden), strict=True):
            _tally(lists, nodes, other_groups.astype(np.uint32), table)
        return Counts(links, sizes - links - hidden)


@inlined
def partners_of(lists: Lists, node: int) -> Array:
    return lists.partners[lists.starts[node] : lists.starts[node + 1]]


@kernel
def _tally(lists: Lists, groups: Array, partner_groups: Array, table: Array) -> None:
    for node in range(len(groups)):
        row = table[groups[node]]
        for partner in partners_of(lists, node):
            row[partner_groups[partner]] += 1
