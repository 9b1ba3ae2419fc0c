"""The patches, as moving nodes stretch them."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from spp_core.models.fast.likelihood.steps import coverage
from spp_core.models.fast.prior.patch_prior import PatchPrior
from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import inner, kernel
from spp_core.numerics.draws import accept


class Extents(NamedTuple):
    """A side's number is 2 * its patch + its axis."""

    offsets: Array
    covering: Array
    """For each segment in turn: the sides that cover it, on the axes whose nodes move."""
    sides: Array
    lengths: Array
    """Of each side, in nodes."""
    rates: Array
    beta: Array
    room: Array
    """One number: the mass that the budget still allows."""


def extents_of(
    sides: Array,
    boxes: Array,
    rates: Array,
    prior: PatchPrior,
    kinds: Array,
    moving: list[int],
    n_segments: int,
) -> Extents:
    lengths = (boxes[:, 1::2] - boxes[:, ::2]).astype(np.float64)
    room = np.array([prior.budget - rates @ (lengths[:, 0] * lengths[:, 1])])
    moved = np.zeros_like(sides)
    moved[:, moving] = sides[:, moving]
    moved = moved.reshape(-1, 2)
    offsets = np.append(0, coverage(moved[:, 0], moved[:, 1], n_segments).cumsum())
    covering = np.empty(offsets[-1], np.uint32)
    _list_covering(moved, offsets.copy(), covering)
    return Extents(offsets, covering, moved, lengths.ravel(), rates, prior.beta[kinds], room)


@inner
def stretch(rng: Generator, extents: Extents, old: int, new: int) -> bool:
    """Accept or refuse what moving one node from `old` to `new` does to the patches."""
    room = extents.room[0]
    log_ratio = _grow(extents, new, old, 1.0) + _grow(extents, old, new, -1.0)
    if extents.room[0] >= 0 and accept(rng, log_ratio):
        return True
    _grow(extents, old, new, 1.0)
    _grow(extents, new, old, -1.0)
    extents.room[0] = room
    return False


@inner
def _grow(extents: Extents, segment: int, unless: int, nodes: float) -> float:
    """Lengthen the sides over `segment` that miss `unless`. Returns the prior's log-ratio."""
    ratio, cost, mass = 1.0, 0.0, 0.0
    for at in range(np.uint64(extents.offsets[segment]), np.uint64(extents.offsets[segment + 1])):
        side = np.uint64(extents.covering[at])
        patch, length = side >> np.uint64(1), extents.lengths[side]
        growth = nodes * ((unless < extents.sides[side, 0]) | (unless >= extents.sides[side, 1]))
        added = growth * extents.rates[patch] * extents.lengths[side ^ np.uint64(1)]
        extents.lengths[side] = length + growth
        ratio *= 1 + growth / length
        cost += extents.beta[patch] * added
        mass += added
    extents.room[0] -= mass
    return math.log(ratio) - cost


@kernel
def _list_covering(sides: Array, free: Array, covering: Array) -> None:
    for side in range(len(sides)):
        for segment in range(np.uint64(sides[side, 0]), np.uint64(sides[side, 1])):
            covering[np.uint64(free[segment])] = side
            free[segment] += 1
