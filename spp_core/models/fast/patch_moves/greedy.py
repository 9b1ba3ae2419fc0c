"""Add the patches that pay for themselves, and merge those that do not. For warm-up only."""

import math

from numpy.random import Generator

from spp_core.models.fast.patch_moves.gains import covered, total_gain
from spp_core.models.fast.patch_moves.grid import Grid
from spp_core.models.fast.patch_moves.mixes import fit_mix
from spp_core.models.fast.patch_moves.patches import (
    Patch,
    Patches,
    area,
    lay,
    length,
    patch_at,
    remove,
    store,
    with_rate,
)
from spp_core.models.fast.patch_moves.rates import move_rate, rate_prior
from spp_core.models.fast.patch_moves.seeds import Seeding, draw_seed
from spp_core.models.fast.patch_moves.sides import propose_side
from spp_core.models.fast.patch_moves.windows import (
    Reach,
    SideWindow,
    window_around,
    window_for_birth,
)
from spp_core.models.fast.prior.patch_prior import PatchPrior, Side
from spp_core.numerics.compiled import inner
from spp_core.numerics.draws import NEVER, below

RATE_STEPS = 8
RIVALS = 2
MERGER_RANGE = 100
"""A partner is sought among this many patches on either side."""


@inner
def add_patches(
    rng: Generator,
    grid: Grid,
    patches: Patches,
    prior: PatchPrior,
    seeding: Seeding,
    price: float,
    rounds: int,
) -> None:
    """Each round keeps the best of a few candidates, if it gains more than `price`.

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
            best_gain = total_gain(grid.by_cell, covered(grid, best), best.rate)
        found = full
        for _rival in range(RIVALS):
            axis = below(rng, 2)
            seed = draw_seed(rng, grid, patches, prior.n_scales, seeding, axis)
            for channel in range(1, grid.shares.shape[1]):
                grid.shares[seed.mix, channel] = 1 / (grid.shares.shape[1] - 1)
            window = window_for_birth(rng, grid, seeding.reach, axis, seed.sides[1 - axis])
            patch, gain = _climb(rng, grid, patches, prior, seeding.reach, seed, axis, window)
            if gain > best_gain:
                best, best_gain, found = patch, gain, True
        if found:
            lay(grid, patches, best, 1)
            store(patches, index, best)
            patches.size[0] += not full


@inner
def merge_patches(
    rng: Generator,
    grid: Grid,
    patches: Patches,
    prior: PatchPrior,
    reach: Reach,
    price: float,
    tries: int,
) -> None:
    """Put one patch in the place of two close ones, where that loses less than `price`."""
    for _ in range(tries):
        if patches.size[0] < 2:
            return
        one = below(rng, patches.size[0])
        other = _partner(rng, grid, patches, one)
        first, second, together = patch_at(patches, one), patch_at(patches, other), 0.0
        for patch in (first, second):
            lay(grid, patches, patch, -1)
            together += total_gain(grid.by_cell, covered(grid, patch), patch.rate)
        mass = first.rate * area(grid.cuts, first) + second.rate * area(grid.cuts, second)
        hull = _hull(first.sides[0], second.sides[0]), _hull(first.sides[1], second.sides[1])
        seed = Patch(hull, 0.0, first.kind, patches.size[1])
        patches.size[1] += 1
        for channel in range(1, grid.shares.shape[1]):
            grid.shares[seed.mix, channel] = grid.shares[first.mix, channel]
        seed, axis = with_rate(seed, mass / area(grid.cuts, seed)), below(rng, 2)
        window = window_around(rng, grid, reach, axis, hull[1 - axis], hull[axis])
        merged, gain = _climb(rng, grid, patches, prior, reach, seed, axis, window)
        if gain > together - price:
            first = merged
            store(patches, one, merged)
            remove(patches, other)
        else:
            lay(grid, patches, second, 1)
        lay(grid, patches, first, 1)


@inner
def _hull(one: Side, other: Side) -> Side:
    return min(one[0], other[0]), max(one[1], other[1])


@inner
def _partner(rng: Generator, grid: Grid, patches: Patches, one: int) -> int:
    """Likeliest a patch that, with this one, nearly fills their common hull."""
    patch, chosen, total = patch_at(patches, one), one, 0.0
    own = float(area(grid.cuts, patch))
    for other in range(max(one - MERGER_RANGE, 0), min(one + MERGER_RANGE, patches.size[0])):
        rival = patch_at(patches, other)
        theirs, hull = float(area(grid.cuts, rival)), 1.0
        for axis in range(2):
            hull *= length(grid.cuts, axis, _hull(patch.sides[axis], rival.sides[axis]))
        filled = min(1.0, (own + theirs) / hull) ** 2
        weight = (filled * filled) ** 2 * min(own, theirs) / max(own, theirs) * (other != one)
        total += weight
        if rng.random() * total < weight:
            chosen = other
    return chosen


@inner
def _climb(
    rng: Generator,
    grid: Grid,
    patches: Patches,
    prior: PatchPrior,
    reach: Reach,
    patch: Patch,
    axis: int,
    window: SideWindow,
) -> tuple[Patch, float]:
    """Redraw the sides in turn, `axis` first, and the rate after each. Also returns the gain."""
    gain = 0.0
    for turn in range(4):
        patch, log_total = propose_side(rng, grid, prior, patch, axis, window)
        cells = area(grid.cuts, patch)
        law = rate_prior(patches, prior, patch.kind, cells)
        if log_total <= NEVER or law.limit * cells < 1e-9:
            return patch, -math.inf
        patch = with_rate(patch, min(patch.rate, law.limit / 2))
        if grid.shares.shape[1] > 1:
            fit_mix(grid, patch)
        patch, gain, _ = move_rate(rng, grid, patch, law, RATE_STEPS)
        if gain < 2 * turn:  # most seeds lead nowhere
            break
        axis = 1 - axis
        window = window_around(rng, grid, reach, axis, patch.sides[1 - axis], patch.sides[axis])
    return patch, gain
