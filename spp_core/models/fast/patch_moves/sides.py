"""Redraw one side of a lifted patch, given its other side, its rate and its scale.

Target. The intensity of `PatchPrior`, times 1 / q for each cut that the patch alone uses, times
exp(gain), times the number of boxes that fold onto it.

Proposal. Among all sides of a window, in proportion to the target without its factor S and its
foldings. That much adds up along the side, so one pass draws from it exactly. Where the prior has
squares, becoming the square on the other side is one more choice.

Acceptance. The ratio of S times the foldings; 0 if the masses would pass their budget.
"""

import math

from numpy.random import Generator

from spp_core.models.fast.patch_moves.gains import segment_gains
from spp_core.models.fast.patch_moves.grid import Grid, order_of
from spp_core.models.fast.patch_moves.patches import Patch, Patches, area, length
from spp_core.models.fast.patch_moves.windows import SideWindow
from spp_core.models.fast.prior.patch_prior import PatchPrior, Side, foldings
from spp_core.numerics.compiled import inner
from spp_core.numerics.draws import NEVER, draw_interval


@inner
def propose_side(
    rng: Generator, grid: Grid, prior: PatchPrior, patch: Patch, axis: int, window: SideWindow
) -> tuple[Patch, float]:
    """Also returns the log of the proposal's total weight."""
    across, kind, lowest = patch.sides[1 - axis], patch.kind % prior.n_scales, window.firsts[0]
    size, room = window.lasts[1] - lowest, grid.by_segment
    gains, starts, ends = room[4, :size], room[5], room[6, :size]
    segment_gains(grid, axis, patch, lowest, gains)

    cuts, users = grid.cuts[axis, lowest:], grid.users[order_of(grid, axis), lowest:]
    log_theta, log_end = prior.log_theta[kind, axis], prior.log_end[kind, axis]
    width, bonus = length(grid.cuts, 1 - axis, across), grid.log_bonus[axis]
    for at in range(size + 1):  # for now, the weight of an end at each cut
        starts[at] = log_end + bonus * (users[at] == 0)
    for cut in across:
        if grid.shared and 0 <= cut - lowest <= size:
            starts[cut - lowest] = log_end
    if lowest == 0:
        starts[0] = 0
    if lowest + size == grid.n_segments[axis]:
        starts[size] = 0
    per_node, running = log_theta - prior.beta[kind] * patch.rate * width, 0.0
    for at in range(size):
        starts[at] -= running + log_theta
        running += gains[at] + per_node * (cuts[at + 1] - cuts[at])
        ends[at] = starts[at + 1] + running

    (first, after_first), (last, after_last) = window
    if grid.folded and axis == 0:  # rows start and end no later than columns
        after_first, after_last = min(after_first, across[0] + 1), min(after_last, across[1])
    elif grid.folded:
        first, last = max(first, across[0]), max(last, across[1] - 1)
    if first >= min(after_first, after_last) or last >= after_last:
        return patch, NEVER
    starts, ends = starts[first - lowest : after_last - lowest], ends[first - lowest :]
    for at in range(len(starts)):
        starts[at] = starts[at] if first + at < after_first else NEVER
        ends[at] = ends[at] if first + at >= last else NEVER
    start, end, log_total = draw_interval(rng, starts, ends, room)
    side = first + start, first + end + 1
    log_total += log_side(grid, prior, kind, 1 - axis, across)

    fits = first <= across[0] < after_first and last < across[1] <= after_last
    if fits and len(prior.beta) > prior.n_scales:
        square = kind + prior.n_scales
        log_square = log_side(grid, prior, square, 0, across)
        log_square -= prior.beta[square] * patch.rate * width * width
        for own in range(across[0], across[1]):
            log_square += gains[own - lowest]
        gap = log_square - log_total
        log_total = max(log_square, log_total) + math.log1p(math.exp(-abs(gap)))
        if rng.random() < math.exp(log_square - log_total):
            side, kind = across, square
    sides = (side, across) if axis == 0 else (across, side)
    return Patch(sides, patch.rate, kind, patch.mix), log_total


@inner
def log_side(grid: Grid, prior: PatchPrior, kind: int, axis: int, side: Side) -> float:
    """The kind's constant, with the weight of one side and the bonus of its cuts."""
    total = (
        prior.log_scale[kind] + (length(grid.cuts, axis, side) - 1) * prior.log_theta[kind, axis]
    )
    for cut in side:
        if 0 < cut < grid.n_segments[axis]:
            unused = grid.users[order_of(grid, axis), cut] == 0
            total += prior.log_end[kind, axis] + grid.log_bonus[axis] * unused
    return total


@inner
def log_rest(grid: Grid, patches: Patches, budget: float, patch: Patch) -> float:
    """What the proposal leaves out: the Jacobian from mass to rate, folding, and the budget."""
    cells = area(grid.cuts, patch)
    if patches.mass[0] + patch.rate * cells > budget:
        return NEVER
    return math.log(cells * (foldings(patch.sides[0], patch.sides[1]) if grid.folded else 1))
