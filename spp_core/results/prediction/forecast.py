"""Likely next links, for a network with times. Everything is learned from the fit's own past."""

import math

import numpy as np

from spp_core.data.history import History
from spp_core.links.evidence import forecasting
from spp_core.links.evidence.forecasting import GROWTH, Forecaster, TimedEvidence
from spp_core.links.evidence.recency import Recency
from spp_core.numerics.arrays import Array, Arrays, Pairs, find
from spp_core.numerics.threads import one_thread
from spp_core.results.outcome import Outcome, once
from spp_core.storage import stored

PATCH_SHARE = 0.2
"""Of the log-odds. It cannot be learned, since the patches were not fitted at earlier times."""


def has_times(fit: Outcome) -> bool:
    """Whether the user asked for them. A time column that was merely found changes nothing."""
    events = fit.network.events
    return events is not None and (events.clock.asked or fit.settings.holdout_by == "time")


def next_odds(fit: Outcome, learned: Forecaster, pairs: Pairs, patches: Array) -> Array:
    """The log-odds that each links next. `patches` are the model's, that it is a link already."""
    local = learned(_evidence(fit), pairs)
    return np.asarray((1 - PATCH_SHARE) * local + PATCH_SHARE * (patches + math.log(GROWTH)))


@once
def forecaster(fit: Outcome) -> Forecaster | None:
    """From the links that these chains saw. None without times, or with too short a past."""
    with one_thread():
        return forecasting.learn(_history(fit), fit.settings.seed) if has_times(fit) else None


def final_forecaster(fit: Outcome) -> Forecaster | None:
    if not fit.stored_join:
        return forecaster(fit.final)
    arrays = stored.part("forecast", fit.stored_join)
    return Forecaster.from_arrays(arrays) if arrays else None


def forecast_to_arrays(fit: Outcome) -> Arrays:
    learned = final_forecaster(fit)
    return stored.nested("forecast", learned.to_arrays() if learned else {})


@once
def recency(fit: Outcome) -> Recency:
    return Recency(_history(fit))


def busiest_pairs(fit: Outcome, count: int) -> Pairs:
    """About `count` pairs of the nodes that were most active of late."""
    activity, (height, width) = recency(fit).activity, fit.data.shape
    rows, columns = (
        np.argsort(-side, kind="stable")[: math.isqrt(count)]
        for side in (activity[:height], activity[-width:])
    )
    return Pairs.of(rows.repeat(len(columns)), np.tile(columns, len(rows)))


@once
def _evidence(fit: Outcome) -> TimedEvidence:
    with one_thread():
        return TimedEvidence(_history(fit))


@once
def _history(fit: Outcome) -> History:
    history, data = History.of(fit.network), fit.data
    history = history.until(data.later.cut) if data.later else history
    return history.only(find(data.links.codes(data.shape[1]), history.codes) >= 0)
