"""What a node would be charged in each segment, kept exact while other nodes move.

The exposure of segment a is the sum, over all facing nodes, of their activity times charge(x).
It is kept as differences from segment to segment, which are also summed by tile and by block.
A node that moves then changes three numbers for each of its runs, not one for each segment.
"""

from typing import NamedTuple

import numpy as np

from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import inner

TILE = 8
"""Segments: the unit in which places are offered to a node."""
BLOCK = 64
"""Tiles: as many as one word has bits."""


class Runs(NamedTuple):
    """The `Steps` of each role, as the change from each run to the next."""

    first: Array
    """[role, facing segment]"""
    end: Array
    starts: Array
    rewards: Array
    """[channel, run]"""
    charges: Array
    near_offsets: Array
    """[role, facing segment]: where its `near_tiles` begin."""
    near_tiles: Array


class Exposure(NamedTuple):
    """Each starts with the role."""

    by_segment: Array
    by_tile: Array
    by_block: Array

    @staticmethod
    def empty(n_roles: int, n_segments: int) -> "Exposure":
        tiles = -(-n_segments // TILE)
        sizes = tiles * TILE, tiles, -(-tiles // BLOCK)
        return Exposure(*(np.zeros((n_roles, size)) for size in sizes))


@inner
def add_exposure(exposure: Exposure, runs: Runs, role: int, facing: int, activity: float) -> None:
    """Put this much activity into a facing segment."""
    by_segment, by_tile = exposure.by_segment[role], exposure.by_tile[role]
    by_block = exposure.by_block[role]
    for run in range(np.uint64(runs.first[role, facing]), np.uint64(runs.end[role, facing])):
        start, change = np.uint64(runs.starts[run]), activity * runs.charges[run]
        by_segment[start] += change
        by_tile[start // np.uint64(TILE)] += change
        by_block[start // np.uint64(TILE * BLOCK)] += change


@inner
def read_exposure(exposure: Exposure, role: int, tiles: Array, found: Array) -> None:
    """For each segment of these tiles, which ascend."""
    by_segment = exposure.by_segment[role]
    block, passed, before_block, running = 0, 0, 0.0, 0.0
    for at in range(len(tiles)):
        tile = tiles[at]
        if tile // BLOCK != block:
            before_block += _sum(exposure.by_block[role, block : tile // BLOCK])
            block = tile // BLOCK
            passed, running = block * BLOCK, before_block
        if tile != passed:
            running += _sum(exposure.by_tile[role, passed:tile])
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
