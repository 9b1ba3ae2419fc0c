"""Blocks whose link probabilities have a Beta prior, with both of its shapes learned."""

import math

import numpy as np
from numpy.random import Generator
from scipy.special import betaln

from spp_core.models.baselines.observed import Counts
from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import inlined, kernel
from spp_core.numerics.draws import accept

LOG_SHAPE_SPREAD = 2.0
"""The standard deviation of the normal prior on each shape's logarithm."""


def first_shapes(density: float) -> Array:
    return np.array([0.5, 0.5 * min(max((1 - density) / density, 0.1), 10)])


def mean_rates(counts: Counts, shapes: Array) -> Array:
    return (counts.links + shapes[0]) / (counts.links + counts.non_links + shapes.sum())


def update_shapes(counts: Counts, shapes: Array, rng: Generator) -> Array:
    """A random-walk step on each logarithm, with the link probabilities integrated out."""

    def log_posterior(shapes: Array) -> float:
        blocks = betaln(counts.links + shapes[0], counts.non_links + shapes[1]) - betaln(*shapes)
        return float(blocks.sum() - (np.log(shapes) ** 2).sum() / (2 * LOG_SHAPE_SPREAD**2))

    current = log_posterior(shapes)
    for step in np.diag(rng.normal(0, 3 / math.sqrt(counts.links.size + 1), 2)):
        proposed = log_posterior(shapes * np.exp(step))
        if accept(rng, proposed - current):
            shapes, current = shapes * np.exp(step), proposed
    return shapes


@kernel
def choose(log_weights: Array, uniform: float) -> int:
    """An index, with a chance in proportion to its weight. Overwrites the weights."""
    largest, total = log_weights.max(), 0.0
    for index in range(len(log_weights)):
        if log_weights[index] > largest - 40:  # less would be lost in rounding anyway
            total += math.exp(log_weights[index] - largest)
        log_weights[index] = total
    return int(np.searchsorted(log_weights, (1 - uniform) * total))


@kernel
def log_beta(first: float, second: float) -> float:
    return _log_gamma(first) + _log_gamma(second) - _log_gamma(first + second)


@inlined
def _log_gamma(value: float) -> float:
    """Stirling's series where it is right to 1e-11, since it is several times as fast."""
    if value < 16:
        return math.lgamma(value)
    small = 1 / (value * value)
    series = (1 / 12 - small * (1 / 360 - small / 1260)) / value
    return (value - 0.5) * math.log(value) - value + 0.5 * math.log(2 * math.pi) + series
