"""Moves on the weights between features, given the features."""

import math

import numpy as np
from numpy.random import Generator

from spp_core.models.baselines.features import WEIGHT_SPREAD
from spp_core.models.baselines.observed import AxisView, partners_of
from spp_core.models.baselines.odds import fill_odds, moments
from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import kernel
from spp_core.numerics.draws import accept

LONGEST_STEP = 2.0


def update_weights(
    rows: Array, columns: Array, weights: Array, axis: AxisView, sources: Array, rng: Generator
) -> None:
    """One Metropolis step on each weight from the features `sources`, near a Newton step."""
    for source in sources:
        members = np.flatnonzero(rows[:, source])
        odds, links = pair_odds(rows, columns, weights, axis, members)
        _update_line(weights[source], columns, odds, links @ columns, rng)


def pair_odds(
    rows: Array, columns: Array, weights: Array, axis: AxisView, members: Array
) -> tuple[Array, Array]:
    """The odds by column and member row, and each column's links from the members."""
    return _pair_odds(np.exp(weights.T @ rows[members].T), columns, axis, members)


@kernel
def _pair_odds(
    factors: Array, columns: Array, axis: AxisView, members: Array
) -> tuple[Array, Array]:
    odds, links = np.empty((len(columns), len(members))), np.zeros(len(columns))
    for column in range(len(columns)):
        fill_odds(odds[column], columns[column], factors)
    for member, node in enumerate(members):
        for column in partners_of(axis.hidden, node):
            odds[column, member] = 0
        for column in partners_of(axis.links, node):
            links[column] += 1
    return odds, links


@kernel
def _update_line(line: Array, columns: Array, odds: Array, links: Array, rng: Generator) -> None:
    for target in range(len(line)):
        members, weight = np.flatnonzero(columns[:, target]), line[target]
        before, centre, scale = _newton(odds, members, links[target], weight, 0.0)
        noise = rng.logistic()
        step = centre + scale * noise
        after, back, back_scale = _newton(odds, members, links[target], weight, step)
        proposals = _log_logistic((-step - back) / back_scale) - _log_logistic(noise)
        if accept(rng, after - before + proposals + math.log(scale / back_scale)):
            line[target], factor = weight + step, math.exp(step)
            for column in members:
                theirs = odds[column]
                for pair in range(len(theirs)):
                    theirs[pair] *= factor


@kernel
def _newton(
    odds: Array, members: Array, links: float, weight: float, step: float
) -> tuple[float, float, float]:
    """At weight + step: the log posterior, and the centre and scale of a logistic proposal."""
    precision, weight = WEIGHT_SPREAD**-2, weight + step
    normaliser, mean, variance = moments(odds, members, math.exp(step))
    curvature = variance + precision
    centre = min(max((links - mean - precision * weight) / curvature, -LONGEST_STEP), LONGEST_STEP)
    log_posterior = links * step - normaliser - precision * weight**2 / 2
    return log_posterior, centre, 0.6 / math.sqrt(curvature) + abs(centre) / 8


@kernel
def _log_logistic(value: float) -> float:
    return -abs(value) - 2 * math.log1p(math.exp(-abs(value)))
