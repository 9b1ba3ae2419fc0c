"""The cost step ("Sample m_k" in the paper), and a step for γ, which the paper keeps fixed."""

import math

import numpy as np
from numpy.random import Generator

from spp_core.models.paper.likelihood import (
    cells_of,
    empty_tally,
    grid_without,
    log_likelihood,
    move_tally,
    tallied_log_likelihood,
)
from spp_core.models.paper.matrix import Matrix
from spp_core.models.paper.prior import Prior
from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import kernel
from spp_core.numerics.draws import accept, record

SCALE_STEPS = (1.0, 0.1, 0.01)


@kernel
def update_costs(matrix: Matrix, prior: Prior, boxes: Array, masses: Array, rng: Generator) -> None:
    """Propose each cost from Exp(A), cut off at what the others leave of τ. In place."""
    decay = prior.expected_patches / prior.budget
    for patch, box in enumerate(boxes):
        old = masses[patch]
        room = old + max(prior.budget - masses.sum(), 0.0)
        new = -math.log1p(rng.random() * math.expm1(-decay * room)) / decay
        grid = grid_without(matrix, boxes, masses, patch)
        tally = empty_tally(grid)
        move_tally(matrix, grid, tally, box)
        gain = tallied_log_likelihood(grid, tally, new / cells_of(box))
        gain -= tallied_log_likelihood(grid, tally, old / cells_of(box))
        if accept(rng, gain + decay * (new - old)):
            masses[patch] = new


def update_budget(
    matrix: Matrix, prior: Prior, boxes: Array, masses: Array, rng: Generator, counter: Array
) -> float:
    """Draw the unspent mass from Exp(β), then walk on log γ with the costs held.

    Returns the budget τ / γ, and scales the masses in place.
    """
    budget = masses.sum() + rng.exponential(1 / prior.beta)
    whole = np.array([0, prior.shape[0], 0, prior.shape[1]], np.int32)
    current = log_likelihood(matrix, boxes, masses, whole)
    for size in SCALE_STEPS:
        step = size * rng.normal()
        factor = math.exp(step)
        proposed = log_likelihood(matrix, boxes, masses * factor, whole)
        log_prior = (len(masses) + 1) * step - prior.beta * budget * (factor - 1)
        accepted = accept(rng, proposed - current + log_prior)
        record(counter, accepted, 1)
        if accepted:
            masses *= factor
            budget, current = budget * factor, proposed
    return float(budget)
