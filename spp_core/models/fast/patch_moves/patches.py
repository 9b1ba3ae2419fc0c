"""The patches while they move on a grid. A move lifts one off, changes it, and lays it back."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spp_core.models.fast.likelihood.layout import boxes_of
from spp_core.models.fast.patch_moves.grid import Grid, order_of
from spp_core.models.fast.prior.patch_prior import Side, masses
from spp_core.models.states import PatchState
from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import inner

LEAST_INTENSITY = 1e-14  # taking a patch away by subtraction must not leave zero or less


class Patch(NamedTuple):
    sides: tuple[Side, Side]
    rate: float
    kind: int
    mix: int
    """Its row of the grid's shares."""


class Patches(NamedTuple):
    """Room for all that this sweep can add, and the background last."""

    size: Array
    """How many patches there are, and how many rows of the grid's shares have been used."""
    mass: Array
    """One number: the mass that lies on the grid."""
    fields: Array
    """[patch] -> its two sides, its kind and its mix."""
    rates: Array

    @property
    def kinds(self) -> Array:
        return self.fields[: self.size[0], 4]


class Counters(NamedTuple):
    """Each move's accepted proposals, and all of them."""

    sides: Array
    squares: Array
    rates: Array
    background: Array
    births: Array
    deaths: Array


def patches_of(state: PatchState, grid: Grid, sides: Array, kinds: Array, spare: int) -> Patches:
    """Sorted along the rows, so that a patch stands near those that it might merge with."""
    size, ranked = len(kinds), np.argsort(sides[:, 0, 0] + sides[:, 0, 1], kind="stable")
    fields, rates = np.zeros((size + spare + 1, 6), np.int64), np.zeros(size + spare + 1)
    fields[:size] = np.column_stack([sides.reshape(-1, 4), kinds, np.arange(size)])[ranked]
    fields[-1] = 0, grid.n_segments[0], 0, grid.n_segments[1], 0, size
    rates[:size], rates[-1] = state.rates[ranked], state.background
    return Patches(np.array([size, size + 1]), np.array([masses(state).sum()]), fields, rates)


def with_patches(state: PatchState, patches: Patches, grid: Grid) -> PatchState:
    size = int(patches.size[0])
    fields = patches.fields[:size]
    if state.mixes is not None:
        background_mix = grid.shares[patches.fields[-1, 5], 1:].copy()
        state = replace(state, mixes=grid.shares[fields[:, 5], 1:], background_mix=background_mix)
    return replace(
        state,
        boxes=boxes_of(fields[:, :4].reshape(-1, 2, 2), *grid.cuts),
        rates=patches.rates[:size].copy(),
        n_patches=size,
        background=float(patches.rates[-1]),
    )


@inner
def patch_at(patches: Patches, index: int) -> Patch:
    fields = patches.fields[index]
    sides = (fields[0], fields[1]), (fields[2], fields[3])
    return Patch(sides, patches.rates[index], fields[4], fields[5])


@inner
def store(patches: Patches, index: int, patch: Patch) -> None:
    fields = patches.fields[index]
    (fields[0], fields[1]), (fields[2], fields[3]) = patch.sides
    patches.rates[index], fields[4], fields[5] = patch.rate, patch.kind, patch.mix


@inner
def remove(patches: Patches, index: int) -> None:
    patches.size[0] -= 1
    store(patches, index, patch_at(patches, patches.size[0]))


@inner
def with_rate(patch: Patch, rate: float) -> Patch:
    return Patch(patch.sides, rate, patch.kind, patch.mix)


@inner
def length(cuts: Array, axis: int, side: Side) -> int:
    return cuts[axis, side[1]] - cuts[axis, side[0]]


@inner
def area(cuts: Array, patch: Patch) -> int:
    return length(cuts, 0, patch.sides[0]) * length(cuts, 1, patch.sides[1])


@inner
def lay(grid: Grid, patches: Patches, patch: Patch, sign: int) -> None:
    """Lay a patch on the grid (1) or lift it off (-1)."""
    patches.mass[0] += sign * patch.rate * area(grid.cuts, patch)
    for axis in range(2):
        start, end = patch.sides[axis]
        grid.users[order_of(grid, axis), start] += sign
        grid.users[order_of(grid, axis), end] += sign
    add_intensity(grid, patch, sign)


@inner
def add_intensity(grid: Grid, patch: Patch, sign: int) -> None:
    rate, cells = sign * patch.rate, grid.cells
    for axis in range(2):
        own, (start, end) = patch.sides[axis], patch.sides[1 - axis]
        first, last = cells.offsets[axis, own[0]], cells.offsets[axis, own[1]]
        x, other = cells.x[axis, first:last], cells.other[axis, first:last]
        if grid.shares.shape[1] == 1:  # apart, since this loop vectorises
            for cell in range(len(x)):
                changed = x[cell] + rate * ((start <= other[cell]) & (other[cell] < end))
                x[cell] = changed if changed > LEAST_INTENSITY else LEAST_INTENSITY
        else:
            channel, shares = cells.channel[axis, first:last], grid.shares[patch.mix]
            for cell in range(len(x)):
                if start <= other[cell] < end:
                    x[cell] = max(x[cell] + rate * shares[channel[cell]], LEAST_INTENSITY)
