"""The patches' probability joined with local evidence: what predictions are made from.

What the local evidence is worth is learned from the training links, and weighed against the scored
chains on the held-out pairs. The same weights then join the evidence of all links.
With times, a `forecast` takes its place, and the held-out pairs set no weight.
"""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple, cast

import numpy as np
from scipy.special import expit

from spp_core.attributes.traits import Traits
from spp_core.data.history import History
from spp_core.data.masked import Data
from spp_core.links import blending, node_trial, taming
from spp_core.links.attributes import newcomers
from spp_core.links.attributes.alike import Alike
from spp_core.links.attributes.likeness import Likeness
from spp_core.links.attributes.worth import worth
from spp_core.links.evidence import learning
from spp_core.links.evidence.features import Evidence
from spp_core.links.evidence.forecasting import Forecaster
from spp_core.links.evidence.perceptron import Perceptron
from spp_core.links.forecast import Past
from spp_core.links.probabilities import masked_probabilities, mean_score, probabilities, scouts
from spp_core.links.suggesting import Rating, Suggester
from spp_core.links.trial import TrialPairs, precision_by_depth, trial_of
from spp_core.numerics.arrays import Array, Arrays, Pairs
from spp_core.numerics.metrics import Curve, why_no_score
from spp_core.numerics.threads import one_thread
from spp_core.posterior.chains import Final, Posterior, Scored
from spp_core.posterior.memo import once
from spp_core.scoring.merit import LEAST_HIDDEN_LINKS
from spp_core.settings import Effort
from spp_core.storage.parts import nested, part

USUAL_SHARE = 0.1
FEW_LINKS = 5000
"""Up to so many, the net gains by learning anew from all links, and that takes about a second."""


class Weighing(NamedTuple):
    weights: Array
    unseen: Array
    """The joined log-odds of each pair of the `trial`, by weights that never saw it."""
    bends: Array = taming.STRAIGHT


