"""Scores of predictions on held-out pairs. Ties count half.

`weights`, where given, say how many pairs each one stands for.
"""

from typing import Literal, NamedTuple

import numpy as np

from spp_core.numerics.arrays import Array


class Curve(NamedTuple):
    x: Array
    y: Array


class Reliability(NamedTuple):
    """For each bin of probability that holds pairs: mean prediction, share linked, and size."""

    predicted: Array
    observed: Array
    pairs: Array


class Tally(NamedTuple):
    """Some pairs' scores in order, and their running weight."""

    scores: Array
    sums: Array

    @staticmethod
    def of(scores: Array, chosen: Array, weights: Array | None) -> "Tally":
        own = scores[chosen]
        if weights is None:  # sorting is many times quicker than finding the order
            return Tally(np.sort(own), np.arange(len(own) + 1))
        order = np.argsort(own)
        return Tally(own[order], np.append(0, weights[chosen][order].cumsum()))

    @property
    def total(self) -> float:
        return float(self.sums[-1])

    def below(self, scores: Array, side: Literal["left", "right"] = "left") -> Array:
        """The weight below each of these. To the right, ties count too."""
        return np.asarray(self.sums[np.searchsorted(self.scores, scores, side)])

    def share_below(self, scores: Array) -> Array:
        """Ties count half."""
        return np.asarray((self.below(scores) + self.below(scores, "right")) / (2 * self.total))


def why_no_score(truth: Array) -> str | None:
    """The reason why these held-out pairs have no AUC, if they have none."""
    if len(truth) == 0:
        return "No pairs were held out."
    if not truth.any():
        return "None of the held-out pairs is a link, so there is nothing to rank."
    if truth.all():
        return "Every held-out pair is a link, so there is nothing to rank."
    return None


def auc(scores: Array, truth: Array, weights: Array | None = None) -> float | None:
    """The chance that a link outscores a non-link.

    >>> auc(np.array([0.9, 0.5, 0.5]), np.array([1, 1, 0]))
    0.75
    """
    if why_no_score(truth):
        return None
    links, others = (Tally.of(scores, side, weights) for side in (truth > 0, truth == 0))
    return float(np.average(others.share_below(links.scores), weights=np.diff(links.sums)))


def average_precision(scores: Array, truth: Array, weights: Array | None = None) -> float | None:
    if why_no_score(truth):
        return None
    recall, precision = precision_recall(scores, truth, weights)
    return float(np.diff(recall, prepend=0) @ precision)


def roc(scores: Array, truth: Array, weights: Array | None = None) -> Curve:
    """False and true positive rates, at the corners of the curve. Needs both classes."""
    hits, misses = _counts_above(scores, truth, weights)
    return Curve(np.append(0, misses / misses[-1]), np.append(0, hits / hits[-1]))


def precision_recall(scores: Array, truth: Array, weights: Array | None = None) -> Curve:
    """Recall and precision, at the corners of the curve. Needs a link."""
    hits, misses = _counts_above(scores, truth, weights)
    return Curve(hits / hits[-1], hits / (hits + misses))


def log_loss(probabilities: Array, truth: Array, weights: Array | None = None) -> float | None:
    """The mean negative log-probability of what was true, in nats."""
    if len(truth) == 0:
        return None
    of_truth = np.where(truth > 0, probabilities, 1 - probabilities)
    return float(-np.average(np.log(np.maximum(of_truth, 1e-15)), weights=weights))


def reliability(probabilities: Array, truth: Array, bins: int = 10) -> Reliability:
    which = np.minimum((probabilities * bins).astype(int), bins - 1)
    pairs = np.bincount(which, minlength=bins)
    used = pairs > 0
    predicted = np.bincount(which, probabilities, bins)[used] / pairs[used]
    observed = np.bincount(which, truth > 0, bins)[used] / pairs[used]
    return Reliability(predicted, observed, pairs[used])


def _counts_above(scores: Array, truth: Array, weights: Array | None) -> tuple[Array, Array]:
    """Links and non-links, at and just above each link's score, and then in all.

    Between those points a curve is straight, and most pairs are no link.
    """
    links, others = (Tally.of(scores, side, weights) for side in (truth > 0, truth == 0))
    steps = np.append(np.unique(links.scores)[::-1], -np.inf)
    hits, misses = (
        side.total - np.column_stack([side.below(steps, "right"), side.below(steps)]).ravel()
        for side in (links, others)
    )
    moved = np.diff(hits + misses, prepend=0) > 0
    return hits[moved], misses[moved]
