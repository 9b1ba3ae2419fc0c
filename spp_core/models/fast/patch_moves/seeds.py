"""The seed of a new patch: one side, a scale and a rate."""

import math
from typing import NamedTuple

from numpy.random import Generator

from spp_core.models.fast.patch_moves.grid import Grid
from spp_core.models.fast.patch_moves.patches import Patch, Patches, length
from spp_core.models.fast.patch_moves.windows import Reach
from spp_core.models.fast.prior.scales import SCALE_STEP, SHORTEST_SIDE
from spp_core.numerics.compiled import inner
from spp_core.numerics.draws import below


class Seeding(NamedTuple):
    density: float
    """Events a pair, over the whole network."""
    longest: int
    """In segments. Short seeds cost little, so their tries can grow with the patches."""
    reach: Reach


@inner
def draw_seed(
    rng: Generator, grid: Grid, patches: Patches, n_scales: int, seeding: Seeding, axis: int
) -> Patch:
    """Its side on `axis` is still to be drawn. The other has a log-uniform number of segments."""
    n_segments = grid.n_segments[1 - axis]
    longest = min(seeding.longest, n_segments)
    span = min(int(math.exp(rng.random() * math.log(longest + 1))), longest)
    start = below(rng, n_segments - span + 1)
    across = start, start + span
    nodes = length(grid.cuts, 1 - axis, across)
    lowest, count = _likely_scales(nodes, n_scales)
    centre, spread = _log_rate_law(seeding.density, nodes / grid.cuts[1 - axis, n_segments])
    uniform = min(max(rng.random(), 1e-15), 1 - 1e-15)
    rate = math.exp(centre + spread * math.log(uniform / (1 - uniform)))
    patches.size[1] += 1
    return Patch((across, across), rate, lowest + below(rng, count), patches.size[1] - 1)


@inner
def log_density_of_seed(
    grid: Grid, n_scales: int, seeding: Seeding, patch: Patch, axis: int
) -> float:
    n_segments, across = grid.n_segments[1 - axis], patch.sides[1 - axis]
    longest, span = min(seeding.longest, n_segments), across[1] - across[0]
    nodes = length(grid.cuts, 1 - axis, across)
    lowest, count = _likely_scales(nodes, n_scales)
    if span > longest or not lowest <= patch.kind % n_scales < lowest + count:
        return -math.inf
    of_side = math.log(1 + 1 / span) / math.log(longest + 1) / (n_segments - span + 1)
    centre, spread = _log_rate_law(seeding.density, nodes / grid.cuts[1 - axis, n_segments])
    z = abs(math.log(patch.rate) - centre) / spread
    return math.log(of_side / (count * spread * patch.rate)) - z - 2 * math.log1p(math.exp(-z))


@inner
def _likely_scales(nodes: int, n_scales: int) -> tuple[int, int]:
    """The first of the scales that suit a side of this length, and their number."""
    lowest = int(math.log(max(nodes / SHORTEST_SIDE, 1.0)) / math.log(SCALE_STEP))
    lowest = max(min(lowest, n_scales - 2), 0)
    return lowest, min(3, n_scales - lowest)


@inner
def _log_rate_law(density: float, share: float) -> tuple[float, float]:
    """A logistic law's centre and spread. Narrow patches must be denser to be worth having."""
    return math.log(density) - 0.6 * math.log(share), 0.6 - 0.05 * math.log(share)
