"""All that one sweep does to the patches, on one grid."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from spp_core.models.fast.patch_moves.births import births_and_deaths
from spp_core.models.fast.patch_moves.greedy import add_patches, merge_patches
from spp_core.models.fast.patch_moves.grid import Grid
from spp_core.models.fast.patch_moves.mixes import move_mixes
from spp_core.models.fast.patch_moves.patches import Counters, Patches
from spp_core.models.fast.patch_moves.rates import RatePrior
from spp_core.models.fast.patch_moves.reshape import reshape
from spp_core.models.fast.patch_moves.seeds import Seeding
from spp_core.models.fast.plan import MERGER_PRICE, SHORT_SEED, SweepPlan, addition_price
from spp_core.models.fast.prior.patch_prior import NO_LIMIT, PatchPrior
from spp_core.models.fast.variant import Hyperpriors
from spp_core.numerics.arrays import Array, Arrays
from spp_core.numerics.compiled import kernel


class _Tries(NamedTuple):
    """Each pair is for long seeds, and for short ones."""

    seedings: tuple[Seeding, Seeding]
    additions: tuple[int, int]
    addition_price: float
    mergers: int
    reshapes: int
    rate_steps: int
    births: tuple[int, int]


def move_patches(
    rng: Generator,
    grid: Grid,
    patches: Patches,
    prior: PatchPrior,
    hyper: Hyperpriors,
    density: float,
    plan: SweepPlan,
    counters: Arrays,
) -> None:
    if n_types := grid.shares.shape[1] - 1:
        visits = rng.permutation(patches.size[0])[: plan.reshapes]
        move_mixes(rng, grid, patches, hyper.mix / n_types, np.append(visits, -1))
    naming = 2 * math.log(n_types / 2) if grid.broad else 0.0  # a new patch picks its layers too
    tries = _Tries(
        seedings=(Seeding(density, NO_LIMIT, plan.reach), Seeding(density, SHORT_SEED, plan.reach)),
        additions=(plan.additions, plan.short_additions),
        addition_price=addition_price(math.prod(grid.n_segments)) + naming,
        mergers=plan.mergers,
        reshapes=plan.reshapes,
        rate_steps=plan.rate_steps,
        births=(plan.births, plan.short_births),
    )
    background = RatePrior(float(hyper.background.shape), float(hyper.background.rate), math.inf)
    own = Counters(*(counters[move] for move in Counters._fields))
    _move(rng, grid, patches, prior, background, tries, np.arange(len(patches.rates)), own)


@kernel
def _move(
    rng: Generator,
    grid: Grid,
    patches: Patches,
    prior: PatchPrior,
    background: RatePrior,
    tries: _Tries,
    indices: Array,
    counters: Counters,
) -> None:
    """One kernel for all these moves, since each would compile the parts that they share."""
    reach, price = tries.seedings[0].reach, tries.addition_price
    for sort in range(2):
        add_patches(rng, grid, patches, prior, tries.seedings[sort], price, tries.additions[sort])
    merge_patches(rng, grid, patches, prior, reach, MERGER_PRICE, tries.mergers)
    visits, steps = tries.reshapes, tries.rate_steps
    reshape(rng, grid, patches, prior, background, reach, indices, visits, steps, counters)
    for sort in range(2):
        births_and_deaths(
            rng, grid, patches, prior, tries.seedings[sort], tries.births[sort], counters
        )
