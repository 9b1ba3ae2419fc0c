"""The paper's two constructions of the process."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from spp_core.numerics.arrays import Array
from spp_core.prior.draw import PriorDraw
from spp_core.prior.settings import MOST_PATCHES, Construction, PriorSettings

Patches = tuple[Array, Array, Array]
"""Starts, lengths and times."""


def sample_prior(
    shape: Sequence[int],
    *,
    theta: float,
    tau: float,
    gamma: float = 1.0,
    seed: int = 0,
    construction: Construction = "direct",
) -> PriorDraw:
    """Draw patches on an array with any number of dimensions.

    Args:
        shape: The length of each dimension.
        theta: θ: the closer to 1, the larger the patches.
        tau: τ: the expected total volume of the patches, as a share of the array's.
        gamma: γ scales the rates and leaves the boxes alone.
        seed: The same seed gives the same draw.
        construction: Which of two equivalent constructions makes the draw.

    Raises:
        InputError: A value is out of range, or would give too many patches.

    >>> draw = sample_prior((500, 500), theta=0.99, tau=0.2, seed=1)
    >>> draw.starts.shape == draw.lengths.shape == (len(draw), 2)
    True
    >>> draw.restrict((100, 100), (50, 50)).link_probabilities().shape
    (50, 50)
    """
    return draw_prior(
        PriorSettings.checked(
            shape=shape, theta=theta, tau=tau, gamma=gamma, seed=seed, construction=construction
        )
    )


def draw_prior(settings: PriorSettings, index: int = 0) -> PriorDraw:
    """One of the independent draws that a seed stands for."""
    settings.refuse_more_than(MOST_PATCHES)
    rng = np.random.default_rng(np.random.SeedSequence(settings.seed, spawn_key=(0, index)))
    construct = _direct if settings.construction == "direct" else _thinned
    return PriorDraw(settings.shape, *construct(settings, rng), settings.gamma)


def _direct(settings: PriorSettings, rng: Generator) -> Patches:
    """The appendix's construction: non-empty patches arrive as a Poisson process of rate A.

    Each patch is a function of its own row of uniform numbers. So, for one seed, a larger τ only
    adds patches, and a small change in θ moves them only a little.
    """
    shape, theta = np.array(settings.shape), settings.theta
    batch = (math.ceil(settings.expected_patches) + 10, 1 + 2 * len(shape))
    uniforms, times = np.empty((0, batch[1])), np.zeros(1)
    while times[-1] <= settings.tau:
        uniforms = np.concatenate([uniforms, rng.random(batch)])
        times = np.cumsum(-np.log1p(-uniforms[:, 0])) / settings.area
    arrived = times <= settings.tau
    for_start, for_length = np.hsplit(uniforms[arrived, 1:], 2)
    starts = np.zeros(for_start.shape, np.int64)
    if theta < 1:
        past_first = (for_start * (theta + (1 - theta) * shape) - 1) / (1 - theta)
        starts = np.clip(1 + np.floor(past_first), 0, shape - 1).astype(np.int64)
    return starts, _lengths(for_length, shape - starts, theta), times[arrived]


def _thinned(settings: PriorSettings, rng: Generator) -> Patches:
    """Section 3's construction: τ candidates a cell, of which the empty ones are dropped."""
    shape = np.array(settings.shape)
    starts = rng.integers(shape, size=(rng.poisson(settings.expected_volume), len(shape)))
    grows = (starts == 0) | (rng.random(starts.shape) >= settings.theta)
    starts = starts[grows.all(axis=1)]
    lengths = _lengths(rng.random(starts.shape), shape - starts, settings.theta)
    return starts, lengths, np.sort(settings.tau * (1 - rng.random(len(starts))))


def _lengths(uniforms: Array, room: Array, theta: float) -> Array:
    """Geometric lengths, cut off where the array ends."""
    if theta in (0, 1):
        return room if theta else np.ones_like(room)
    lengths = 1 + np.floor(np.log1p(-uniforms) / math.log(theta))
    return np.asarray(np.minimum(lengths, room), dtype=np.int64)
