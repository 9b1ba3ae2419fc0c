"""Counts with heavy tails: each event adds a logarithmic number to its pair's count.

With odds φ, p = φ / (1 + φ) and L = log(1 + φ), an event adds s with probability p^s / (s L). A
pair whose events have the mean μ then has a negative binomial count, of shape μ / L. So a count of
300 speaks for a few events more than a count of 3, and not for a hundred times as many. As φ goes
to 0, counts are Poisson. A state without a φ has Poisson counts.
"""

import math

import numpy as np
from numpy.random import Generator
from scipy.special import gammaln

from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import kernel
from spp_core.numerics.draws import failures, walk

MOST_EVENTS_A_LINK = 50
"""On average. Drawing more would take long, and tell the patches nothing new."""


def first_burst(counts: Array) -> float:
    return max(2 * (_mean(counts) - 1), 0.1)


def mean_size(burst: float | None) -> float:
    """What one event adds, on average."""
    return 1.0 if burst is None else float(burst / np.log1p(burst))


def log_likelihood_of_counts(counts: Array, means: Array, burst: float | None) -> float:
    """Without each pair's factor exp(-μ)."""
    if burst is None:
        return float((counts * np.log(means) - gammaln(counts + 1)).sum())
    shapes = means / np.log1p(burst)
    terms = gammaln(counts + shapes) - gammaln(shapes) - gammaln(counts + 1)
    return float(terms.sum() - counts.sum() * np.log1p(1 / burst))


def events_behind(rng: Generator, counts: Array, means: Array, burst: float) -> Array:
    events = np.ones(len(counts), np.int64)
    _count_tables(rng, counts, means / np.log1p(burst), events)
    return events


def move_burst(rng: Generator, burst: float, counts: Array, events: int, counter: Array) -> float:
    """Target: p^(all counts) / L^(all their events), and p is uniform. A walk on log φ."""
    total, least = float(counts.sum()), _mean(counts) / MOST_EVENTS_A_LINK - 1

    def log_density(odds: float) -> float:
        if odds < least:
            return -math.inf
        log_size = math.log1p(odds)
        return -total * math.log1p(1 / odds) - events * math.log(log_size) - 2 * log_size

    return walk(rng, burst, log_density, len(counts) // 4, counter)


def _mean(counts: Array) -> float:
    return float(counts.sum()) / max(len(counts), 1)


@kernel
def _count_tables(rng: Generator, counts: Array, shapes: Array, events: Array) -> None:
    """Given its count, a pair's unit n (from 0) begins an event with chance shape / (shape + n)."""
    for pair in range(len(counts)):
        unit, shape = 1.0, shapes[pair]
        while unit < counts[pair]:
            # Skip ahead at the present chance, which only falls, and thin to the true one.
            later = unit + failures(rng, shape / (shape + unit))
            if later < counts[pair] and rng.random() * (shape + later) < shape + unit:
                events[pair] += 1
            unit = later + 1
