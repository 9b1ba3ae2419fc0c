"""Random draws that numba's generator lacks, or compiles slowly."""

import math

from numpy.random import Generator

from spp_core.arrays import Array
from spp_core.compiled import inlined, kernel


@inlined
def below(rng: Generator, count: int) -> int:
    return int(rng.random() * count)


@inlined
def accept(rng: Generator, log_ratio: float) -> bool:
    """The Metropolis-Hastings decision."""
    return log_ratio >= 0 or rng.random() < math.exp(log_ratio)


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
def positive_poisson(rng: Generator, mean: float) -> int:
    """A Poisson count, given that it is not zero."""
    if mean > 20:
        count = 0
        while count == 0:
            count = rng.poisson(mean)
        return count
    uniform = rng.random()
    if uniform < 1 - mean / 2:  # a lower bound on the chance of 1, which spares the exponential
        return 1
    count, term, left = 1, mean, uniform * math.expm1(mean)
    while left > term > 0:
        left -= term
        count += 1
        term *= mean / count
    return count


@inlined
def poisson(rng: Generator, mean: float) -> int:
    """Quick where the mean is tiny, as it is for most pairs of a network."""
    uniform = rng.random()
    if uniform > mean or uniform > -math.expm1(-mean):
        return 0
    return positive_poisson(rng, mean)


@kernel
def binomial(rng: Generator, trials: int, chance: float) -> int:
    if trials > 16:
        return rng.binomial(trials, min(chance, 1.0))
    successes = 0
    for _ in range(trials):
        successes += rng.random() < chance
    return successes
