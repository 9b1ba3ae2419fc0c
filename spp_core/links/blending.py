"""Join two opinions of a pair, the patches' and the local evidence's, into one.

The join is a weighted mean in log-odds, plus corrections that are learned on hidden pairs. Each
has a tight normal prior around its default, so a few hidden links change little.
"""

import numpy as np
from scipy.special import expit, logit

from spp_core.numerics.arrays import Array

FOLDS = 10
PATCHES_SHARE = 0.4
"""Most real networks favour the local evidence, and planted blocks the patches."""
INFORMED_SHARE = 0.2
"""Where the local evidence also has attributes that go with the links."""
SPREADS = np.array([0.5, 0.15, 0.1])
"""The prior's standard deviation, for each of `_corrections`."""
LEAST_HIDDEN_LINKS = 10
LINKS_FOR_FULL_TRUST = 120


def default_weights(n_links: int, informed: bool = False) -> Array:
    """Local evidence that has learned from very few links is mostly noise, and counts for less."""
    doubt = max(1 - n_links / LINKS_FOR_FULL_TRUST, 0)
    share = INFORMED_SHARE if informed else PATCHES_SHARE
    return np.array([0, share + doubt * (1 - share) - PATCHES_SHARE, 0])


def log_odds_of(probabilities: Array) -> Array:
    return np.asarray(logit(probabilities.clip(1e-12, 1 - 1e-6)))


def blend(weights: Array, patches: Array, local: Array) -> Array:
    """All but the weights are log-odds."""
    return np.asarray(_mean(patches, local) + _corrections(patches, local) @ weights)


def learn_weights(
    default: Array, patches: Array, local: Array, linked: Array, offsets: Array
) -> tuple[Array, Array]:
    """The weights, and each pair's joined log-odds by weights that were learned without it."""
    terms, mean = _corrections(patches, local), blend(default, patches, local)
    if linked.sum() < LEAST_HIDDEN_LINKS:
        return default, mean
    weights, unseen = cross_fitted(terms, mean + offsets, linked, SPREADS)
    return default + weights, mean + unseen


def cross_fitted(terms: Array, base: Array, linked: Array, spreads: Array) -> tuple[Array, Array]:
    """The terms' weights, and what they add for each pair when they are learned without it."""
    weights = most_probable(terms, base, linked, np.zeros(len(spreads)), spreads)
    fold, unseen = np.empty(len(linked), int), np.empty(len(linked))
    fold[np.argsort(linked, kind="stable")] = np.arange(len(linked)) % FOLDS
    for number in range(FOLDS):
        rest = fold != number
        theirs = most_probable(terms[rest], base[rest], linked[rest], weights, spreads)
        unseen[~rest] = terms[~rest] @ theirs
    return weights, unseen


def _mean(patches: Array, local: Array) -> Array:
    return PATCHES_SHARE * patches + (1 - PATCHES_SHARE) * local


def _corrections(patches: Array, local: Array) -> Array:
    """A shift, a lean towards the patches, and a slope, which turns about a probability of 5%."""
    return np.column_stack([np.ones(len(local)), patches - local, _mean(patches, local) + 3])


def most_probable(
    terms: Array, base: Array, linked: Array, weights: Array, spreads: Array = SPREADS
) -> Array:
    """Logistic regression, by Newton's method with steps of at most two prior deviations."""
    for _ in range(50):
        chance = expit(base + terms @ weights)
        gradient = terms.T @ (linked - chance) - weights / spreads**2
        curvature = (terms.T * (chance * (1 - chance))) @ terms + np.diag(spreads**-2)
        step = np.linalg.solve(curvature, gradient)
        length = np.abs(step / spreads).max()
        weights = weights + step / max(length / 2, 1)
        if length < 0.02:
            break
    return weights
