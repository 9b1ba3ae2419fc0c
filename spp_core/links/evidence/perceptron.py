"""A small neural network that turns evidence into log-odds. It is nothing but arrays."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from spp_core.numerics.arrays import Array

HIDDEN = 64
BATCH = 256
MOST_STEPS, LEAST_STEPS = 2500, 100
EPOCHS = 20
SPEED = 0.005
PENALTY = 15.0
"""The precision of each weight's normal prior."""


class Perceptron(NamedTuple):
    """One layer of rectified units, beside a linear term."""

    centre: Array
    scale: Array
    first: Array
    """[feature and then 1, unit]. Unit 0 is the linear term."""
    second: Array

    def __call__(self, features: Array) -> Array:
        return np.asarray(_units(self.inputs(features) @ self.first) @ self.second, float)

    def inputs(self, features: Array) -> Array:
        """Of the last features, if there are more than it has learned from."""
        standard = ((features[:, -len(self.centre) :] - self.centre) / self.scale).clip(-8, 8)
        return np.column_stack([standard, np.ones(len(features), np.float32)])


def train(
    features: Array, linked: Array, offsets: Array, rng: Generator, effort: int = 1
) -> Perceptron:
    """Logistic loss, by Adam with a falling step. `offsets` are the log-odds that sampling adds.

    Given many examples, `effort` multiplies both the steps and the examples in each.
    """
    count, width = features.shape
    first = (rng.standard_normal((width + 1, HIDDEN)) / np.sqrt(width) / 2).astype(np.float32)
    second = (rng.standard_normal(HIDDEN) / HIDDEN).astype(np.float32)
    first[:, 0], second[0] = 0, 1
    base = np.log((linked.sum() + 1) / (np.exp(offsets)[~linked].sum() + 1))
    net = Perceptron(features.mean(axis=0), features.std(axis=0) + 0.02, first, second)
    inputs, offsets = net.inputs(features), (offsets + base).astype(np.float32)
    size = BATCH * min(max(EPOCHS * count // (BATCH * MOST_STEPS), 1), effort)
    steps = min(max(EPOCHS * count // size, LEAST_STEPS), effort * MOST_STEPS)
    decay = np.full((width + 1, 1), PENALTY / count, np.float32)
    decay[-1] = 0
    movers = _Adam(first), _Adam(second[1:])
    for step, batch in enumerate(rng.integers(count, size=(steps, size))):
        x = inputs[batch]
        units = _units(x @ first)
        chance = 0.5 + 0.5 * np.tanh((units @ second + offsets[batch]) / 2)
        errors = (chance - linked[batch]) / size
        blame = np.outer(errors, second)
        blame[:, 1:] *= units[:, 1:] > 0
        speed = SPEED * min(1, 1.5 * (1 - step / steps))
        movers[0].move(x.T @ blame + decay * first, speed)
        movers[1].move((errors @ units + decay[0] * second)[1:], speed)
    first[-1, 0] += base
    return net


def _units(sums: Array) -> Array:
    units = np.maximum(sums, 0)
    units[:, 0] = sums[:, 0]
    return units


class _Adam:
    """Kingma and Ba (2015). Changes the weights in place."""

    def __init__(self, weights: Array) -> None:
        self.weights, self.steps = weights, 0
        self.mean, self.square = np.zeros_like(weights), np.zeros_like(weights)

    def move(self, gradient: Array, speed: float) -> None:
        self.steps += 1
        self.mean += (gradient - self.mean) * max(0.1, 1 / self.steps)
        self.square += (gradient * gradient - self.square) * max(0.01, 1 / self.steps)
        self.weights -= speed * self.mean / (np.sqrt(self.square) + 1e-5)
        self.weights[np.abs(self.weights) < 1e-6] = 0  # or they shrink to slow subnormal numbers
