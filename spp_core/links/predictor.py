"""The patches' probability joined with local evidence: what predictions are made from.

The local evidence is learned twice. From the training links, it is weighed against the scored
chains on the held-out pairs. From all links, it joins the final chains with those same weights.
With times, a `forecast` takes its place, and the held-out pairs set no weight.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from spp_core.data.history import History
from spp_core.links import blending
from spp_core.links.evidence import learning
from spp_core.links.evidence.features import Evidence
from spp_core.links.evidence.forecasting import Forecaster
from spp_core.links.evidence.perceptron import Perceptron
from spp_core.links.forecast import Past
from spp_core.links.probabilities import masked_probabilities, probabilities
from spp_core.links.trial import TrialPairs, precision_by_depth, trial_of
from spp_core.numerics.arrays import Array, Arrays, Pairs
from spp_core.numerics.metrics import Curve
from spp_core.numerics.threads import one_thread
from spp_core.posterior.chains import Final, Posterior, Scored
from spp_core.posterior.memo import once
from spp_core.storage.parts import nested, part


class Weighing(NamedTuple):
    weights: Array
    unseen: Array
    """The joined log-odds of each pair of the `trial`, by weights that never saw it."""


@dataclass(frozen=True, eq=False)
class Predictor:
    """Where a method takes `join`, False asks for the patches alone."""

    scored: Scored
    final: Final
    history: History | None = None
    """With it, predictions are of the next links."""
    learned: Arrays = field(default_factory=dict)
    """What `to_arrays` gave. Without it, all is learned on demand."""

    def is_joined(self, join: bool = True) -> bool:
        """A running fit changes too often for it."""
        scored = self.scored
        return bool(join and scored.settings.join and not scored.running and scored.data.links.size)

    def is_forecast(self, join: bool = True) -> bool:
        """Whether predictions are of the next links, and not of missing ones."""
        return self.is_joined(join) and self._forecaster() is not None

    def is_tested(self, join: bool = True) -> bool:
        """Random hidden pairs say nothing of a forecast."""
        return self.scored.data.later is not None or not self.is_forecast(join)

    def predict(self, pairs: Pairs, join: bool = True) -> Array:
        """A link that the fit was given keeps the patches' probability: it is its own evidence."""
        final, chances = self.final, probabilities(self.final, pairs)
        if self.is_joined(join):
            rest = (final.data.values_of(pairs) == 0) & ~final.data.on_diagonal(pairs)
            pairs, patches = pairs.take(rest), blending.log_odds_of(chances[rest])
            if forecaster := self._forecaster():
                chances[rest] = expit(self.past(final).next_odds(forecaster, pairs, patches))
            else:
                local = learning.log_odds(self._net().__call__, _evidence(final), pairs)
                chances[rest] = expit(blending.blend(self.weighing().weights, patches, local))
        return chances

    @once
    def past(self, posterior: Posterior) -> Past:
        assert self.history
        return Past(self.history, posterior.data, posterior.settings.seed)

    @once
    def trial(self) -> TrialPairs:
        data, settings = self.scored.data, self.scored.settings
        share = 1.0 if data.later else settings.holdout  # every later link is held out
        return trial_of(data, share, masked_probabilities(self.scored), settings.seed)

    @once
    def weighing(self) -> Weighing:
        if self.learned:
            return Weighing(**part("weighing", self.learned))
        scored, tried, patches = self.scored, self.trial(), self._patch_odds()
        data, default = scored.data, blending.default_weights(scored.data.links.size)
        pairs = data.masked.take(tried.places)
        if data.later and self.history and (forecaster := self.past(scored).forecaster()):
            return Weighing(default, self.past(scored).next_odds(forecaster, pairs, patches))
        local = learning.log_odds(_learned_net(scored).__call__, _evidence(scored), pairs)
        if data.later:
            return Weighing(default, blending.blend(default, patches, local))
        with one_thread():
            found = blending.learn_weights(default, patches, local, tried.linked, tried.offsets)
        return Weighing(*found)

    def precision_at(self, depths: Array, join: bool = True) -> list[float | None]:
        """The share of hidden links down to each depth of the list, where it can be measured."""
        if not self.is_tested(join) or (curve := self._precision(self.is_joined(join))) is None:
            return [None] * len(depths)
        return list(np.interp(depths, *curve).round(3).tolist())

    def to_arrays(self) -> Arrays:
        """Empty without a join."""
        if not (self.is_joined() and any(chain.state for chain in self.scored.chains)):
            return {}
        arrays = nested("weighing", self.weighing()._asdict() if self.is_tested() else {})
        if forecaster := self._forecaster():
            return nested("forecast", forecaster.to_arrays()) | arrays
        return nested("net", self._net()._asdict()) | arrays

    @once
    def _precision(self, join: bool) -> Curve | None:
        odds = self.weighing().unseen if join else self._patch_odds()
        return precision_by_depth(self.trial(), odds)

    def _patch_odds(self) -> Array:
        return blending.log_odds_of(masked_probabilities(self.scored)[self.trial().places])

    def _net(self) -> Perceptron:
        if self.learned:
            return Perceptron(**part("net", self.learned))
        return _learned_net(self.final)

    def _forecaster(self) -> Forecaster | None:
        if not self.learned:
            return self.past(self.final).forecaster() if self.history else None
        arrays = part("forecast", self.learned)
        return Forecaster.from_arrays(arrays) if arrays else None


@once
def _learned_net(posterior: Posterior) -> Perceptron:
    with one_thread():
        return learning.learn(posterior.data.visible, posterior.settings.seed)


@once
def _evidence(posterior: Posterior) -> Evidence:
    data = posterior.data.visible
    with one_thread():
        return Evidence(data.kind, data.shape, data.links, data.masked.codes(data.shape[1]))
