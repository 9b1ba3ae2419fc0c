"""How far an AUC could move with another choice of hidden pairs (DeLong et al. 1988)."""

import math

import numpy as np

from spp_core.numerics.arrays import Array
from spp_core.numerics.metrics import Tally, why_no_score

Z = 1.96
"""For 95%."""


def auc_interval(
    scores: Array, truth: Array, weights: Array | None = None
) -> tuple[float, float] | None:
    """Wilson's interval, for as many trials as would give the AUC its variance.

    A few links that all rank high show no scatter, yet prove little. So the variance counts one
    more pair of each class, which ranks anywhere.
    """
    if why_no_score(truth):
        return None
    places, linked = _placements(scores, truth, weights), truth > 0
    weights = np.ones(len(truth)) if weights is None else weights
    auc = float(np.average(places[linked], weights=weights[linked]))
    variance = _variance(places - auc, linked, weights, unseen=1 / 12 + (auc - 0.5) ** 2)
    trials = float(max(auc * (1 - auc) / variance, min(linked.sum(), (~linked).sum())))
    centre = (auc + Z**2 / (2 * trials)) / (1 + Z**2 / trials)
    half = Z * math.sqrt(auc * (1 - auc) / trials + (Z / (2 * trials)) ** 2) / (1 + Z**2 / trials)
    return max(min(centre - half, auc), 0.0), min(max(centre + half, auc), 1.0)


def is_clearly_better(scores: Array, others: Array, truth: Array) -> bool:
    """Whether the lead in AUC, on the same pairs, is beyond chance. Needs both classes."""
    weights, linked = np.ones(len(truth)), truth > 0
    leads = _placements(scores, truth) - _placements(others, truth)
    lead = leads[linked].mean()
    return bool(lead > Z * math.sqrt(_variance(leads - lead, linked, weights)))


def _placements(scores: Array, truth: Array, weights: Array | None = None) -> Array:
    """For each pair: the share of the other class that it is rightly ordered against."""
    linked, places = truth > 0, np.empty(len(truth))
    places[linked] = Tally.of(scores, ~linked, weights).share_below(scores[linked])
    places[~linked] = 1 - Tally.of(scores, linked, weights).share_below(scores[~linked])
    return places


def _variance(deviations: Array, linked: Array, weights: Array, unseen: float = 0.0) -> float:
    total = 0.0
    for side in (linked, ~linked):
        shares = weights[side] / weights[side].sum()
        total += ((shares * deviations[side]) ** 2).sum() + unseen / side.sum() ** 2
    return total
