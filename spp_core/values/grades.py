"""Weights as a few grades, which no unit, heavy tail or factor common to a node's pairs can sway.

A weight's *score* is the normal quantile of its rank. Each node has a level and a spread of scores,
and a link's *excess* is its score less its two levels, over its two spreads. Links are graded by
their excess. Where most pairs have a weight, only those that stand out get a grade at all.
"""

from typing import NamedTuple

import numpy as np

from spp_core.data.masked import Data
from spp_core.numerics.arrays import Array, Pairs

TAILS = np.array([1, 0.5, 0.25, 0.1])
"""For each grade: the share of the positive links that have it or a higher one."""
NEGATIVE = len(TAILS) + 1
"""The grade of a negative link. 0 is that of a pair that does not stand out."""
FULL = 0.5
"""From this density on, it is the weights that say which pairs are links."""
PRIOR_LINKS = 10
"""A node's level and spread are those of all, until it has more links than this."""
_KNOTS, _ROUNDS, _FAR = 512, 8, 1e300
_MEAN_ROOT = 0.7
"""Roughly the mean root of the pairs' chances, over the root of their mean."""


class Grading(NamedTuple):
    knots: Array
    """Weights, ascending."""
    scores: Array
    """For each knot."""
    levels: Array
    """By row node, and then by column node."""
    spreads: Array
    bars: Array
    """The least excess of each positive grade."""
    ceiling: Array
    """One number. A negative weight with an excess up to it is a negative link."""
    centres: Array
    """The mean excess of each grade, from 0."""
    n_rows: Array

    @property
    def thins(self) -> bool:
        return bool(self.bars[0] > -_FAR)

    @property
    def n_grades(self) -> int:
        return len(self.centres) - 1

    def grades(self, pairs: Pairs, weights: Array) -> Array:
        excess = self.excess(pairs, weights)
        negative = (weights < 0) & (excess <= self.ceiling)
        return np.where(negative, NEGATIVE, np.searchsorted(self.bars, excess, "right"))

    def excess(self, pairs: Pairs, weights: Array) -> Array:
        level, spread = self._of(pairs)
        return np.asarray((self.score(weights) - level) / spread)

    def weights(self, pairs: Pairs, excess: Array | float) -> Array:
        """The inverse of `excess`."""
        level, spread = self._of(pairs)
        return np.interp(level + spread * excess, self.scores, self.knots)

    def mean_excess(self, chances: Array) -> Array:
        """From [pair, grade from 1]. The likelier a pair is to pass a bar, the nearer it lies."""
        graded, linked = chances @ self.centres[1:], chances.sum(axis=1)
        if not self.thins:
            return np.asarray(graded / linked)
        shape = int(self.n_rows), len(self.levels) - int(self.n_rows)
        usual, ordinary = _MEAN_ROOT * _share_that_stands_out(shape) ** 0.5, self.centres[0]
        tails = np.split(chances, [len(TAILS)], axis=1)
        for bar, tail in zip((self.bars[0], self.ceiling), tails, strict=True):
            if tail.shape[1]:
                ordinary = ordinary + (bar - self.centres[0]) * (tail.sum(axis=1) ** 0.5 - usual)
        return np.asarray(graded + (1 - linked) * ordinary)

    def score(self, weights: Array) -> Array:
        # In single precision, so that the rounding of another unit leaves no trace.
        return np.interp(weights, self.knots, self.scores).round(6).astype(np.float32).astype(float)

    def _of(self, pairs: Pairs) -> tuple[Array, Array]:
        rows, columns = pairs.rows, pairs.columns + self.n_rows
        return self.levels[rows] + self.levels[columns], self.spreads[rows] * self.spreads[columns]


def grading_of(data: Data, weights: Array) -> Grading:
    """From the links that the fit may see, and their weights."""
    knots, scores = _normal_scores(weights)
    size, links = sum(data.shape), data.links
    nothing = np.empty(0)
    grading = Grading(
        knots, scores, np.zeros(size), np.ones(size), nothing, nothing, nothing,
        np.array(data.shape[0]),
    )  # fmt: skip

    def mean_by_node(values: Array, prior: float) -> Array:
        sums = np.concatenate(data.sums_by_node(links, values)) + PRIOR_LINKS * prior
        return np.asarray(sums / (np.concatenate(data.axis_degrees) + PRIOR_LINKS))

    # Both ends of a link move at once, so each goes half of the way.
    shrinking = PRIOR_LINKS / (np.concatenate(data.axis_degrees) + PRIOR_LINKS)
    for _ in range(_ROUNDS):
        lacking = mean_by_node(grading.excess(links, weights), 0) - shrinking * grading.levels
        grading.levels[:] += lacking / 2
    for _ in range(_ROUNDS):
        reach = grading.excess(links, weights).clip(0) ** 2
        usual = reach.sum() / max(len(reach), 1) + 1e-12
        lacking = np.log(mean_by_node(reach / usual, 1)) / 2 - shrinking * np.log(grading.spreads)
        grading.spreads[:] *= np.exp(lacking / 2)

    excess, signed = grading.excess(links, weights), knots[0] < 0 < knots[-1]
    if data.density > FULL:
        share = _share_that_stands_out(data.shape)
        bars, ceiling = np.quantile(excess, 1 - share * TAILS), np.quantile(excess, share)
    else:
        positive = excess[weights > 0] if signed else np.append(excess, [0.0] * (not len(excess)))
        bars, ceiling = np.append(-_FAR, np.quantile(positive, 1 - TAILS[1:])), _FAR
    grading = grading._replace(bars=bars, ceiling=np.array(ceiling if signed else -_FAR))
    grades, count = grading.grades(links, weights), NEGATIVE + signed
    centres = np.bincount(grades, excess, count) / np.bincount(grades, None, count).clip(1)
    return grading._replace(centres=centres)


def _normal_scores(weights: Array) -> tuple[Array, Array]:
    """Some of the distinct weights, at even steps of their scores; equal ones share a rank."""
    from scipy.special import ndtri

    distinct, counts = np.unique(weights if len(weights) else [1.0], return_counts=True)
    scores = ndtri((counts.cumsum() - counts / 2) / counts.sum())
    kept = np.unique(np.searchsorted(scores, np.linspace(scores[0], scores[-1], _KNOTS)))
    return distinct[kept], scores[kept]


def _share_that_stands_out(shape: tuple[int, int]) -> float:
    """About three times the root of the nodes for each node, and a quarter of the pairs at most."""

    return float(min(0.25, 3 / (shape[0] * shape[1]) ** 0.25))
