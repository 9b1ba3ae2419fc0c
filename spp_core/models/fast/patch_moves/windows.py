"""The stretch of an axis in which a side is drawn, so that a move need not read the whole axis.

The axis is cut into equal *stretches*, at a random shift. Their length depends only on the patch's
other side: it grows with the cells along that side, which the move must read anyway. A window
holds the sides that start in one given stretch and end in another, or the same. Every side is in
just one window, so a draw within the present side's window is a Gibbs step.
"""

import math
from typing import NamedTuple

from numpy.random import Generator

from spp_core.models.fast.patch_moves.grid import Grid
from spp_core.models.fast.prior.patch_prior import Side
from spp_core.numerics.compiled import inner
from spp_core.numerics.draws import below
from spp_core.numerics.elementary import signed


class Reach(NamedTuple):
    """The length of a stretch, in segments."""

    least: int
    per_cell: int


class SideWindow(NamedTuple):
    """The segments in which a side may have its first, and those in which it may have its last."""

    firsts: Side
    lasts: Side


@inner
def window_around(
    rng: Generator, grid: Grid, reach: Reach, axis: int, across: Side, side: Side
) -> SideWindow:
    size, offsets = grid.n_segments[axis], grid.cells.offsets[1 - axis]
    span = reach.least + reach.per_cell * (offsets[across[1]] - offsets[across[0]])
    if span >= size:
        return SideWindow((0, size), (0, size))
    shift = below(rng, span)
    first = side[0] - (side[0] + shift) % span
    last = side[1] - 1 - (side[1] - 1 + shift) % span
    return SideWindow(
        (max(first, 0), min(first + span, size)), (max(last, 0), min(last + span, size))
    )


@inner
def window_for_birth(
    rng: Generator, grid: Grid, reach: Reach, axis: int, across: Side
) -> SideWindow:
    """The stretch of a random cell along the other side; or, as one more choice, of any segment."""
    offsets = grid.cells.offsets[1 - axis]
    cell = offsets[across[0]] + below(rng, offsets[across[1]] - offsets[across[0]] + 1)
    segment = below(rng, grid.n_segments[axis])
    if cell < offsets[across[1]]:
        segment = signed(grid.cells.other[1 - axis, cell])
    return window_around(rng, grid, reach, axis, across, (segment, segment + 1))


@inner
def log_chance_of_birth(grid: Grid, axis: int, across: Side, stretch: Side) -> float:
    """That `window_for_birth` picks this stretch, given the shift."""
    offsets, (start, end) = grid.cells.offsets[1 - axis], stretch
    segments, inside = grid.cells.other[1 - axis, offsets[across[0]] : offsets[across[1]]], 0
    for cell in range(len(segments)):
        inside += (start <= segments[cell]) & (segments[cell] < end)
    return math.log((inside + (end - start) / grid.n_segments[axis]) / (len(segments) + 1))
