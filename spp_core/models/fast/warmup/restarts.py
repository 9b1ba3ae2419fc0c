"""In warm-up, start a rival from a better order, and keep whichever describes the data better."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from spp_core.data.masked import Data
from spp_core.models.fast.likelihood.layout import layout_of
from spp_core.models.fast.variant import Variant
from spp_core.models.fast.warmup.reordering import reordered
from spp_core.models.states import PatchState

RESTART_AFTER = (8, 12, 16)
EVEN_RESTART_AFTER = 12
"""Activities that start from the degrees can soak up what patches should explain."""
EVEN_ALPHA = 100.0
SWEEPS_TO_CATCH_UP = 6
MOST_NODES, MOST_PATCHES = 5000, 600
"""A larger fit cannot regain its patches so quickly."""
PATCH_PRICE = 12.0
"""About what the prior charges for a patch, in nats."""


def restarts(state: PatchState, data: Data, done: int, warmup: int) -> bool:
    small = max(data.shape) <= MOST_NODES and state.n_patches <= MOST_PATCHES
    return done in RESTART_AFTER and 3 * done <= warmup and small


def rival_of(
    state: PatchState, variant: Variant, done: int, step: Callable[[PatchState], PatchState]
) -> PatchState:
    even = variant.corrected and done == EVEN_RESTART_AFTER
    if even:
        rows, columns = map(np.ones_like, state.activities)
        alpha = np.full(2, EVEN_ALPHA)
        state = replace(state, row_activity=rows, column_activity=columns, alpha=alpha)
    # The first order still comes from patches that leaned on the activities.
    for _ in range(2 if even else 1):
        state = reordered(state, layout_of(state, variant), variant)
        for _ in range(SWEEPS_TO_CATCH_UP):
            state = step(state)
    return state


def price(state: PatchState, data: Data, variant: Variant) -> float:
    """Roughly the nats that it takes to state the patches and the activities."""
    total = PATCH_PRICE * state.n_patches
    if state.alpha is not None:
        axes = zip(data.links, data.shape, strict=True)
        degrees = [np.bincount(ends, minlength=size) for ends, size in axes]
        if data.kind == "undirected":
            degrees = [degrees[0] + degrees[1]] * (1 if variant.folded else 2)
        for degree, alpha in zip(degrees, state.alpha, strict=False):
            total += np.log1p(degree / alpha).sum() / 2
    return float(total)
