"""How a pair's intensity enters the likelihood: count * reward(x) - exposure * charge(x).

For Poisson counts the reward is log x and the charge is x. For the paper's link, with count and
exposure the numbers of links and of pairs, they are the log-odds and -log(1 - tanh(x / 2)).
"""

import numpy as np

from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import kernel
from spp_core.numerics.elementary import exp

_SMALL = 0.01
"""Below it, the difference would lose more digits than the series."""


def rewards(tanh: bool, x: Array) -> Array:
    return np.asarray(x + np.log(-np.expm1(-x) / 2) if tanh else np.log(x))


def charges(tanh: bool, x: Array) -> Array:
    return x + np.log1p(np.expm1(-x) / 2) if tanh else x


def link_probability(tanh: bool, means: Array) -> Array:
    return np.tanh(means / 2) if tanh else any_event(means)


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
