"""What the log-likelihood gains when a lifted patch is laid on the grid.

Given the events, that is: sum over its cells of events * log(1 + rate / x), less rate * exposure.
"""

from typing import NamedTuple

import numpy as np

from spp_core.models.fast.patch_moves.grid import Grid
from spp_core.models.fast.patch_moves.patches import Patch
from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import inner
from spp_core.numerics.elementary import log, signed


class Cover(NamedTuple):
    """What lies under a patch. Its cells stand in the grid's scratch until that is used again."""

    n_cells: int
    events: float
    exposure: float


@inner
def segment_gains(grid: Grid, axis: int, patch: Patch, lowest: int, gains: Array) -> None:
    """For segments of `axis`, from `lowest`: the gain from covering each along the other side."""
    cells, (start, end), rate = grid.cells, patch.sides[1 - axis], patch.rate
    _exposures(grid, axis, start, end, lowest, gains)
    for own in range(len(gains)):
        gains[own] *= -rate
    first, last = cells.offsets[1 - axis, start], cells.offsets[1 - axis, end]
    x, events = cells.x[1 - axis, first:last], cells.events[1 - axis, first:last]
    segment, terms = cells.other[1 - axis, first:last], grid.by_cell[0]
    if grid.shares.shape[1] == 1:
        for cell in range(len(x)):
            terms[cell] = events[cell] * (log(1 + rate / x[cell]) if events[cell] > 0 else rate)
    else:
        channel, shares = cells.channel[1 - axis, first:last], grid.shares[patch.mix]
        for cell in range(len(x)):
            terms[cell] = events[cell] * log(1 + rate * shares[channel[cell]] / x[cell])
    for cell in range(len(x)):
        place = np.uint64(signed(segment[cell]) - lowest)
        if place < np.uint64(len(gains)):
            gains[place] += terms[cell]


@inner
def covered(grid: Grid, patch: Patch) -> Cover:
    """Lists each covered cell's events, the patch's share over its intensity, and its channel."""
    cells, ((top, bottom), (left, right)) = grid.cells, patch.sides
    events, relative, channels = grid.by_cell[0], grid.by_cell[1], grid.by_cell[2]
    typed, size, trials = grid.shares.shape[1] > 1, np.uint64(0), 0.0
    for cell in range(np.uint64(cells.offsets[0, top]), np.uint64(cells.offsets[0, bottom])):
        inside = (left <= cells.other[0, cell]) & (cells.other[0, cell] < right)
        events[size], relative[size] = cells.events[0, cell], cells.x[0, cell]
        if typed:
            channels[size] = cells.channel[0, cell]
        size += np.uint64(inside)
    total = 0.0
    for at in range(signed(size)):
        trials -= min(events[at], 0.0)
        events[at], relative[at] = max(events[at], 0.0), 1 / relative[at]
        total += events[at]
    if typed:
        for at in range(signed(size)):
            relative[at] *= grid.shares[patch.mix, int(channels[at])]
    return Cover(signed(size), total, exposure_of(grid, patch) + trials)


@inner
def total_gain(listed: Array, cover: Cover, rate: float) -> float:
    """`listed` is the grid's scratch, as `covered` left it."""
    events, relative, total = listed[0], listed[1], -rate * cover.exposure
    for at in range(cover.n_cells):
        total += events[at] * log(1 + rate * relative[at])
    return total


@inner
def exposure_of(grid: Grid, patch: Patch) -> float:
    """The summed products of activities of the pairs under a patch."""
    ((top, bottom), (left, right)), activity = patch.sides, grid.activity
    pairs = (activity[0, bottom] - activity[0, top]) * (activity[1, right] - activity[1, left])
    start, end = max(top, left), min(bottom, right)
    if grid.shared and start < end:
        loops, both = grid.loops[end] - grid.loops[start], activity[0, end] - activity[0, start]
        pairs -= (both * both + loops) / 2 if grid.folded else loops
    return max(pairs, 0.0)


@inner
def _exposures(grid: Grid, axis: int, start: int, end: int, lowest: int, found: Array) -> None:
    activity, facing = grid.activity[axis, lowest:], grid.activity[1 - axis]
    whole = facing[end] - facing[start]
    # Where it is folded, only the pairs above the diagonal exist.
    first = end - lowest if grid.folded and axis == 1 else 0
    last = start - lowest if grid.folded and axis == 0 else len(found)
    for at in range(len(found)):
        found[at] = (activity[at + 1] - activity[at]) * whole * ((first <= at) & (at < last))
    if grid.shared:
        for own in range(max(start, lowest), min(end, lowest + len(found))):
            mass, part = activity[own + 1 - lowest] - activity[own - lowest], whole
            loops = grid.loops[own + 1] - grid.loops[own]
            if grid.folded:
                part = facing[end] - facing[own] if axis == 0 else facing[own + 1] - facing[start]
                loops = (mass * mass + loops) / 2
            found[own - lowest] = max(mass * part - loops, 0.0)
