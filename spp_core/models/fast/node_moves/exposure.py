"""What a node would be charged in each segment, kept exact while other nodes move.

The exposure of segment a is the sum, over all facing nodes, of their activity times charge(x).
It is kept as differences from segment to segment, which are also summed by tile and by bundle.
A node that moves then changes three numbers for each of its runs, not one for each segment.
"""

from typing import NamedTuple

import numpy as np

from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import inner

TILE = 8
"""Segments: the unit in which places are offered to a node."""
BUNDLE = 64
"""Tiles: as many as one word has bits."""


class Runs(NamedTuple):
    """The `Steps` of each guise, as the change from each run to the next."""

    first: Array
    """[guise, facing segment]"""
    end: Array
    starts: Array
    rewards: Array
    """[channel, run]"""
    charges: Array
    near_offsets: Array
    """[guise, facing segment]: where its `near_tiles` begin."""
    near_tiles: Array


class Exposure(NamedTuple):
    """Each starts with the guise."""

    by_segment: Array
    by_tile: Array
    by_bundle: Array

    @staticmethod
    def empty(n_guises: int, n_segments: int) -> "Exposure":
        tiles = -(-n_segments // TILE)
        sizes = tiles * TILE, tiles, -(-tiles // BUNDLE)
        return Exposure(*(np.zeros((n_guises, size)) for size in sizes))


@inner
def add_exposure(exposure: Exposure, runs: Runs, guise: int, facing: int, activity: float) -> None:
    """Put this much activity into a facing segment."""
    by_segment, by_tile = exposure.by_segment[guise], exposure.by_tile[guise]
    by_bundle = exposure.by_bundle[guise]
    for run in range(np.uint64(runs.first[guise, facing]), np.uint64(runs.end[guise, facing])):
        start, change = np.uint64(runs.starts[run]), activity * runs.charges[run]
        by_segment[start] += change
        by_tile[start // np.uint64(TILE)] += change
        by_bundle[start // np.uint64(TILE * BUNDLE)] += change


@inner
def read_exposure(exposure: Exposure, guise: int, tiles: Array, found: Array) -> None:
    """For each segment of these tiles, which ascend."""
    by_segment = exposure.by_segment[guise]
    bundle, passed, before_bundle, running = 0, 0, 0.0, 0.0
    for at in range(len(tiles)):
        tile = tiles[at]
        if tile // BUNDLE != bundle:
            before_bundle += _sum(exposure.by_bundle[guise, bundle : tile // BUNDLE])
            bundle = tile // BUNDLE
            passed, running = bundle * BUNDLE, before_bundle
        if tile != passed:
            running += _sum(exposure.by_tile[guise, passed:tile])
        for step in range(TILE):
            running += by_segment[np.uint64(tile * TILE + step)]
            found[np.uint64(at * TILE + step)] = running
        passed = tile + 1


@inner
def _sum(values: Array) -> float:
    total = 0.0
    for at in range(len(values)):
        total += values[at]
    return total
