"""Matrix tile analysis: tiles that need not be contiguous and never share a cell."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from spp_core.models.baselines.baseline import BoxedBaseline, pattern_groups
from spp_core.models.baselines.grouping import first_groups
from spp_core.models.baselines.observed import AxisView, Lists, partners_of
from spp_core.models.states import MtaState
from spp_core.numerics.arrays import Array, Arrays
from spp_core.numerics.compiled import inlined, kernel

TILES = 16
PASSES = 4


class Tiling(NamedTuple):
    members: tuple[Array, Array]
    """For each axis: whether a node is in a tile."""
    rates: Array
    """Each tile's link probability, and last the background's."""
    log_posterior: float


class Mta(BoxedBaseline):
    """Iterated conditional modes stop at a local optimum within a few passes.

    So each sweep also replaces a tile, climbs again, and keeps the better of the two tilings.
    """

    def start(self, rng: Generator) -> MtaState:
        rows, columns = first_groups(self.observed, rng, 10)
        links, non_links = self.observed.count_blocks(rows, columns)
        rates = (links + 0.5) / (links + non_links + 1)
        gains = links * np.log(rates / self.observed.density) + non_links * np.log(
            (1 - rates) / (1 - self.observed.density)
        )
        best = np.argsort(-gains, axis=None, kind="stable")[:TILES]
        members = np.zeros((len(columns), TILES), dtype=bool)
        members[:, : len(best)] = columns[:, None] == best % links.shape[1]
        first_rates = np.full(TILES + 1, self.observed.density)
        first_rates[: len(best)] = rates.flat[best]
        return self._state_of(self.climb(0, members, first_rates, 4 * PASSES))

    def sweep(
        self, state: MtaState, rng: Generator, warming: float | None
    ) -> tuple[MtaState, Arrays]:
        members = state.row_members, state.column_members
        rates, axis = state.tile_rates, int(rng.integers(2))
        kept = self.climb(axis, members[1 - axis], rates, 1)
        others, rates = kept.members[1 - axis].copy(), kept.rates.copy()
        tile = int(TILES * rng.random() ** 0.5)  # weak tiles stand last
        others[:, tile], rates[tile] = self._seed(axis, kept, rng)
        rival = self.climb(axis, others, rates, PASSES)
        return self._state_of(max(kept, rival, key=lambda tiling: tiling.log_posterior)), {}

    def climb(self, axis: int, others: Array, rates: Array, passes: int) -> Tiling:
        """Set the nodes of one axis and then the rates to their modes; axes alternate."""
        members = {1 - axis: others}
        for side in (axis, 1 - axis) * passes:
            members[side], inside = _best_tiles(self.observed.axes[side], members[1 - side], rates)
            totals = self.observed.links.size, self.observed.n_pairs - self.observed.links.size
            # Half a link and half a non-link a tile keep the rates away from 0 and 1.
            links, non_links = np.column_stack([inside, totals - inside.sum(axis=1)]) + 0.5
            rates = links / (links + non_links)
        log_posterior = float(links @ np.log(rates) + non_links @ np.log1p(-rates))
        return Tiling((members[0], members[1]), rates, log_posterior)

    def _seed(self, axis: int, tiling: Tiling, rng: Generator) -> tuple[Array, float]:
        """One side of a new tile, and its rate: a node's partners, or another tile's side."""
        node = int(rng.integers(self.observed.shape[axis]))
        if rng.random() < 0.5:
            twin = rng.integers(TILES)
            odds = tiling.rates[twin] / (1 - tiling.rates[twin]) * np.exp(rng.normal())
            return tiling.members[1 - axis][:, twin], odds / (1 + odds)
        side = np.zeros(self.observed.shape[1 - axis], dtype=bool)
        side[partners_of(self.observed.axes[axis].links, node)] = True
        side &= ~tiling.members[1 - axis][:, tiling.members[axis][node]].any(axis=1)
        return side, float(self.observed.density ** rng.uniform(0.2, 0.7))

    def _state_of(self, tiling: Tiling) -> MtaState:
        rates, background = tiling.rates[:-1], tiling.rates[-1]
        areas = tiling.members[0].sum(axis=0) * tiling.members[1].sum(axis=0)
        divergence = rates * np.log(rates / background)
        divergence += (1 - rates) * np.log((1 - rates) / (1 - background))
        ranked = np.argsort(-areas * divergence, kind="stable")
        members = [np.ascontiguousarray(side[:, ranked]) for side in tiling.members]
        orders = [np.argsort(pattern_groups(side), kind="stable") for side in members]
        boxes, tiles = _boxes(members[0][orders[0]], members[1][orders[1]])
        return MtaState(
            row_order=orders[0].astype(np.int32),
            column_order=orders[1].astype(np.int32),
            boxes=boxes,
            rates=rates[ranked][tiles],
            n_patches=int(np.count_nonzero(areas)),
            row_members=members[0],
            column_members=members[1],
            tile_rates=np.append(rates[ranked], background),
            background=float(background),
            tiles=tiles,
        )


def _boxes(rows: Array, columns: Array) -> tuple[Array, Array]:
    """Each run of a tile's rows crossed with each run of its columns, and whose tile it is."""
    (row_tiles, row_runs), (column_tiles, column_runs) = _runs(rows), _runs(columns)
    first, second = np.nonzero(row_tiles[:, None] == column_tiles)
    boxes = np.hstack([row_runs[first], column_runs[second]])
    return boxes.astype(np.int32), row_tiles[first].astype(np.int8)


