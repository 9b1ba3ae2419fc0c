"""Count the links in any rectangle of the unit square, in constant time."""

import math
from typing import NamedTuple

import numpy as np

from spp_core.models.baselines.blocks import log_beta
from spp_core.models.baselines.observed import AxisView, partners_of
from spp_core.models.baselines.tree import LEAF
from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import inlined, kernel

Box = tuple[int, int, int, int]


class PlacedMatrix(NamedTuple):
    """The matrix, laid on the unit square."""

    places: tuple[Array, Array]
    """For each axis, the sorted coordinates of its nodes."""
    sums: Array
    """By row and column position: the links, and the hidden pairs, above and to the left."""
    shapes: Array


@inlined
def count_extent(canvas: PlacedMatrix, extent: Array) -> tuple[int, int]:
    """Links and non-links."""
    return _count(canvas.sums, box_of(canvas, extent))


@kernel
def best_cut(sums: Array, shapes: Array, box: Box) -> tuple[int, int]:
    """Its axis and position; `LEAF` if none gains more than the best of so many would by chance."""
    top, bottom, left, right = box
    cost = log_beta(shapes[0], shapes[1]) + math.log(2 + bottom - top + right - left)
    whole = _log_beta(sums, shapes, box)
    best, best_axis, best_position = whole + cost, LEAF, 0
    for row in range(top + 1, bottom):
        halves = _log_beta(sums, shapes, (top, row, left, right))
        halves += _log_beta(sums, shapes, (row, bottom, left, right))
        if halves > best:
            best, best_axis, best_position = halves, 0, row
    for column in range(left + 1, right):
        halves = _log_beta(sums, shapes, (top, bottom, left, column))
        halves += _log_beta(sums, shapes, (top, bottom, column, right))
        if halves > best:
            best, best_axis, best_position = halves, 1, column
    if best_axis != LEAF:
        return best_axis, best_position
    # Between equal communities no single cut gains anything: look ahead to crossing cuts.
    best = whole + 3 * cost
    for row in range(top + 1, bottom):
        column, quarters = left + (right - left) * (row - top) // (bottom - top), 0.0
        for first, end in ((top, row), (row, bottom)):
            quarters += _log_beta(sums, shapes, (first, end, left, column))
            quarters += _log_beta(sums, shapes, (first, end, column, right))
        if quarters > best:
            best, best_axis, best_position = quarters, 0, row
    return best_axis, best_position


@kernel
def _log_beta(sums: Array, shapes: Array, box: Box) -> float:
    links, non_links = _count(sums, box)
    return log_beta(links + shapes[0], non_links + shapes[1])


@inlined
def box_of(canvas: PlacedMatrix, extent: Array) -> Box:
    rows, columns = canvas.places
    return (
        np.searchsorted(rows, extent[0, 0]),
        np.searchsorted(rows, extent[0, 1]),
        np.searchsorted(columns, extent[1, 0]),
        np.searchsorted(columns, extent[1, 1]),
    )


@inlined
def _count(sums: Array, box: Box) -> tuple[int, int]:
    top, bottom, left, right = box
    links = (
        sums[bottom, right, 0] - sums[top, right, 0] - sums[bottom, left, 0] + sums[top, left, 0]
    )
    hidden = (
        sums[bottom, right, 1] - sums[top, right, 1] - sums[bottom, left, 1] + sums[top, left, 1]
    )
    return links, (bottom - top) * (right - left) - links - hidden


@inlined
def log_evidence(links: int, non_links: int, shapes: Array) -> float:
    return log_beta(links + shapes[0], non_links + shapes[1]) - log_beta(shapes[0], shapes[1])


@kernel
def count_boxes(canvas: PlacedMatrix, extents: Array) -> Array:
    counts = np.empty((2, len(extents)), np.int64)
    for box in range(len(extents)):
        counts[0, box], counts[1, box] = count_extent(canvas, extents[box])
    return counts


@kernel
def running_counts(axis: AxisView, node: int, other_positions: Array, counts: Array) -> None:
    """The node's links, and its hidden pairs, before each position of the other axis."""
    counts[:] = 0
    for partner in partners_of(axis.links, node):
        counts[other_positions[partner] + 1, 0] = 1
    for partner in partners_of(axis.hidden, node):
        counts[other_positions[partner] + 1, 1] = 1
    links = hidden = 0
    for position in range(len(counts)):
        links, hidden = links + counts[position, 0], hidden + counts[position, 1]
        counts[position, 0], counts[position, 1] = links, hidden


@kernel
def running_sums(rows: AxisView, row_order: Array, column_positions: Array) -> Array:
    sums = np.empty((len(row_order) + 1, len(column_positions) + 1, 2), np.int32)
    sums[0] = 0
    for position, node in enumerate(row_order):
        running_counts(rows, node, column_positions, sums[position + 1])
        above, row = sums[position].ravel(), sums[position + 1].ravel()
        for cell in range(len(row)):
            row[cell] += above[cell]
    return sums
