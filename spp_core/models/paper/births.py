"""Birth and death of patches, as time points ("Sample K" in the paper).

Patches stand in the order of their times, and a mass is the gap since the time before. So a new
time takes its mass from the next patch, and a death gives it back: the likelihood ratio covers
that neighbour too.
"""

import math

import numpy as np
from numpy.random import Generator

from spp_core.models.paper.likelihood import log_likelihood
from spp_core.models.paper.matrix import Matrix
from spp_core.models.paper.prior import Prior, draw_box
from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import kernel
from spp_core.numerics.draws import accept


def birth_or_death(
    matrix: Matrix, prior: Prior, boxes: Array, masses: Array, rng: Generator
) -> tuple[Array, Array]:
    """One try. Returns the boxes and the masses."""
    return (_birth if rng.random() < 0.5 else _death)(matrix, prior, boxes, masses, rng)


def _birth(
    matrix: Matrix, prior: Prior, boxes: Array, masses: Array, rng: Generator
) -> tuple[Array, Array]:
    if len(masses) >= prior.most_patches:
        return boxes, masses
    times = np.append(0, masses.cumsum())
    time = prior.budget * (1 - rng.random())
    patch = int(times.searchsorted(time)) - 1
    more_boxes = np.insert(boxes, patch, draw_box(prior, rng), axis=0)
    more_masses = np.insert(masses, patch, time - times[patch])
    if patch < len(masses):
        more_masses[patch + 1] = times[patch + 1] - time
    if accept(rng, log_birth_ratio(matrix, prior, more_boxes, more_masses, patch)):
        return more_boxes, more_masses
    return boxes, masses


def _death(
    matrix: Matrix, prior: Prior, boxes: Array, masses: Array, rng: Generator
) -> tuple[Array, Array]:
    if len(masses) == 0:
        return boxes, masses
    patch = int(rng.integers(len(masses)))
    if accept(rng, -log_birth_ratio(matrix, prior, boxes, masses, patch)):
        return np.delete(boxes, patch, axis=0), np.delete(_handed_on(masses, patch), patch)
    return boxes, masses


@kernel
def log_birth_ratio(matrix: Matrix, prior: Prior, boxes: Array, masses: Array, patch: int) -> float:
    """The acceptance ratio of the birth of `patch`, which led to these boxes and masses."""
    count = len(masses)
    own, next_one = boxes[patch], boxes[min(patch + 1, count - 1)]
    both = own.copy()
    for start in (0, 2):
        both[start] = min(own[start], next_one[start])
        both[start + 1] = max(own[start + 1], next_one[start + 1])
    gain = log_likelihood(matrix, boxes, masses, both)
    gain -= log_likelihood(matrix, boxes, _handed_on(masses, patch), both)
    if prior.beta > 0:
        gain += math.log(prior.beta * prior.budget / count)
    return gain + math.log(prior.expected_patches / count)


@kernel
def _handed_on(masses: Array, patch: int) -> Array:
    """The masses once the patch's own has gone to the next patch, or to the unspent budget."""
    result = masses.copy()
    result[patch] = 0
    if patch + 1 < len(masses):
        result[patch + 1] += masses[patch]
    return result
