"""Sums between a state's boxes and some cells, in time that grows with cells times overlap."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from spp_core.models.interface import State
from spp_core.numerics.arrays import Array, Pairs, positions
from spp_core.numerics.compiled import kernel


class Placed(NamedTuple):
    """Some pairs of nodes at their positions in one state, row by row."""

    offsets: Array
    columns: Array
    pair: Array
    """Which of the pairs each cell is."""

    @staticmethod
    def of(state: State, pairs: Pairs, mirrored: bool) -> "Placed":
        """The pairs must be distinct. Mirrored boxes see a pair above the diagonal."""
        rows, columns = positions(state.row_order), positions(state.column_order)
        cells = Pairs(rows[pairs.rows], columns[pairs.columns])
        cells = cells.upper() if mirrored else cells
        table = sparse.csr_array((np.arange(pairs.size), tuple(cells)), (len(rows), len(columns)))
        return Placed(table.indptr.astype(np.int64), table.indices.astype(np.int32), table.data)

    def in_boxes(self, boxes: Array, weights: Array | None = None) -> Array:
        """For each box: how many of the pairs it holds, or their summed weights."""
        sums = np.zeros(len(boxes))
        weights = np.ones(len(self.pair)) if weights is None else weights[self.pair].astype(float)
        _exchange(self.offsets, self.columns, boxes.astype(np.int64), sums, weights, False)
        return sums

    def under_boxes(self, boxes: Array, rates: Array) -> Array:
        """For each pair: the summed rates of the boxes over it."""
        sums = np.zeros(len(self.pair))
        _exchange(
            self.offsets, self.columns, boxes.astype(np.int64), rates.astype(float), sums, True
        )
        return np.asarray(sums[positions(self.pair)])


def side_lengths(boxes: Array) -> tuple[Array, Array]:
    wide = boxes.astype(np.int64)
    return wide[:, 1] - wide[:, 0], wide[:, 3] - wide[:, 2]


def side_sums(order: Array, sides: Array, values: Array) -> Array:
    """For each side: the sum of its nodes' values."""
    sums = np.append(0, np.cumsum(values[order]))
    return np.asarray(sums[sides[:, 1]] - sums[sides[:, 0]])


def common_nodes(state: State) -> Array:
    """For each box of a one-mode network: the nodes that are both its rows and its columns."""
    nodes = np.arange(len(state.row_order), dtype=np.int32)
    return Placed.of(state, Pairs(nodes, nodes), mirrored=False).in_boxes(state.boxes)


def likeness_to(
    state: State, boxes: Array, members: Iterable[sparse.csr_array]
) -> sparse.csr_array:
    """[box, group]: the lesser of the two sides' Jaccard indices with the group's members.

    `members` holds [group, row node] and [group, column node], with 1 for a member.
    """
    axes = members, (state.row_order, state.column_order), np.hsplit(boxes, 2)
    rows, columns = (_jaccard(*axis) for axis in zip(*axes, strict=True))
    return rows.minimum(columns)


def transposed(boxes: Array) -> Array:
    return boxes[..., [2, 3, 0, 1]]


def cells_above_diagonal(boxes: Array) -> Array:
    def in_corner(rows: Array, columns: Array) -> Array:
        rows = np.minimum(rows, columns)
        return np.asarray(rows * columns - rows * (rows + 1) // 2)

    top, bottom, left, right = boxes.astype(np.int64).T
    below = in_corner(bottom, right) - in_corner(bottom, left)
    return np.asarray(below - in_corner(top, right) + in_corner(top, left))


def _jaccard(members: sparse.csr_array, order: Array, sides: Array) -> sparse.csr_array:
    """Counted by segment, since large boxes hold many nodes but far fewer segments."""
    cuts, seats = np.unique(np.append(sides, [0, len(order)])), members.tocoo()
    segment = np.repeat(np.arange(len(cuts) - 1), np.diff(cuts))[positions(order)]
    counts = sparse.csr_array(
        (seats.data, (segment[seats.col], seats.row)), (len(cuts), seats.shape[0])
    )
    starts, ends = np.searchsorted(cuts, sides).T
    offsets = np.append(0, np.cumsum(ends - starts))
    covered = np.arange(offsets[-1]) + np.repeat(starts - offsets[:-1], ends - starts)
    spans = sparse.csr_array(
        (np.ones(len(covered), np.int32), covered, offsets), (len(sides), len(cuts))
    )
    common = (spans @ counts).tocoo()
    both = (sides[:, 1] - sides[:, 0])[common.row] + np.diff(members.indptr)[common.col]
    return sparse.csr_array((common.data / (both - common.data), common.coords), common.shape)


@kernel
def _exchange(
    offsets: Array, columns: Array, boxes: Array, of_box: Array, of_cell: Array, to_cells: bool
) -> None:
    """Add each box's value to its cells, or its cells' values to it.

    Not by running sums: rates span so many orders of magnitude that small terms would be lost.
    """
    for box in range(len(boxes)):
        left, right, value = boxes[box, 2], boxes[box, 3], of_box[box]
        first, last = np.uint64(offsets[boxes[box, 0]]), np.uint64(offsets[boxes[box, 1]])
        if to_cells:
            for cell in range(first, last):
                of_cell[cell] += value * ((left <= columns[cell]) & (columns[cell] < right))
        else:
            for cell in range(first, last):
                value += of_cell[cell] * ((left <= columns[cell]) & (columns[cell] < right))
            of_box[box] = value
