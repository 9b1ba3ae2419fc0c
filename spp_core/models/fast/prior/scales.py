"""The default prior: a sum of patching processes, so that patches of all sizes are ordinary.

Scale c has sides of 3 * 4^c nodes on average. At each scale there is a process of rectangles and,
in a shared order, one of squares on the diagonal. Each of these *kinds* learns its own expected
number of patches and its own β. A patch's kind is not stored: it is drawn at the start of a sweep.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from spp_core.models.defaults import area, default_theta
from spp_core.models.fast.prior.patch_prior import NO_LIMIT, PatchPrior, masses
from spp_core.models.fast.variant import Hyperpriors, Variant
from spp_core.models.states import PatchState
from spp_core.numerics.arrays import Array

SHORTEST_SIDE = 3.0
SCALE_STEP = 4.0
LEAST_EXPECTED = 1e-100


def mean_sides(state: PatchState, variant: Variant) -> Array:
    """For each kind."""
    longest = max(len(state.row_order), len(state.column_order))
    count = 1 + max(1, round(math.log(longest / SHORTEST_SIDE, SCALE_STEP)))
    return np.tile(SHORTEST_SIDE * SCALE_STEP ** np.arange(count), 1 + variant.shared)


def with_scales(state: PatchState, variant: Variant) -> PatchState:
    """With first values for each kind's expected number and β."""
    sides = mean_sides(state, variant)
    each = masses(state).mean() if state.n_patches else 1 / state.beta
    counts = np.full(len(sides), 1 + state.n_patches / len(sides))
    return replace(state, kind_counts=counts, kind_beta=np.full(len(sides), 1 / each))


def scaled_prior(state: PatchState, variant: Variant, most: int | None) -> PatchPrior:
    assert state.kind_counts is not None and state.kind_beta is not None
    sides, beta = mean_sides(state, variant), state.kind_beta
    n_scales = len(sides) // (1 + variant.shared)
    stop = np.repeat(1 / sides[:, None], 2, axis=1)
    log_theta, log_end = np.log1p(-stop), np.log(stop)
    log_area = np.log1p(stop * [len(state.row_order) - 1, len(state.column_order) - 1])
    log_theta[n_scales:, 1] = log_end[n_scales:, 1] = log_area[n_scales:, 1] = 0
    log_scale = np.log(state.kind_counts * beta) - log_area.sum(axis=1)
    return PatchPrior(log_theta, log_end, log_scale, beta, n_scales, math.inf, most or NO_LIMIT)


def draw_kinds(rng: Generator, state: PatchState, prior: PatchPrior) -> Array:
    """A Gibbs draw: each kind in proportion to its intensity at the patch."""
    starts, ends = state.boxes[:, ::2], state.boxes[:, 1::2]
    inner_ends = (starts > 0) * 1.0 + (ends < [len(state.row_order), len(state.column_order)])
    weights = (ends - starts - 1) @ prior.log_theta.T + inner_ends @ prior.log_end.T
    weights += prior.log_scale - masses(state)[:, None] * prior.beta
    weights[(state.boxes[:, :2] != state.boxes[:, 2:]).any(axis=1), prior.n_scales :] = -np.inf
    totals = np.exp(weights - weights.max(axis=1, keepdims=True)).cumsum(axis=1)
    return np.asarray((totals <= rng.random((len(totals), 1)) * totals[:, -1:]).sum(axis=1))


def move_scales(
    rng: Generator, state: PatchState, kinds: Array, variant: Variant, hyper: Hyperpriors
) -> PatchState:
    """Conjugate draws, given the number and the summed mass of the patches of each kind."""
    sides, mass = mean_sides(state, variant), masses(state)
    counts, totals = np.bincount(kinds, minlength=len(sides)), np.bincount(kinds, mass, len(sides))
    law = hyper.expected_of_kind
    expected = rng.standard_gamma(law.shape + counts) / (law.rate + 1)
    beta = rng.standard_gamma(hyper.beta.shape + counts) / (hyper.beta.rate * sides + totals)
    state = replace(state, kind_counts=np.maximum(expected, LEAST_EXPECTED), kind_beta=beta)
    return _nearest_single_scale(state, mass.sum())


def _nearest_single_scale(state: PatchState, mass: float) -> PatchState:
    """θ, τ and γ of one process with these patches' mean sides and mass. They only describe."""
    shape, count = (len(state.row_order), len(state.column_order)), state.n_patches + 1
    steps = (state.boxes[:, 1::2] - state.boxes[:, ::2] - 1).sum(axis=0)
    theta = (steps + default_theta(max(shape))) / (steps + count)
    tau = count / math.sqrt(area(shape, theta[0]) * area(shape, theta[1]))
    return replace(state, theta=theta, tau=tau, gamma=tau / (mass + 1))
