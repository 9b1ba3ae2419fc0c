"""Shift one end of a lifted square, on both axes at once, which no move of one side can do.

Target. That of `sides`, for a patch of a square kind.
Proposal. The start or the end moves by up to `LONGEST_SHIFT` segments, either way alike.
Acceptance. The ratio of the target.
"""

import math

from numpy.random import Generator

from spp_core.models.fast.patch_moves.gains import covered, total_gain
from spp_core.models.fast.patch_moves.grid import Grid
from spp_core.models.fast.patch_moves.patches import Patch, area
from spp_core.models.fast.patch_moves.sides import log_side
from spp_core.models.fast.prior.patch_prior import PatchPrior
from spp_core.numerics.compiled import inner
from spp_core.numerics.draws import accept

LONGEST_SHIFT = 8


@inner
def resize_square(rng: Generator, grid: Grid, prior: PatchPrior, patch: Patch) -> Patch:
    shift = int((LONGEST_SHIFT + 1) ** (rng.random() * rng.random()))
    shift *= 1 if rng.random() < 0.5 else -1
    start, end = patch.sides[0]
    side = (start + shift, end) if rng.random() < 0.5 else (start, end + shift)
    if not 0 <= side[0] < side[1] <= grid.n_segments[0]:
        return patch
    proposed = Patch((side, side), patch.rate, patch.kind, patch.mix)
    log_ratio = _log_target(grid, prior, proposed) - _log_target(grid, prior, patch)
    return proposed if accept(rng, log_ratio) else patch


@inner
def _log_target(grid: Grid, prior: PatchPrior, patch: Patch) -> float:
    cells = area(grid.cuts, patch)
    total = log_side(grid, prior, patch.kind, 0, patch.sides[0]) + math.log(cells)
    total -= prior.beta[patch.kind] * patch.rate * cells
    return total + total_gain(grid.by_cell, covered(grid, patch), patch.rate)