@dataclass(frozen=True, eq=False)
class Predictor:
    """Where a method takes `join`, False asks for the patches alone."""

    scored: Scored
    final: Final
    history: History | None = None
    """With it, predictions are of the next links."""
    learned: Arrays = field(default_factory=dict)
    """What `to_arrays` gave. Without it, all is learned on demand."""
    informed: bool = True
    """Whether the nodes' attributes may be used."""

    def is_joined(self, join: bool = True) -> bool:
        """A running fit changes too often for it."""
        scored = self.scored
        return bool(join and scored.settings.join and not scored.running and scored.data.links.size)

    def is_forecast(self, join: bool = True) -> bool:
        """Whether predictions are of the next links, and not of missing ones."""
        return self.is_joined(join) and self._forecaster(self.final) is not None

    def is_tested(self, join: bool = True) -> bool:
        """Random hidden pairs say nothing of a forecast."""
        return self.scored.data.later is not None or not self.is_forecast(join)

    def predict(self, pairs: Pairs, join: bool = True) -> Array:
        """A link that the fit was given keeps the patches' probability: it is its own evidence."""
        final, chances = self.final, probabilities(self.final, pairs)
        if self.is_joined(join):
            rest = (self._split(final).values_of(pairs) == 0) & ~final.data.on_diagonal(pairs)
            chances[rest] = self._joined(final, pairs.take(rest), chances[rest])
            self._place_newcomers(pairs, chances)
        return chances

    def chances(self, pairs: Pairs, probabilities: Array, join: bool = True) -> Array:
        """That pairs with no known link are right, if as many links are missing as were hidden.

        A probability counts all links that look alike, and only that share of them is missing.
        A forecast's is such a chance already, and so is that of a pair that nobody has looked at,
        such as a newcomer's.
        """
        if self.is_forecast(join):
            return probabilities
        unknown = self._split(self.final).whole.places_in_masked(pairs) >= 0
        unknown |= self._of_newcomers(pairs) & join
        missing = np.where(unknown, 1, self.missing_share) * probabilities
        return np.asarray(missing / (missing + 1 - probabilities))

    @property
    def missing_share(self) -> float:
        return self.scored.settings.holdout or USUAL_SHARE

    @once
    def suggester(self, join: bool) -> Suggester:
        rating = partial(self.predict, join=join)
        return self._suggester(self.final, self.final.data.whole, rating, self.is_joined(join))

    def tested_suggester(self) -> Suggester:
        """As before the held-out links were put back. It treats masked pairs like others."""
        scored = self.scored

        def rating(pairs: Pairs) -> Array:
            chances = mean_score(scored, scored.draws, pairs)
            return self._joined(scored, pairs, chances) if self.is_joined() else chances

        return self._suggester(scored, scored.data.visible, rating, self.is_joined())

    @once
    def past(self, posterior: Posterior) -> Past:
        assert self.history
        return Past(self.history, posterior.data, posterior.settings.seed, self.traits())

    @once
    def traits(self) -> Traits | None:
        """The attributes in use. The training links choose them, so the test stays blind."""
        data, kept = self.scored.data.visible, self.learned.get("attributes.weights")
        if not (self.informed and data.features and self.is_joined()):
            return None
        if self.learned:
            return None if kept is None else Traits(data.features, kept)
        return _traits(data, self.scored.settings.feature_weight)

    @once
    def worth(self) -> Array | None:
        """See `attributes.worth`. None where they are not used, or nothing tests them."""
        traits, data = self.traits(), self.scored.data
        if self.learned or not (traits and self.is_tested()) or why_no_score(data.truth):
            return self.learned.get("attributes.worth")
        alone, informed = (each.weighing().unseen for each in (replace(self, informed=False), self))
        with one_thread():
            return worth(data.visible, traits, self.trial(), alone, informed)

    def net(self, data: Data) -> Perceptron:
        """For the scored chains' data, or the final ones'."""
        if data is self.final.data and (kept := part("net", self.learned)):
            return Perceptron(**kept)
        anew = data.links.size <= FEW_LINKS and self.scored.settings.effort != "quick"
        return self._learn(data if anew else self.scored.data)

    @once
    def trial(self) -> TrialPairs:
        data, settings = self._split(self.scored), self.scored.settings
        share = 1.0 if data.later else settings.holdout  # every later link is held out
        return trial_of(data, share, masked_probabilities(self.scored), settings.seed)

    @once
    def weighing(self) -> Weighing:
        if self.learned:
            return Weighing(**part("weighing", self.learned))
        scored, tried, patches = self.scored, self.trial(), self._patch_odds()
        data, traits = self._split(scored), self.traits()
        default = blending.default_weights(data.links.size, traits is not None)
        pairs = data.masked.take(tried.places)
        if data.later and self.history and (forecaster := self.past(scored).forecaster()):
            return Weighing(default, self.past(scored).next_odds(forecaster, pairs, patches))
        local = self._local(scored, pairs)
        if data.later:
            return Weighing(default, blending.blend(default, patches, local))
        with one_thread():
            found = blending.learn_weights(default, patches, local, tried.linked, tried.offsets)
            return Weighing(*found, taming.learn_bends(found[1], tried.linked, tried.offsets))

    def precision_at(self, depths: Array, join: bool = True) -> list[float | None]:
        """The share of hidden links down to each depth of the list, where it can be measured."""
        if not self.is_tested(join) or (curve := self._precision(self.is_joined(join))) is None:
            return [None] * len(depths)
        return list(np.interp(depths, *curve).round(3).tolist())

    @once
    def list_scores(self) -> Array | None:
        """See `node_trial`. None without a test, and for a fit that was stored without one."""
        scored = self.scored
        if self.learned or scored.running or not self.is_tested():
            return self.learned.get("lists")
        if np.count_nonzero(scored.data.truth) < LEAST_HIDDEN_LINKS:
            return None
        nodes = node_trial.tested_nodes(scored.data, scored.settings.seed)
        return node_trial.list_scores(scored.data, self.tested_suggester(), nodes)

    def to_arrays(self) -> Arrays:
        """Empty without a join."""
        if not (self.is_joined() and any(chain.state for chain in self.scored.chains)):
            return {}
        weighing = self.weighing()._asdict() if self.is_tested() else {}
        if weighing.get("bends") is taming.STRAIGHT:
            del weighing["bends"]
        arrays = nested("weighing", weighing)
        if (scores := self.list_scores()) is not None:
            arrays["lists"] = scores
        if traits := self.traits():
            found = {"weights": traits.weights, "worth": self.worth()}
            arrays |= nested("attributes", {k: x for k, x in found.items() if x is not None})
        if net := self._newcomer_net():
            arrays |= nested("newcomers", net._asdict())
        if forecaster := self._forecaster(self.final):
            return nested("forecast", forecaster.to_arrays()) | arrays
        return nested("net", self.net(self.final.data)._asdict()) | arrays

    @once
    def _precision(self, join: bool) -> Curve | None:
        if not join:
            return precision_by_depth(self.trial(), self._patch_odds())
        _, unseen, bends = self.weighing()
        return precision_by_depth(self.trial(), taming.tamed(bends, unseen))

    def _patch_odds(self) -> Array:
        return blending.log_odds_of(masked_probabilities(self.scored)[self.trial().places])

    def _joined(self, posterior: Posterior, pairs: Pairs, chances: Array) -> Array:
        patches = blending.log_odds_of(chances)
        if forecaster := self._forecaster(posterior):
            return np.asarray(expit(self.past(posterior).next_odds(forecaster, pairs, patches)))
        local = self._local(posterior, pairs)
        weights, _, bends = self.weighing()
        return np.asarray(expit(taming.tamed(bends, blending.blend(weights, patches, local))))

    def _local(self, posterior: Posterior, pairs: Pairs) -> Array:
        net = self.net(posterior.data)
        return learning.log_odds(net.__call__, self._evidence(posterior), pairs)

    def _place_newcomers(self, pairs: Pairs, chances: Array) -> None:
        """Only their attributes speak for the links of nodes that have none."""
        theirs = self._of_newcomers(pairs)
        if theirs.any() and (net := self._newcomer_net()):
            evidence = newcomers.NewcomerEvidence(
                cast(Likeness, self._evidence(self.final).likeness)
            )
            chances[theirs] = expit(learning.log_odds(net.__call__, evidence, pairs.take(theirs)))

    def _of_newcomers(self, pairs: Pairs) -> Array:
        data, traits = self.final.data, self.traits()
        if not traits:
            return np.zeros(pairs.size, bool)
        is_new = newcomers.are_new(data, traits)
        theirs = is_new[pairs.rows] | is_new[pairs.columns + data.column_shift]
        return np.asarray(theirs & ~data.on_diagonal(pairs))

    @once
    def _newcomer_net(self) -> Perceptron | None:
        data, traits, kept = self.final.data, self.traits(), part("newcomers", self.learned)
        if self.learned or not (traits and newcomers.are_new(data, traits).any()):
            return Perceptron(**kept) if kept else None
        with one_thread():
            return newcomers.learn(data.visible, traits, self.scored.settings.seed)

    def _evidence(self, posterior: Posterior) -> Evidence:
        if self._forecaster(posterior):
            return self.past(posterior).evidence()
        return evidence_of(posterior.data.visible, self.traits())

    def _suggester(
        self, posterior: Posterior, known: Data, rating: Rating, joined: bool
    ) -> Suggester:
        hints: list[Rating] = [partial(mean_score, posterior, scouts(posterior))]
        busy = known.degrees
        if joined and self._forecaster(posterior):
            busy = self.past(posterior).recency().activity
        elif joined:
            hints += self._evidence(posterior).hints
        likeness = self._evidence(posterior).likeness if joined and self.traits() else None
        return Suggester(known, rating, hints, busy, Alike(likeness) if likeness else None)

    def _learn(self, data: Data) -> Perceptron:
        settings = self.scored.settings
        return _learned_net(data.visible, settings.seed, self.traits(), settings.effort)

    def _split(self, posterior: Posterior) -> Data:
        return posterior.data

    def _forecaster(self, posterior: Posterior) -> Forecaster | None:
        if not (self.learned and posterior is self.final):
            return self.past(posterior).forecaster() if self.history else None
        arrays = part("forecast", self.learned)
        return Forecaster.from_arrays(arrays) if arrays else None


_traits = once(Traits.of)


@once
def _learned_net(data: Data, seed: int, traits: Traits | None, effort: Effort | None) -> Perceptron:
    """Kept with the data, like the next, so that it can be made while the chains run."""
    with one_thread():
        return learning.learn(data, seed, traits, hasty=effort == "quick")


@once
def evidence_of(data: Data, traits: Traits | None) -> Evidence:
    with one_thread():
        return Evidence(data.kind, data.shape, data.links, data.masked.codes(data.shape[1]), traits)
