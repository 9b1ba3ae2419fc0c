"""The training matrix in its current orders, stored sparsely."""

from typing import NamedTuple

import numpy as np

from spp_core.data.masked import Data
from spp_core.numerics.arrays import Array, Pairs, positions

LINK, UNOBSERVED = 0, 1


class Lines(NamedTuple):
    """The rows, or the columns. Cells that are not listed are non-links."""

    starts: Array
    """Node i's entries are `starts[i]:starts[i + 1]`."""
    others: Array
    """Each entry's node on the other axis."""
    marks: Array
    """Each entry's `LINK` or `UNOBSERVED`."""


class Matrix(NamedTuple):
    """Each field has the rows first and the columns second."""

    lines: tuple[Lines, Lines]
    orders: tuple[Array, Array]
    positions: tuple[Array, Array]


def lines_of(data: Data) -> tuple[Lines, Lines]:
    """An undirected network becomes its full symmetric matrix."""
    parts = [(data.links, LINK), (data.masked, UNOBSERVED)]
    if data.kind == "undirected":
        parts += [(pairs.mirrored(), mark) for pairs, mark in parts]
    if data.kind != "bipartite":
        nodes = np.arange(data.shape[0])
        parts.append((Pairs.of(nodes, nodes), UNOBSERVED))
    rows, columns = np.concatenate([pairs for pairs, _ in parts], axis=1)
    marks = np.concatenate([np.full(pairs.size, mark, np.uint8) for pairs, mark in parts])

    def along(nodes: Array, others: Array, side: int) -> Lines:
        by_node = np.argsort(nodes, kind="stable")
        starts = np.searchsorted(nodes[by_node], np.arange(side + 1))
        return Lines(starts, others[by_node], marks[by_node])

    return along(rows, columns, data.shape[0]), along(columns, rows, data.shape[1])


def ordered(lines: tuple[Lines, Lines], row_order: Array, column_order: Array) -> Matrix:
    """The orders are copied, since the swaps work in place."""
    rows, columns = row_order.astype(np.int32), column_order.astype(np.int32)
    return Matrix(lines, (rows, columns), (positions(rows), positions(columns)))
