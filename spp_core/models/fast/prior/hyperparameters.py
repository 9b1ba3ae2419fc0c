"""Learn β and with it γ, θ and τ, the activities' α, and the nodes' reciprocities.

Each is drawn from its law given all else: directly where that is a Gamma or a Beta law, and
otherwise by a `walk` on the log-density that stands beside it.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.random import Generator
from scipy.special import betaln

from spp_core.models.fast.likelihood.events import EventCounts
from spp_core.models.fast.prior.patch_prior import masses
from spp_core.models.fast.prior.scales import move_scales
from spp_core.models.fast.variant import Gamma, Hyperpriors, Variant
from spp_core.models.states import PatchState
from spp_core.numerics.arrays import Array, Arrays
from spp_core.numerics.draws import walk
from spp_core.settings import Settings

LEAST_RECIPROCITY = 1e-12


def move_hyperparameters(
    rng: Generator,
    state: PatchState,
    kinds: Array,
    settings: Settings,
    variant: Variant,
    hyper: Hyperpriors,
    counters: Arrays,
) -> PatchState:
    if variant.scaled:
        state = move_scales(rng, state, kinds, variant, hyper)
    elif settings.tau is None:
        state = _theta_and_tau(rng, state, settings, variant, hyper, counters["theta"])
    if settings.gamma is None and not variant.scaled:
        total = masses(state).sum()
        beta = rng.gamma(hyper.beta.shape + len(state.rates), 1 / (hyper.beta.rate + total))
        state = replace(state, beta=beta, gamma=state.tau / (total + rng.exponential(1 / beta)))
    if state.alpha is None:
        return state
    alpha = [
        _alpha(rng, state.alpha[axis], state.activities[axis], hyper.alpha, counters["alpha"])
        for axis in range(1 if variant.folded else 2)
    ]
    return replace(state, alpha=np.array([alpha[0], alpha[-1]]))


def expected_patches(state: PatchState, variant: Variant, hyper: Hyperpriors) -> float:
    """About as many as the hyperparameters were learned from."""
    if variant.scaled and state.kind_counts is not None:
        return float(state.kind_counts.sum()) * (1 + hyper.expected_of_kind.rate)
    theta, shape = state.theta, [len(state.row_order), len(state.column_order)]
    return float(state.tau * np.prod(theta + (1 - theta) * shape))


def move_reciprocity(
    rng: Generator,
    state: PatchState,
    events: EventCounts,
    returns: EventCounts,
    hyper: Hyperpriors,
    counter: Array,
) -> PatchState:
    """The two shapes with the reciprocities integrated out, and then the reciprocities."""
    size = len(state.column_order)
    aimed = np.bincount(events.columns, events.counts * (events.rows != events.columns), size)
    returned = np.bincount(returns.columns, returns.counts, size)
    kept = aimed - returned
    # Nodes with the same two counts share a term.
    width = kept.max() + 1
    outcomes, weights = np.unique(returned * width + kept, return_counts=True)
    yeses, noes = np.divmod(outcomes, width)

    def log_density(yes: float, no: float) -> float:
        evidence = weights @ (betaln(yes + yeses, no + noes) - betaln(yes, no))
        return evidence + _log_gamma(yes, hyper.reciprocity) + _log_gamma(no, hyper.reciprocity)

    assert state.reciprocity_shape is not None
    yes, no = state.reciprocity_shape
    yes = walk(rng, yes, lambda value: log_density(value, no), size, counter, steps=1)
    no = walk(rng, no, lambda value: log_density(yes, value), size, counter, steps=1)
    drawn = rng.beta(yes + returned, no + kept).clip(LEAST_RECIPROCITY, 1 - LEAST_RECIPROCITY)
    return replace(state, reciprocity=drawn, reciprocity_shape=np.array([yes, no]))


def _theta_and_tau(
    rng: Generator,
    state: PatchState,
    settings: Settings,
    variant: Variant,
    hyper: Hyperpriors,
    counter: Array,
) -> PatchState:
    """τA has the hyperprior, so that θ answers for the boxes alone and τ for their number."""
    shape = np.array([len(state.row_order), len(state.column_order)])
    theta = state.theta.copy()
    if settings.theta is None:
        sides = state.boxes.reshape(-1, 2, 2)
        for axes in [[0, 1]] if variant.folded else [[0], [1]]:
            own = sides[:, axes].reshape(-1, 2)
            theta[axes] = _theta(rng, theta[axes[0]], own, shape[axes[0]], counter)
    law = hyper.expected_patches
    expected = rng.gamma(law.shape + len(state.rates), 1 / (law.rate + 1))
    return replace(state, theta=theta, tau=expected / np.prod(theta + (1 - theta) * shape))


def _theta(rng: Generator, theta: float, sides: Array, size: int, counter: Array) -> float:
    steps = int((sides[:, 1] - sides[:, 0] - 1).sum())
    ends = np.count_nonzero(sides[:, 0] > 0) + np.count_nonzero(sides[:, 1] < size)

    def log_density(odds: float) -> float:
        stop = 1 / (1 + odds)
        of_sides = steps * math.log(odds * stop) + ends * math.log(stop)
        return of_sides - len(sides) * math.log1p(stop * (size - 1)) + 2 * math.log(stop)

    odds = walk(rng, theta / (1 - theta), log_density, len(sides), counter)
    return min(odds / (1 + odds), 1 - 1e-12)


def _alpha(rng: Generator, alpha: float, activity: Array, law: Gamma, counter: Array) -> float:
    size, statistic = len(activity), float(np.log(activity).sum() - activity.sum())

    def log_density(value: float) -> float:
        normaliser = size * (value * math.log(value) - math.lgamma(value))
        return normaliser + value * statistic + _log_gamma(value, law)

    return walk(rng, alpha, log_density, size, counter)


def _log_gamma(value: float, law: Gamma) -> float:
    return (law.shape - 1) * math.log(value) - law.rate * value
