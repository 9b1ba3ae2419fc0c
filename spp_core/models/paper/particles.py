"""Conditional sequential Monte Carlo for each patch's box (Algorithm 2).

A particle starts at a cell drawn from the prior, and each stage may add a row and a column to it.
Its rate is its mass over its area, so growing changes every one of its cells: a stage's weight
compares the whole patch after and before. Stages go on until no particle grows, with no cap.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from spp_core.models.paper.likelihood import (
    BoxTally,
    CellGrid,
    cells_of,
    empty_tally,
    grid_without,
    move_tally,
    tallied_log_likelihood,
)
from spp_core.models.paper.matrix import Matrix
from spp_core.models.paper.prior import Prior, choose, draw_start
from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import kernel

MOST_TALLIES = 8


class Particles(NamedTuple):
    """The first is held to the path of the current box."""

    boxes: Array
    growing: Array
    """For each particle and axis: whether that side may still grow."""
    gains: Array
    """The log-likelihood with the particle's patch, less that without it."""


@kernel
def update_boxes(
    matrix: Matrix, prior: Prior, boxes: Array, masses: Array, count: int, rng: Generator
) -> None:
    """Redraw every box with `count` particles. In place."""
    for patch, current in enumerate(boxes):
        grid = grid_without(matrix, boxes, masses, patch)
        tallies = [empty_tally(grid) for _ in range(min(count, MOST_TALLIES))]
        particles = _start(prior, current, count, rng)
        changed, weights = np.ones(count, np.bool_), np.empty(count)
        while True:
            for c in range(count):
                before = particles.gains[c]
                if changed[c]:
                    _update_gain(
                        matrix, grid, tallies[c % len(tallies)], particles, c, masses[patch]
                    )
                weights[c] = particles.gains[c] - before
            if not particles.growing.any():
                break
            particles = _resample(particles, weights, rng)
            changed = _grow(prior, particles, current, rng)
        chosen = choose(weights, rng)
        for edge in range(4):
            current[edge] = particles.boxes[chosen, edge]


@kernel
def _start(prior: Prior, current: Array, count: int, rng: Generator) -> Particles:
    boxes, growing = np.empty((count, 4), np.int32), np.empty((count, 2), np.bool_)
    for c in range(count):
        for axis, size in enumerate(prior.shape):
            start = draw_start(size, prior.theta, rng) if c else current[2 * axis]
            boxes[c, 2 * axis], boxes[c, 2 * axis + 1] = start, start + 1
            growing[c, axis] = start + 1 < size
    return Particles(boxes, growing, np.zeros(count))


@kernel
def _grow(prior: Prior, particles: Particles, current: Array, rng: Generator) -> Array:
    """One stage of the prior. Returns whose box changed."""
    changed = np.zeros(len(particles.boxes), np.bool_)
    for c, box in enumerate(particles.boxes):
        for axis, size in enumerate(prior.shape):
            if particles.growing[c, axis]:
                end = 2 * axis + 1
                grows = rng.random() < prior.theta if c else box[end] < current[end]
                box[end] += grows
                changed[c] |= grows
                particles.growing[c, axis] = grows and box[end] < size
    return changed


@kernel
def _resample(particles: Particles, weights: Array, rng: Generator) -> Particles:
    boxes, growing, gains = particles.boxes.copy(), particles.growing.copy(), particles.gains.copy()
    for c in range(1, len(weights)):
        parent = choose(weights, rng)
        gains[c] = particles.gains[parent]
        for edge in range(4):
            boxes[c, edge] = particles.boxes[parent, edge]
        for axis in range(2):
            growing[c, axis] = particles.growing[parent, axis]
    return Particles(boxes, growing, gains)


@kernel
def _update_gain(
    matrix: Matrix, grid: CellGrid, tally: BoxTally, particles: Particles, c: int, mass: float
) -> None:
    box = particles.boxes[c]
    # Resampling makes many copies, and the earlier ones are already up to date.
    for earlier in range(c):
        if np.array_equal(particles.boxes[earlier], box):
            particles.gains[c] = particles.gains[earlier]
            return
    move_tally(matrix, grid, tally, box)
    with_patch = tallied_log_likelihood(grid, tally, mass / cells_of(box))
    particles.gains[c] = with_patch - tallied_log_likelihood(grid, tally, 0.0)
