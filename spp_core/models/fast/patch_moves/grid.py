"""The events, summed on a grid that stays fixed while the patches move.

The grid is cut at every patch boundary, and at each other position with a small probability q.
Given the cuts, a patch may end only on them, and gains 1 / q for a cut that it alone uses.
Only the cells that hold events are listed: all else enters through sums of activities.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from spp_core.models.fast.likelihood.events import Neighbours
from spp_core.models.fast.likelihood.layout import Axis, Layout, boundaries, cut_up
from spp_core.models.fast.variant import Variant
from spp_core.models.states import PatchState
from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import inner, kernel


class Cells(NamedTuple):
    """Each is [axis, cell]: one list sorted by row segment, and one by column segment."""

    offsets: Array
    """[axis, cut]: where each segment's cells begin."""
    other: Array
    """The segment on the other axis."""
    channel: Array
    events: Array
    """Less than 0 for a cell that counts the extra `trials` of the paper's link."""
    x: Array


class Grid(NamedTuple):
    n_segments: tuple[int, int]
    cuts: Array
    """[axis, cut]"""
    users: Array
    """[order, cut]: how many sides end there. A shared order uses the first row for both axes."""
    log_bonus: tuple[float, float]
    """-log q"""
    activity: Array
    """[axis, cut]: summed over the segments before the cut."""
    loops: Array
    """Likewise: each node's two activities multiplied, in a shared order. That is no pair's."""
    cells: Cells
    shares: Array
    """[mix, channel]: of a patch's rate, on each channel."""
    by_cell: Array
    """Scratch."""
    by_segment: Array
    """Scratch."""
    tanh: bool
    shared: bool
    folded: bool
    broad: bool
    """Whether a patch's mix may have the uniform prior."""


def draw_grid(
    rng: Generator,
    state: PatchState,
    layout: Layout,
    neighbours: Neighbours,
    variant: Variant,
    spare: float,
    shares: Array,
) -> tuple[Grid, Array]:
    """Also returns the patches' sides on it. `layout` may be from before the nodes moved."""
    flags = boundaries(state, variant)
    coarse = [np.cumsum(axis) - 1 for axis in flags]
    chances = [min(0.5, spare / len(axis)) for axis in flags]
    for axis in range(1 if variant.shared else 2):
        flags[axis][rng.random(len(flags[axis])) < chances[axis]] = True
    rows, columns, sides = cut_up(state, *flags)
    size = max(len(rows.cuts), len(columns.cuts))
    cuts, users = np.zeros((2, 2, size), np.int64)
    activity, loops = np.zeros((2, size)), np.zeros(size)
    for axis, own in enumerate((rows, columns)):
        cuts[axis, : len(own.cuts)] = own.cuts
        activity[axis, 1 : len(own.cuts)] = own.segment_activity().cumsum()
        users[axis * (not variant.shared)] += np.bincount(sides[:, axis].ravel(), minlength=size)
    if variant.shared:
        loops[1:] = np.bincount(rows.segment, rows.activity * columns.activity).cumsum()

    n_channels = max(len(layout.steps.x), 1 + variant.tanh)
    offsets, other, channel, events = _tallies(
        rows, columns, state.row_order, neighbours, n_channels, variant.folded
    )
    if variant.tanh:
        events[channel > 0] *= -1
        channel[:] = 0
    facing = np.repeat(coarse[0][rows.cuts[:-1]], np.diff(offsets))
    x = layout.steps.x[channel, layout.steps.at(facing, coarse[1][columns.cuts[:-1]][other])]
    cells = _both_ways(offsets, other, channel, events, x, size)
    grid = Grid(
        n_segments=(rows.n_segments, columns.n_segments),
        cuts=cuts,
        users=users,
        log_bonus=(-math.log(chances[0]), -math.log(chances[1])),
        activity=activity,
        loops=loops,
        cells=cells,
        shares=shares,
        by_cell=np.empty((3, len(x) + 1)),
        by_segment=np.empty((7, size)),
        tanh=variant.tanh,
        shared=variant.shared,
        folded=variant.folded,
        broad=variant.family.broad,
    )
    return grid, sides


@inner
def order_of(grid: Grid, axis: int) -> int:
    return 0 if grid.shared else axis


def _tallies(
    rows: Axis, columns: Axis, order: Array, neighbours: Neighbours, n_channels: int, folded: bool
) -> tuple[Array, Array, Array, Array]:
    most = neighbours.offsets[len(order)] + 1
    offsets, keys = np.zeros(len(rows.cuts), np.int64), np.empty(most, np.uint32)
    events, tally = np.empty(most), np.zeros(n_channels * columns.n_segments)
    _count_cells(rows.cuts, columns, order, neighbours, folded, tally, offsets, keys, events)
    keys, events = keys[: offsets[-1]], events[: offsets[-1]]
    channel, other = np.divmod(keys, columns.n_segments) if n_channels > 1 else (0 * keys, keys)
    return offsets, other, channel.astype(np.uint8), events


@kernel
def _count_cells(
    cuts: Array,
    columns: Axis,
    order: Array,
    neighbours: Neighbours,
    folded: bool,
    tally: Array,
    offsets: Array,
    keys: Array,
    events: Array,
) -> None:
    width, size = len(columns.cuts) - 1, 0
    for row in range(len(cuts) - 1):
        lowest = row if folded else 0
        for position in range(cuts[row], cuts[row + 1]):
            node = order[position]
            begin, end = neighbours.offsets[node], neighbours.offsets[node + 1]
            for event in range(np.uint64(begin), np.uint64(end)):
                facing = np.int64(columns.segment[neighbours.nodes[event]])
                key = np.uint64(neighbours.channels[event] * width + facing)
                # A folded pair is in both nodes' lists: take the upper one's, or half of each.
                share = (facing >= lowest) * (0.5 if folded and facing == row else 1.0)
                keys[size] = key
                size += (tally[key] == 0) & (facing >= lowest)
                tally[key] += share * neighbours.counts[event]
        for cell in range(offsets[row], size):
            events[cell], tally[keys[cell]] = tally[keys[cell]], 0
        offsets[row + 1] = size


def _both_ways(
    offsets: Array, other: Array, channel: Array, events: Array, x: Array, size: int
) -> Cells:
    both = np.full((2, size), len(x))
    both[0, : len(offsets)] = offsets
    both[1] = np.append(0, np.bincount(other, minlength=size - 1).cumsum())
    lists = [np.empty((2, len(x)), values.dtype) for values in (other, channel, events, x)]
    for twice, values in zip(lists, (other, channel, events, x), strict=True):
        twice[0] = values
    cells = Cells(both, *lists)
    _transpose(cells, both[1].copy())
    return cells


@kernel
def _transpose(cells: Cells, free: Array) -> None:
    for row in range(cells.offsets.shape[1] - 1):
        for cell in range(np.uint64(cells.offsets[0, row]), np.uint64(cells.offsets[0, row + 1])):
            at = np.uint64(free[cells.other[0, cell]])
            free[cells.other[0, cell]] += 1
            cells.other[1, at], cells.channel[1, at] = row, cells.channel[0, cell]
            cells.events[1, at], cells.x[1, at] = cells.events[0, cell], cells.x[0, cell]
