"""Random draws that numba's generator lacks, or compiles slowly."""

import math

import numpy as np
from numpy.random import Generator

from spp_core.arrays import Array
from spp_core.compiled import inlined, kernel
from spp_core.numerics.elementary import exp

_QUICK_TERMS = 10


@inlined
def below(rng: Generator, count: int) -> int:
    return int(rng.random() * count)


@inlined
def accept(rng: Generator, log_ratio: float) -> bool:
    """The Metropolis-Hastings decision."""
    return rng.random() < math.exp(min(log_ratio, 0.0))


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


@kernel
def positive_poisson(rng: Generator, means: Array) -> Array:
    """Poisson counts, given that none is zero."""
    uniforms, counts = np.empty(len(means)), np.empty(len(means), np.int64)
    for at in range(len(means)):
        uniforms[at] = rng.random()
    # The first terms of the inversion, without branches: they settle nearly every count.
    for at in range(len(means)):
        term = exp(-means[at])
        left, count = uniforms[at] * (1 - term), 1
        for events in range(1, _QUICK_TERMS + 1):
            term *= means[at] * (1 / events)
            left -= term
            count += left > 1e-15  # not 0, which rounding alone could pass
        counts[at] = count
    for at in range(len(means)):
        if counts[at] > _QUICK_TERMS:
            counts[at] = _poisson_tail(rng, means[at])
    return counts


@kernel
def _poisson_tail(rng: Generator, mean: float) -> int:
    """A Poisson count, given that it is above `_QUICK_TERMS`."""
    while mean > _QUICK_TERMS:
        count = rng.poisson(mean)
        if count > _QUICK_TERMS:
            return count
    # The terms fall faster than a geometric series: walk along that, and thin it.
    count, ratio = _QUICK_TERMS + 1, mean / (_QUICK_TERMS + 2)
    while True:
        uniform = rng.random()
        if uniform >= ratio:
            return count
        count = count + 1 if uniform < mean / (count + 1) else _QUICK_TERMS + 1


@kernel
def binomial(rng: Generator, trials: int, chance: float) -> int:
    if trials > 16:
        return rng.binomial(trials, min(chance, 1.0))
    successes = 0
    for _ in range(trials):
        successes += rng.random() < chance
    return successes
