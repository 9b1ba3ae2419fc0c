"""The prior's constants, and the random draws that the moves share."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import kernel
from spp_core.numerics.draws import pick


class Prior(NamedTuple):
    """Moves work on masses, which are costs over γ: the time line (0, τ] becomes (0, budget]."""

    shape: tuple[int, int]
    theta: float
    expected_patches: float
    """τ A. The paper's inference section has a factor γ here, which its definition lacks."""
    most_patches: int
    budget: float
    """τ / γ."""
    beta: float
    """With γ learned, the budget is Gamma(K + 1, β). Zero where γ is fixed."""


@kernel
def draw_start(size: int, theta: float, rng: Generator) -> int:
    """The first position has weight 1, and every other 1 - θ."""
    point = rng.random() * (theta + (1 - theta) * size)
    return 0 if point < 1 else min(size - 1, 1 + int((point - 1) / (1 - theta)))


@kernel
def draw_box(prior: Prior, rng: Generator) -> Array:
    box = np.empty(4, np.int32)
    for axis, size in enumerate(prior.shape):
        start = draw_start(size, prior.theta, rng)
        end = start + 1
        while end < size and rng.random() < prior.theta:
            end += 1
        box[2 * axis], box[2 * axis + 1] = start, end
    return box


@kernel
def log_total(log_weights: Array) -> float:
    top, total = -np.inf, 0.0
    for weight in log_weights:
        top = max(top, weight)
    for weight in log_weights:
        total += math.exp(weight - top)
    return top + math.log(total)


@kernel
def choose(log_weights: Array, rng: Generator) -> int:
    return pick(rng, np.exp(log_weights - log_total(log_weights)))
