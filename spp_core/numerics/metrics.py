"""Scores of predictions on held-out pairs. Ties count half.

`weights`, where given, say how many pairs each one stands for.
"""

from typing import NamedTuple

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
    if weights is not None:
        false, true = roc(scores, truth, weights)
        return float(np.trapezoid(true, false))
    links, others = np.sort(scores[truth > 0]), np.sort(scores[truth == 0])
    below = np.searchsorted(others, links, "left") + np.searchsorted(others, links, "right")
    return float(below.sum() / (2 * len(links) * len(others)))


def average_precision(scores: Array, truth: Array, weights: Array | None = None) -> float | None:
    if why_no_score(truth):
        return None
    recall, precision = precision_recall(scores, truth, weights)
    return float(np.diff(recall, prepend=0) @ precision)


def roc(scores: Array, truth: Array, weights: Array | None = None) -> Curve:
    """False and true positive rates, at each distinct score. Needs both classes."""
    hits, misses = _counts_above(scores, truth, weights)
    return Curve(np.append(0, misses / misses[-1]), np.append(0, hits / hits[-1]))


def precision_recall(scores: Array, truth: Array, weights: Array | None = None) -> Curve:
    """Recall and precision, at each distinct score. Needs a link."""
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
    ranked = np.argsort(-scores)
    last_of_tie = np.append(np.flatnonzero(np.diff(scores[ranked])), len(scores) - 1)
    linked, weight = truth[ranked] > 0, 1 if weights is None else weights[ranked]
    return np.cumsum(linked * weight)[last_of_tie], np.cumsum(~linked * weight)[last_of_tie]
