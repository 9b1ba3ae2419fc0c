"""Random draws that numba's generator lacks, or compiles slowly."""

import math
from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import inlined, inner, kernel
from spp_core.numerics.elementary import exp

NEVER = -1e100  # a log-weight of zero that can still be subtracted from itself
_QUICK_TERMS = 6
_LARGEST_INVERTED_MEAN = 20.0
_SMALL = 0.01
"""Below it, 1 - exp(-x) would lose more digits than its series."""


@inlined
def below(rng: Generator, count: int) -> int:
    return int(rng.random() * count)


@inlined
def accept(rng: Generator, log_ratio: float) -> bool:
    """The Metropolis-Hastings decision."""
    return rng.random() < math.exp(min(log_ratio, 0.0))


@inlined
def record(counter: Array, accepted: int, proposed: int) -> None:
    """Add to a move's counter, from which its acceptance rate is taken."""
    counter[0] += accepted
    counter[1] += proposed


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


@inner
def draw_interval(
    rng: Generator, starts: Array, ends: Array, room: Array
) -> tuple[int, int, float]:
    """first <= last, with weight exp(starts[first] + ends[last]); and the log of their total."""
    size = len(starts)
    # A running log-sum, kept as peak + log(sum) so that the exponentials vectorise.
    peaks, kept, added, weights = room[0, :size], room[1, :size], room[2, :size], room[3, :size]
    peak, top = NEVER, -math.inf
    for at in range(size):
        added[at] = starts[at] - peak
        peaks[at] = peak = starts[at] if starts[at] > peak else peak
        top = peak + ends[at] if peak + ends[at] > top else top
    for at in range(size):
        shrink = exp(-abs(added[at]))
        kept[at], added[at] = (shrink, 1.0) if added[at] > 0 else (1.0, shrink)
    for at in range(size):
        weights[at] = exp(-abs(peaks[at] + ends[at] - top))
    running, total = 0.0, 0.0
    for at in range(size):
        running = running * kept[at] + added[at]
        weights[at] *= running
        total += weights[at]
    last = pick(rng, weights)
    peak = peaks[last]
    for at in range(last + 1):
        weights[at] = exp(starts[at] - peak)
    return pick(rng, weights[: last + 1]), last, top + math.log(total)


def walk(
    rng: Generator,
    value: float,
    log_density: Callable[[float], float],
    terms: int,
    counter: Array,
    steps: int = 5,
) -> float:
    """A random walk on the log of a positive value, with steps scaled to the terms that inform it.

    Acceptance: the ratio of the density, times the new value over the old.
    """
    current = log_density(value)
    for step in (rng.standard_normal(steps) * 3 / math.sqrt(2 + terms)).tolist():
        proposed = log_density(value * math.exp(step))
        if -rng.standard_exponential() < proposed - current + step:
            value, current = value * math.exp(step), proposed
            counter[0] += 1
    counter[1] += steps
    return value


def any_event(means: Array) -> Array:
    """1 - exp(-means), in half the time of NumPy's `expm1`."""
    chances = np.empty(means.shape)
    _fill_chances(np.ravel(means), chances.ravel())
    return chances


@kernel
def _fill_chances(means: Array, chances: Array) -> None:
    for at in range(len(means)):
        x = means[at]
        series = x * (1 - x * (1 / 2 - x * (1 / 6 - x * (1 / 24 - x * (1 / 120)))))
        chances[at] = series if x < _SMALL else 1 - exp(-x)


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
