"""Likely next links, for a network with times. Everything is learned from the chains' own past."""

import math

import numpy as np

from spp_core.attributes.traits import Traits
from spp_core.data.history import History
from spp_core.data.masked import Data
from spp_core.links.evidence import forecasting
from spp_core.links.evidence.forecasting import GROWTH, Forecaster, TimedEvidence
from spp_core.links.evidence.recency import Recency
from spp_core.numerics.arrays import Array, Pairs
from spp_core.numerics.threads import one_thread
from spp_core.posterior.memo import once

PATCH_SHARE = 0.2
"""Of the log-odds. It cannot be learned, since the patches were not fitted at earlier times."""


class Past:
    """The part of a history that lies in some data."""

    def __init__(self, history: History, data: Data, seed: int, traits: Traits | None) -> None:
        self._traits = traits
        history = history.until(data.later.cut) if data.later else history
        self.history, self._seed = history.only(data.values_of(history.links) > 0), seed

    @once
    def forecaster(self) -> Forecaster | None:
        """None if the past is too short."""
        with one_thread():
            return forecasting.learn(self.history, self._seed, self._traits)

    @once
    def recency(self) -> Recency:
        return Recency(self.history)

    def next_odds(self, learned: Forecaster, pairs: Pairs, patches: Array) -> Array:
        """The log-odds that each links next. `patches` are those that it is a link already."""
        local = learned(self.evidence(), pairs)
        return np.asarray((1 - PATCH_SHARE) * local + PATCH_SHARE * (patches + math.log(GROWTH)))

    def busiest_pairs(self, count: int) -> Pairs:
        """About `count` pairs of the nodes that were most active of late."""
        activity, (height, width) = self.recency().activity, self.history.shape
        rows, columns = (
            np.argsort(-side, kind="stable")[: math.isqrt(count)]
            for side in (activity[:height], activity[-width:])
        )
        return Pairs.of(rows.repeat(len(columns)), np.tile(columns, len(rows)))

    @once
    def evidence(self) -> TimedEvidence:
        with one_thread():
            return TimedEvidence(self.history, self._traits)
