"""The tiles that are offered to a moving node: all that are near, and a few others by chance.

A tile is *near* if it holds a neighbour, or an end of one of the densest runs along a neighbour.
That is where the node's links would be explained best, and it does not depend on where the node is.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from spp_core.models.fast.node_moves.exposure import BUNDLE, TILE, Exposure, Runs
from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import inner
from spp_core.numerics.draws import failures
from spp_core.numerics.elementary import bit_count, log


class Offer(NamedTuple):
    """Scratch for one node at a time."""

    near: Array
    """One bit a tile. Zero between nodes, like the next."""
    drawn: Array
    offered: Array
    """One bit a tile."""
    offered_before: Array
    """For each bundle: how many tiles of earlier bundles are offered."""
    tiles: Array
    """Those offered, ascending."""
    scores: Array
    """For each segment of `tiles`."""
    changes: Array
    """Likewise: of the reward, since the last segment offered. Zero between nodes."""
    exposures: Array
    """[guise, segment of `tiles`]"""

    @staticmethod
    def empty(exposure: Exposure) -> "Offer":
        (n_guises, size), n_bundles = exposure.by_segment.shape, exposure.by_bundle.shape[1]
        near, drawn, offered, before = np.zeros((4, n_bundles), np.uint64)
        by_segment = np.empty(size), np.zeros(size + 1), np.empty((n_guises, size))
        return Offer(near, drawn, offered, before, np.empty(size // TILE, np.int64), *by_segment)


@inner
def mark_near(offer: Offer, runs: Runs, guise: int, facing: int) -> None:
    for at in range(runs.near_offsets[guise, facing], runs.near_offsets[guise, facing + 1]):
        _mark(offer.near, runs.near_tiles[np.uint64(at)])


@inner
def draw_tiles(rng: Generator, offer: Offer, segment: int, chance: float) -> int:
    """List the near tiles, this segment's, and each other by `chance`. Returns their number.

    Each score starts at -log of the chance that its tile is offered.
    """
    n_tiles, count = len(offer.tiles), 0
    _mark(offer.drawn, segment // TILE)
    skipped = failures(rng, chance)
    while skipped < n_tiles:
        _mark(offer.drawn, int(skipped))
        skipped += 1 + failures(rng, chance)
    bonus = -log(chance)
    for bundle in range(len(offer.near)):
        offer.offered[bundle] = word = offer.near[bundle] | offer.drawn[bundle]
        offer.offered_before[bundle] = count
        if word:
            far, offer.near[bundle], offer.drawn[bundle] = ~offer.near[bundle], 0, 0
            while word:
                bit = bit_count(~word & (word - np.uint64(1)))  # the lowest that is set
                word &= word - np.uint64(1)
                offer.tiles[count] = bundle * BUNDLE + np.int64(bit)
                for step in range(TILE):
                    offer.scores[np.uint64(count * TILE + step)] = bonus * (
                        (far >> bit) & np.uint64(1)
                    )
                count += 1
    return count


@inner
def all_tiles(offer: Offer) -> int:
    for tile in range(len(offer.tiles)):
        offer.tiles[tile] = tile
    for segment in range(len(offer.scores)):
        offer.scores[segment] = 0
    return len(offer.tiles)


@inner
def place_from(offered: Array, offered_before: Array, segment: int) -> int:
    """Among the segments offered: the place of this one, or else of the next."""
    one, tile = np.uint64(1), np.uint64(segment) // np.uint64(TILE)
    bundle, bit = tile // np.uint64(BUNDLE), tile % np.uint64(BUNDLE)
    rank = offered_before[bundle] + bit_count(offered[bundle] & ((one << bit) - one))
    inside = (offered[bundle] >> bit) & one
    return rank * np.uint64(TILE) + inside * (np.uint64(segment) % np.uint64(TILE))


@inner
def _mark(bits: Array, tile: int) -> None:
    place = np.uint64(tile)
    bits[place // np.uint64(BUNDLE)] |= np.uint64(1) << (place % np.uint64(BUNDLE))
