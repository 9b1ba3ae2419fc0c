"""How a pair's intensity enters the likelihood: count * reward(x) - exposure * charge(x).

For Poisson counts the reward is log x and the charge is x. For the paper's link, with count and
exposure the numbers of links and of pairs, they are the log-odds and -log(1 - tanh(x / 2)).
"""

import numpy as np

from spp_core.numerics.arrays import Array
from spp_core.numerics.draws import any_event


def rewards(tanh: bool, x: Array) -> Array:
    return np.asarray(x + np.log(-np.expm1(-x) / 2) if tanh else np.log(x))


def charges(tanh: bool, x: Array) -> Array:
    return x + np.log1p(np.expm1(-x) / 2) if tanh else x


def link_probability(tanh: bool, means: Array) -> Array:
    return np.tanh(means / 2) if tanh else any_event(means)