def _runs(members: Array) -> tuple[Array, Array]:
    tiles, edges = np.nonzero(np.diff(members.T, prepend=False, append=False))
    return tiles[::2], edges.reshape(-1, 2)


@kernel
def _best_tiles(axis: AxisView, others: Array, rates: Array) -> tuple[Array, Array]:
    """Each node's best set of tiles that do not clash; then each tile's links and non-links."""
    table, sizes = others.astype(np.int32), np.zeros(TILES, np.int32)
    clashes = np.zeros(TILES, np.int64)
    for other in range(len(others)):
        held = 0
        for tile in range(TILES):
            held |= table[other, tile] << tile
        for tile in range(TILES):
            sizes[tile] += table[other, tile]
            clashes[tile] |= held * table[other, tile]
    of_link = np.log(rates / rates[TILES])
    of_non_link = np.log((1 - rates) / (1 - rates[TILES]))
    links, hidden = _count(axis.links, table), _count(axis.hidden, table)
    members, inside = np.zeros(links.shape, np.bool_), np.zeros((2, TILES))
    gains, stack = np.empty(TILES), np.empty((TILES + 1, 3))
    for node in range(len(members)):
        for tile in range(TILES):
            non_links = sizes[tile] - links[node, tile] - hidden[node, tile]
            gains[tile] = links[node, tile] * of_link[tile] + non_links * of_non_link[tile]
        chosen = best_set(gains, clashes, stack)
        for tile in range(TILES):
            if chosen >> tile & 1:
                members[node, tile] = True
                inside[0, tile] += links[node, tile]
                inside[1, tile] += sizes[tile] - links[node, tile] - hidden[node, tile]
    return members, inside


@kernel
def _count(lists: Lists, table: Array) -> Array:
    counts = np.zeros((len(lists.starts) - 1, TILES), np.int32)
    for node in range(len(counts)):
        for partner in partners_of(lists, node):
            for tile in range(table.shape[1]):
                counts[node, tile] += table[partner, tile]
    return counts


@inlined
def best_set(gains: Array, clashes: Array, stack: Array) -> int:
    """The bits of the tiles with the largest total gain, of which no two clash."""
    best, best_gain, open_tiles = 0, 0.0, 0
    for tile in range(TILES):
        open_tiles |= int(gains[tile] > 0) << tile
    stack[0, 0], stack[0, 1], stack[0, 2], depth = 0, open_tiles, 0.0, 1
    while depth:
        depth -= 1
        chosen, open_tiles, gain = int(stack[depth, 0]), int(stack[depth, 1]), stack[depth, 2]
        for tile in range(TILES):
            if open_tiles >> tile & 1:
                open_tiles ^= 1 << tile
                if open_tiles & clashes[tile]:  # leaving it out may be better: try that later
                    stack[depth, 0], stack[depth, 1], stack[depth, 2] = chosen, open_tiles, gain
                    depth += 1
                chosen, gain = chosen | 1 << tile, gain + gains[tile]
                open_tiles &= ~clashes[tile]
        if gain > best_gain:
            best, best_gain = chosen, gain
    return best
