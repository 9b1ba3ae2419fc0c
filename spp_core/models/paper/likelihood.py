"""The likelihood, on the grid that the patches' boundaries cut. A link has chance tanh(x / 2)."""

import math
from typing import NamedTuple

import numpy as np

from spp_core.models.paper.matrix import LINK, UNOBSERVED, Matrix
from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import inlined, kernel

BACKGROUND = math.exp(-6)


class CellGrid(NamedTuple):
    cuts: tuple[Array, Array]
    """For each axis: segment a spans the positions `cuts[a]:cuts[a + 1]`."""
    segments: tuple[Array, Array]
    """For each axis: the segment of each position."""
    intensity: Array


class BoxTally(NamedTuple):
    """The links and unobserved cells inside one box, for each grid cell."""

    box: Array
    counts: Array


@inlined
def cells_of(box: Array) -> float:
    return float(box[1] - box[0]) * float(box[3] - box[2])


@inlined
def log_chances(intensity: float) -> tuple[float, float]:
    """Of a link and of a non-link; finite for any finite intensity."""
    decay = math.exp(-intensity)
    shared = math.log(1 + decay)
    return math.log(1 - decay) - shared, math.log(2) - intensity - shared


@kernel
def grid_of(matrix: Matrix, boxes: Array, masses: Array) -> CellGrid:
    row_cuts, rows = _cut(boxes[:, :2], len(matrix.orders[0]))
    column_cuts, columns = _cut(boxes[:, 2:], len(matrix.orders[1]))
    intensity = np.full((len(row_cuts) - 1, len(column_cuts) - 1), BACKGROUND)
    for patch, box in enumerate(boxes):
        rate = masses[patch] / cells_of(box)
        for a in range(rows[box[0]], rows[box[1] - 1] + 1):
            for b in range(columns[box[2]], columns[box[3] - 1] + 1):
                intensity[a, b] += rate
    return CellGrid((row_cuts, column_cuts), (rows, columns), intensity)


@kernel
def grid_without(matrix: Matrix, boxes: Array, masses: Array, patch: int) -> CellGrid:
    others = masses.copy()
    others[patch] = 0
    return grid_of(matrix, boxes, others)


@kernel
def empty_tally(grid: CellGrid) -> BoxTally:
    rows, columns = grid.intensity.shape
    return BoxTally(np.zeros(4, np.int32), np.zeros((rows, columns, 2), np.int32))


@kernel
def move_tally(matrix: Matrix, grid: CellGrid, tally: BoxTally, box: Array) -> None:
    """Make the tally that of `box`, reading only the lines that enter or leave."""
    for axis in (1, 0):
        lines, across = matrix.lines[axis], 1 - axis
        positions, segments = matrix.positions[across], grid.segments[across]
        old_start, old_end = tally.box[2 * axis], tally.box[2 * axis + 1]
        start, end = box[2 * axis], box[2 * axis + 1]
        low, high = tally.box[2 * across], tally.box[2 * across + 1]
        for position in range(min(start, old_start), max(end, old_end) if low < high else 0):
            change = int(start <= position < end) - int(old_start <= position < old_end)
            if change == 0:
                continue
            node, own = matrix.orders[axis][position], grid.segments[axis][position]
            for entry in range(lines.starts[node], lines.starts[node + 1]):
                other = positions[lines.others[entry]]
                if low <= other < high:
                    a, b = (segments[other], own) if axis else (own, segments[other])
                    tally.counts[a, b, lines.marks[entry]] += change
        tally.box[2 * axis], tally.box[2 * axis + 1] = start, end


@kernel
def tallied_log_likelihood(grid: CellGrid, tally: BoxTally, extra: float) -> float:
    """Of the cells in the tally's box, with `extra` added to their intensity."""
    top, bottom, left, right = tally.box
    (row_cuts, column_cuts), (rows, columns) = grid.cuts, grid.segments
    total = 0.0
    for a in range(rows[top], rows[bottom - 1] + 1):
        height = min(row_cuts[a + 1], bottom) - max(row_cuts[a], top)
        last = link = non_link = -1.0
        for b in range(columns[left], columns[right - 1] + 1):
            # Most neighbours lie under the same patches, and share the costly logarithms.
            if grid.intensity[a, b] != last:
                last = grid.intensity[a, b]
                link, non_link = log_chances(last + extra)
            cells = height * (min(column_cuts[b + 1], right) - max(column_cuts[b], left))
            links = tally.counts[a, b, LINK]
            total += links * link + (cells - links - tally.counts[a, b, UNOBSERVED]) * non_link
    return total


@kernel
def log_likelihood(matrix: Matrix, boxes: Array, masses: Array, window: Array) -> float:
    """Of the cells in the box `window`."""
    grid = grid_of(matrix, boxes, masses)
    tally = empty_tally(grid)
    move_tally(matrix, grid, tally, window)
    return tallied_log_likelihood(grid, tally, 0.0)


@kernel
def _cut(sides: Array, size: int) -> tuple[Array, Array]:
    is_cut = np.zeros(size + 1, np.bool_)
    is_cut[0] = is_cut[size] = True
    for side in sides:
        is_cut[side[0]] = is_cut[side[1]] = True
    cuts, segments = np.empty(size + 1, np.int64), np.empty(size + 1, np.int64)
    segment = -1
    for position in range(size + 1):
        if is_cut[position]:
            segment += 1
            cuts[segment] = position
        segments[position] = segment
    return cuts[: segment + 1], segments[:size]
