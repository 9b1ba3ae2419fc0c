"""Visit patches: the two sides of each, then its rate. Last comes the background."""

import math

from numpy.random import Generator

from spp_core.models.fast.patch_moves.grid import Grid
from spp_core.models.fast.patch_moves.patches import (
    Counters,
    Patch,
    Patches,
    add_intensity,
    area,
    lay,
    patch_at,
    store,
)
from spp_core.models.fast.patch_moves.rates import RatePrior, move_rate, rate_prior
from spp_core.models.fast.patch_moves.sides import log_rest, propose_side
from spp_core.models.fast.patch_moves.squares import resize_square
from spp_core.models.fast.patch_moves.windows import Reach, window_around
from spp_core.models.fast.prior.patch_prior import PatchPrior
from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import inner
from spp_core.numerics.draws import accept, below, record


@inner
def reshape(
    rng: Generator,
    grid: Grid,
    patches: Patches,
    prior: PatchPrior,
    background: RatePrior,
    reach: Reach,
    indices: Array,
    visits: int,
    steps: int,
    counters: Counters,
) -> None:
    """Shuffles `indices` as it goes: the patches are sorted, so their place says something."""
    for visit in range(min(visits, patches.size[0])):
        drawn = visit + below(rng, patches.size[0] - visit)
        index, indices[drawn] = indices[drawn], indices[visit]
        patch = patch_at(patches, index)
        lay(grid, patches, patch, -1)
        if patch.kind >= prior.n_scales:
            before, patch = patch, resize_square(rng, grid, prior, patch)
            record(counters.squares, _differ(before, patch), 1)
        first = below(rng, 2)
        for turn in range(2):
            axis = (first + turn) % 2
            window = window_around(rng, grid, reach, axis, patch.sides[1 - axis], patch.sides[axis])
            proposed = propose_side(rng, grid, prior, patch, axis, window)[0]
            log_ratio = log_rest(grid, patches, prior.budget, proposed)
            accepted = accept(rng, log_ratio - log_rest(grid, patches, math.inf, patch))
            if _differ(patch, proposed):
                record(counters.sides, accepted, 1)
            if accepted:
                patch = proposed
        law = rate_prior(patches, prior, patch.kind, area(grid.cuts, patch))
        patch, _, moved = move_rate(rng, grid, patch, law, steps)
        record(counters.rates, moved, steps)
        lay(grid, patches, patch, 1)
        store(patches, index, patch)
    last = len(patches.rates) - 1
    patch = patch_at(patches, last)
    add_intensity(grid, patch, -1)
    patch, _, moved = move_rate(rng, grid, patch, background, 2 * steps)
    record(counters.background, moved, 2 * steps)
    add_intensity(grid, patch, 1)
    store(patches, last, patch)


@inner
def _differ(one: Patch, other: Patch) -> bool:
    return one.sides != other.sides
