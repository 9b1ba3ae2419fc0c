"""Birth and death. A birth proposes one side and a rate; the other side is drawn to fit the data.

Target. A patch's is that of `sides`; K patches share a factor 1 / K!.

Proposal. A birth draws a *seed* (one side, a scale and a rate) and a window, with the density q,
and a mix from its prior. Then `propose_side` draws the other side, from weights whose total is Z.
A death picks one of the K patches.

Acceptance. For a birth, Z * S * foldings / (q * (K + 1)); for a death, the inverse of the birth
that would undo it. With a fixed γ the factor K + 1 is absent: the K masses are then uniform on a
simplex, whose density K! / budget^K cancels the 1 / K!.
"""

import math

from numpy.random import Generator

from spp_core.models.fast.patch_moves.grid import Grid
from spp_core.models.fast.patch_moves.patches import Counters, Patches, lay, patch_at, remove, store
from spp_core.models.fast.patch_moves.seeds import Seeding, draw_seed, log_density_of_seed
from spp_core.models.fast.patch_moves.sides import log_rest, propose_side
from spp_core.models.fast.patch_moves.windows import (
    log_chance_of_birth,
    window_around,
    window_for_birth,
)
from spp_core.models.fast.prior.patch_prior import PatchPrior
from spp_core.numerics.compiled import inner
from spp_core.numerics.draws import accept, below, record


@inner
def births_and_deaths(
    rng: Generator,
    grid: Grid,
    patches: Patches,
    prior: PatchPrior,
    seeding: Seeding,
    tries: int,
    counters: Counters,
) -> None:
    for _ in range(tries):
        size, axis, is_birth = patches.size[0], below(rng, 2), rng.random() < 0.5
        if size == (prior.most if is_birth else 0):
            continue
        record(counters.births, 0, is_birth)
        record(counters.deaths, 0, not is_birth)
        index = size if is_birth else below(rng, size)
        if is_birth:
            patch = draw_seed(rng, grid, patches, prior.n_scales, seeding, axis)
            window = window_for_birth(rng, grid, seeding.reach, axis, patch.sides[1 - axis])
        else:
            patch = patch_at(patches, index)
            across, side = patch.sides[1 - axis], patch.sides[axis]
            window = window_around(rng, grid, seeding.reach, axis, across, side)
        log_seed = log_density_of_seed(grid, prior.n_scales, seeding, patch, axis)
        if log_seed == -math.inf or window.firsts[0] != window.lasts[0]:
            continue  # no birth of this sort could give this patch back
        log_seed += log_chance_of_birth(grid, axis, patch.sides[1 - axis], window.firsts)
        if not is_birth:
            lay(grid, patches, patch, -1)
        proposed, log_total = propose_side(rng, grid, prior, patch, axis, window)
        patch = proposed if is_birth else patch
        log_ratio = log_total + log_rest(grid, patches, prior.budget, patch) - log_seed
        if prior.budget == math.inf:
            log_ratio -= math.log(size + is_birth)
        if accept(rng, log_ratio if is_birth else -log_ratio) == is_birth:
            lay(grid, patches, patch, 1)
            store(patches, index, patch)
            patches.size[0] += is_birth
            record(counters.births, is_birth, 0)
        elif not is_birth:
            remove(patches, index)
            record(counters.deaths, 1, 0)
