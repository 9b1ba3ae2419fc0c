"""The prior density of a patch, given the hyperparameters."""

import math
from typing import NamedTuple

import numpy as np

from spp_core.models.states import PatchState
from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import inlined
from spp_core.settings import Settings

Side = tuple[int, int]
"""First segment, and the one after the last."""

NO_LIMIT = 2**62


class PatchPrior(NamedTuple):
    """Patches are a Poisson process. One of a given kind, with rate w and area S, has the intensity

    exp(log_scale) * S * exp(-β w S) * the weights of its two sides,

    with 1 / K! for K of them if γ is learned, or else a budget on their masses. A side of length l
    weighs θ^(l - 1), times 1 - θ for each end that is not at the array's edge.

    The paper's prior has one kind. With `scales`, kind c is a rectangle of scale c, and kind
    `n_scales` + c is a square of that scale, whose second side is its first and weighs 1.
    """

    log_theta: Array
    """[kind, axis]"""
    log_end: Array
    """[kind, axis]"""
    log_scale: Array
    beta: Array
    n_scales: int
    budget: float
    most: int


def single_scale_prior(state: PatchState, settings: Settings) -> PatchPrior:
    theta, tau = state.theta[None], state.tau
    beta = 0.0 if settings.gamma else state.beta
    return PatchPrior(
        log_theta=np.log(theta),
        log_end=np.log1p(-theta),
        log_scale=np.log([settings.gamma or tau * beta]),
        beta=np.array([beta]),
        n_scales=1,
        budget=tau / settings.gamma if settings.gamma else math.inf,
        most=settings.patches or NO_LIMIT,
    )


def masses(state: PatchState) -> Array:
    lengths = (state.boxes[:, 1::2] - state.boxes[:, ::2]).astype(np.float64)
    return np.asarray(state.rates * lengths[:, 0] * lengths[:, 1])


@inlined
def foldings(one: Side, other: Side) -> int:
    """How many boxes fold onto this one, when the starts are sorted and the ends are too."""
    swappable_starts, swappable_ends = one[0] != other[0], one[1] != other[1]
    overlap = max(one[0], other[0]) < min(one[1], other[1])
    if swappable_starts and swappable_ends and overlap:
        return 4
    return 2 if swappable_starts or swappable_ends else 1
