"""Add the patches that pay for themselves. Not a valid move: for warm-up only."""

import numpy as np
from numpy.random import Generator

from spp_core.compiled import kernel
from spp_core.fast.births import draw_seed
from spp_core.fast.grid import Grid
from spp_core.fast.patch_prior import PatchPrior
from spp_core.fast.patches import Patch, Patches, area, lay, patch_at, store
from spp_core.fast.rates import move_rate, rate_prior
from spp_core.fast.sides import propose_side
from spp_core.numerics.draws import below

RATE_STEPS = 8


@kernel
def add_patches(
    rng: Generator,
    grid: Grid,
    patches: Patches,
    prior: PatchPrior,
    density: float,
    price: float,
    rounds: int,
    rivals: int,
) -> None:
    """Each round keeps the best of `rivals` candidates, if it gains more than `price`.

    Where there is no room, it must beat a random patch instead, and takes its place.
    """
    for _ in range(rounds):
        index, best_gain = patches.size[0], price
        full = index == prior.most
        if full:
            index = below(rng, index)
        best = patch_at(patches, index)
        if full:
            lay(grid, patches, best, -1)
            law = rate_prior(grid, patches, prior, best)
            best, best_gain = move_rate(rng, grid, best, law, RATE_STEPS)
        found = full
        for _rival in range(rivals):
            patch, gain = _climb(rng, grid, patches, prior, density)
            if gain > best_gain:
                best, best_gain, found = patch, gain, True
        if found:
            lay(grid, patches, best, 1)
            store(patches, index, best)
            patches.size[0] += not full


@kernel
def _climb(
    rng: Generator, grid: Grid, patches: Patches, prior: PatchPrior, density: float
) -> tuple[Patch, float]:
    axis = below(rng, 2)
    patch = draw_seed(rng, grid, prior, density, axis, patches.shares.shape[1])
    patch.shares[1:] = 1 / max(len(patch.shares) - 1, 1)
    gain = 0.0
    for turn in range(4):
        patch = propose_side(rng, grid, prior, patch, (axis + turn) % 2)[0]
        law = rate_prior(grid, patches, prior, patch)
        if law.limit * area(grid, patch) < 1e-9:
            return patch, -np.inf
        patch = Patch(patch.sides, min(patch.rate, law.limit / 2), patch.shares)
        patch, gain = move_rate(rng, grid, patch, law, RATE_STEPS)
        if gain < 2 * turn:  # most seeds lead nowhere
            break
    return patch, gain
