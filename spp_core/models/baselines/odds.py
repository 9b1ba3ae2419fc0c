"""The logistic likelihood in terms of odds.

A change of a feature or a weight multiplies odds, and Σ log(1 + odds) is the logarithm of a
product. So the inner loops need neither exp nor log, and vectorise.
"""

import math

import numpy as np

from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import inlined, kernel

CHUNK = 512


@kernel
def log_normaliser(odds: Array, factors: Array) -> float:
    """Σ log(1 + odds × factor). Hidden pairs have odds 0."""
    total = 0.0
    for start in range(0, len(odds), CHUNK):
        some, theirs, product = odds[start : start + CHUNK], factors[start : start + CHUNK], 1.0
        for pair in range(len(some)):
            product *= 1 + some[pair] * theirs[pair]
        if product < math.inf:
            total += math.log(product)
        else:
            for pair in range(len(some)):
                total += math.log1p(some[pair] * theirs[pair])
    return total


@kernel
def moments(odds: Array, lines: Array, factor: float) -> tuple[float, float, float]:
    """Over some lines: Σ log(1 + odds × factor), and the mean and variance of the link count."""
    total, carried, mean, variance = 0.0, 1.0, 0.0, 0.0
    for line in lines:
        some, product = odds[line], 1.0
        for pair in range(len(some)):
            both = 1 + some[pair] * factor
            chance = 1 - 1 / both
            product, mean, variance = (
                product * both,
                mean + chance,
                variance + chance * (1 - chance),
            )
        if product == math.inf:
            total += log_normaliser(some, np.full(len(some), factor))
        elif product > 1e100 or carried > 1e200:
            total += math.log(product) + math.log(carried)
            carried = 1.0
        else:
            carried *= product
    return total + math.log(carried), mean, variance


@inlined
def multiply(odds: Array, factors: Array) -> None:
    for pair in range(len(odds)):
        odds[pair] *= factors[pair]


@kernel
def fill_odds(odds: Array, features: Array, factors: Array) -> None:
    """The product of the features' rows of `factors`. Every node has feature 0."""
    for pair in range(len(odds)):
        odds[pair] = factors[0, pair]
    for feature in range(1, len(features)):
        if features[feature]:
            multiply(odds, factors[feature])
