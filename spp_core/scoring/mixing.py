"""R-hat and the bulk effective sample size, by ranks (Vehtari and others 2021).

ArviZ has both, but takes as long to import as a small fit takes to run. The tests compare with it.
Each function takes [chain, draw], and gives NaN where there is too little to tell.
"""

import numpy as np
from scipy.special import ndtri

from spp_core.numerics.arrays import Array

_LEAST_DRAWS = 4


def r_hat(draws: Array) -> float:
    """The worse of two: for where the chains lie, and for how far they spread."""
    if len(draws) < 2 or draws.shape[1] < _LEAST_DRAWS:
        return np.nan
    halves = _halves(draws)
    spreads = abs(halves - np.median(halves))
    within, pooled = np.transpose([_variances(_normal_scores(x)) for x in (halves, spreads)])
    return float(np.sqrt(pooled / within).max())


def effective_size(draws: Array) -> float:
    if draws.shape[1] < _LEAST_DRAWS:
        return np.nan
    scores = _normal_scores(_halves(draws))
    (within, pooled), length = _variances(scores), scores.shape[1]
    power = abs(np.fft.rfft(scores - scores.mean(axis=1, keepdims=True), 2 * length)) ** 2
    covariances = np.fft.irfft(power.mean(axis=0))[:length] / length
    correlations = np.append(1, 1 - (within - covariances[1:]) / pooled)
    # Geyer's rule: sum the lags in pairs, none above the last, until one is not positive.
    pairs = correlations[: max((length - 1) // 2, 1) * 2].reshape(-1, 2)
    last = np.append(pairs.sum(axis=1)[:-1] > 0, False).argmin()
    tail = pairs[last, 0] if pairs[last].sum() >= 0 else max(pairs[last, 0], 0)
    time = 2 * np.minimum.accumulate(pairs[:last].sum(axis=1)).sum() + tail - 1
    return float(scores.size / max(time, 1 / np.log10(scores.size)))


def _halves(draws: Array) -> Array:
    half = draws.shape[1] // 2
    return np.vstack([draws[:, :half], draws[:, -half:]])


def _normal_scores(draws: Array) -> Array:
    ordered = np.sort(draws, axis=None)
    ranks = (np.searchsorted(ordered, draws) + np.searchsorted(ordered, draws, "right") + 1) / 2
    return np.asarray(ndtri((ranks - 3 / 8) / (draws.size + 1 / 4)))


def _variances(draws: Array) -> tuple[float, float]:
    """Within a chain, and of all draws."""
    within = draws.var(axis=1, ddof=1).mean()
    return within, within * (1 - 1 / draws.shape[1]) + draws.mean(axis=1).var(ddof=1)
