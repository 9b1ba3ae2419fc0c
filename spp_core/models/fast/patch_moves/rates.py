"""Redraw the rate of a lifted patch, or of the background.

Target. w^(shape - 1) exp(-slope w + gain(w)), up to a limit. For a patch the shape is 1, the slope
is β S, and the limit is what the budget leaves.
Proposal. Uniform steps on log w, at mixed scales.
Acceptance. The ratio of the target, times w' / w.
"""

import math
from typing import NamedTuple

from numpy.random import Generator

from spp_core.models.fast.patch_moves.gains import covered, total_gain
from spp_core.models.fast.patch_moves.grid import Grid
from spp_core.models.fast.patch_moves.patches import Patch, Patches, with_rate
from spp_core.models.fast.prior.patch_prior import PatchPrior
from spp_core.numerics.compiled import inner
from spp_core.numerics.draws import accept

LARGEST_STEP = 2.0


class RatePrior(NamedTuple):
    shape: float
    slope: float
    limit: float


@inner
def rate_prior(patches: Patches, prior: PatchPrior, kind: int, cells: int) -> RatePrior:
    return RatePrior(1.0, prior.beta[kind] * cells, (prior.budget - patches.mass[0]) / cells)


@inner
def move_rate(
    rng: Generator, grid: Grid, patch: Patch, prior: RatePrior, steps: int
) -> tuple[Patch, float, int]:
    """Also returns the patch's gain, and how many steps were accepted."""
    cover, rate, accepted = covered(grid, patch), patch.rate, 0
    finest = min(2 / math.sqrt(1 + cover.events), LARGEST_STEP / 2)
    gain = total_gain(grid.by_cell, cover, rate)
    for _ in range(steps):
        scale = finest * math.exp(rng.random() * math.log(LARGEST_STEP / finest))
        step = scale * (2 * rng.random() - 1)
        proposed = rate * math.exp(step)
        if proposed <= prior.limit:
            new_gain = total_gain(grid.by_cell, cover, proposed)
            if accept(rng, new_gain - gain + prior.shape * step - prior.slope * (proposed - rate)):
                rate, gain, accepted = proposed, new_gain, accepted + 1
    return with_rate(patch, rate), gain, accepted
