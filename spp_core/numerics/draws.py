"""Random draws that numba's generator lacks, or compiles slowly."""

import math

import numpy as np
from numpy.random import Generator

from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import inlined, kernel
from spp_core.numerics.elementary import exp

_QUICK_TERMS = 6
_LARGEST_INVERTED_MEAN = 20.0


@inlined
def below(rng: Generator, count: int) -> int:
    return int(rng.random() * count)


@inlined
def accept(rng: Generator, log_ratio: float) -> bool:
    """The Metropolis-Hastings decision."""
    return rng.random() < math.exp(min(log_ratio, 0.0))


@inlined
def failures(rng: Generator, chance: float) -> float:
    """Before the first success. A float, since it can be too large for an integer."""
    return np.floor(math.log(1 - rng.random()) / math.log1p(-chance))


@kernel
def pick(rng: Generator, weights: Array) -> int:
    """An index, in proportion to weights that are not all zero."""
    total = 0.0
    for index in range(len(weights)):
        total += weights[index]
    left, last = rng.random() * total, 0
    for index in range(len(weights)):
        if weights[index] > 0:
            left, last = left - weights[index], index
            if left < 0:
                break
    return last


def positive_poisson(rng: Generator, means: Array) -> Array:
    """Poisson counts, given that none is zero."""
    counts, uniforms = np.empty(len(means), np.int64), rng.random(len(means))
    if _invert(means, uniforms, counts):
        # The first event of a unit of time, and then those in the time that is left.
        large = np.flatnonzero(means > _LARGEST_INVERTED_MEAN)
        first = -np.log1p(uniforms[large] * np.expm1(-means[large]))
        counts[large] = 1 + rng.poisson(np.maximum(means[large] - first, 0))
    return counts


@kernel
def _invert(means: Array, uniforms: Array, counts: Array) -> bool:
    """Returns whether any mean was too large for it."""
    # The first terms, without branches: they settle nearly every count.
    for at in range(len(means)):
        term = exp(-means[at])
        left, count = uniforms[at] * (1 - term), 1
        for events in range(1, _QUICK_TERMS + 1):
            term *= means[at] * (1 / events)
            left -= term
            count += left > 1e-15  # not 0, which rounding alone could pass
        counts[at] = count
    any_large = False
    for at in range(len(means)):
        if means[at] > _LARGEST_INVERTED_MEAN:
            any_large = True
        elif counts[at] > _QUICK_TERMS:
            term, count = math.exp(-means[at]), 0
            left = uniforms[at] * (1 - term)
            while left > 1e-15 and term > 1e-18:
                count += 1
                term *= means[at] / count
                left -= term
            counts[at] = count
    return any_large
