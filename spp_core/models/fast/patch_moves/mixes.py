"""Redraw each patch's mix of types, and the background's.

A Gibbs step: each typed event under the patch is its own with the patch's share of that type's
intensity, and the mix is Dirichlet, given those counts.

A patch may live in few layers or in all, so there its prior is the usual one or the uniform one,
by a fair coin. The coin is drawn first, with the mix integrated out.
"""

import math

import numpy as np
from numpy.random import Generator

from spp_core.models.fast.likelihood.layout import shares_of
from spp_core.models.fast.patch_moves.gains import covered
from spp_core.models.fast.patch_moves.grid import Grid
from spp_core.models.fast.patch_moves.patches import Patch, Patches, add_intensity, patch_at
from spp_core.models.states import PatchState
from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import inner, kernel

LEAST_SHARE = 1e-12


def shares_with_spares(
    rng: Generator, state: PatchState, total_concentration: float, broad: bool, spare: int
) -> Array:
    """The state's shares, and then draws from the prior, for the patches that may be born."""
    shares = shares_of(state)
    if not (n_types := shares.shape[1] - 1):
        return shares[:1]
    uniform = rng.random(spare) < 0.5 if broad else np.zeros(spare, bool)
    mixes = np.empty((spare, n_types))
    for which, each in ((~uniform, total_concentration / n_types), (uniform, 1.0)):
        mixes[which] = rng.dirichlet(np.full(n_types, each), which.sum()).clip(LEAST_SHARE)
    return np.vstack([shares, np.hstack([np.ones((spare, 1)), mixes])])


@kernel
def move_mixes(
    rng: Generator, grid: Grid, patches: Patches, concentration: float, visits: Array
) -> None:
    """Index -1 is the background, whose mix is uniform."""
    counts, listed = np.empty(grid.shares.shape[1]), grid.by_cell
    for index in visits:
        patch = patch_at(patches, index)
        add_intensity(grid, patch, -1)
        counts[:] = 0
        for at in range(covered(grid, patch).n_cells):
            odds, channel = patch.rate * listed[1, at], int(listed[2, at])
            if channel > 0:
                for _ in range(int(listed[0, at])):
                    counts[channel] += rng.random() * (1 + odds) < odds
        prior = concentration if index >= 0 else 1.0
        if grid.broad and rng.random() * (1 + math.exp(-_for_uniform(counts, prior))) < 1:
            prior = 1.0
        for channel in range(1, len(counts)):
            counts[channel] = rng.standard_gamma(prior + counts[channel]) + 1e-300
        _normalise(counts, grid.shares[patch.mix])
        add_intensity(grid, patch, 1)


@inner
def fit_mix(grid: Grid, patch: Patch) -> None:
    """For warm-up: one step towards the likeliest mix of a lifted patch."""
    shares, listed = grid.shares[patch.mix], grid.by_cell
    n_cells = covered(grid, patch).n_cells
    for channel in range(1, len(shares)):
        shares[channel] = 1 / len(shares)
    for at in range(n_cells):
        odds, channel = patch.rate * listed[1, at], int(listed[2, at])
        shares[channel] += (channel > 0) * listed[0, at] * odds / (1 + odds)
    if grid.broad and _for_uniform(shares, 1 / len(shares)) > 0:
        for channel in range(1, len(shares)):
            shares[channel] += 1
    _normalise(shares, shares)


@inner
def _for_uniform(counts: Array, concentration: float) -> float:
    """The log-odds of the channels' counts under the uniform prior, against the other."""
    n_types, total, odds = len(counts) - 1, 0.0, 0.0
    for channel in range(1, len(counts)):
        count = counts[channel]
        if count >= 0.5:
            total += count
            odds += math.lgamma(1 + count) - math.lgamma(concentration + count)
            odds += math.lgamma(concentration)
    whole = n_types * concentration
    odds += math.lgamma(n_types) - math.lgamma(n_types + total)
    return max(odds - math.lgamma(whole) + math.lgamma(whole + total), -500.0)


@inner
def _normalise(weights: Array, shares: Array) -> None:
    total = 0.0
    for channel in range(1, len(shares)):
        total += weights[channel]
    for channel in range(1, len(shares)):
        shares[channel] = max(weights[channel] / total, LEAST_SHARE)
