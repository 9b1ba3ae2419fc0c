"""The patches' probability joined with local evidence: what predictions are made from.

The local evidence is learned twice. From the training links, it is weighed against the scored
chains on the held-out pairs. From all links, it joins the final chains with those same weights.
With times, a `forecast` takes its place, and the held-out pairs set no weight.
"""

from typing import NamedTuple

from scipy.special import expit

from spp_core.links import blending
from spp_core.links.evidence import learning
from spp_core.links.evidence.features import Evidence
from spp_core.links.evidence.perceptron import Perceptron
from spp_core.links.trial import Trial, trial_of
from spp_core.numerics.arrays import Array, Arrays, Pairs, find
from spp_core.numerics.threads import one_thread
from spp_core.results.links import stored_codes
from spp_core.results.outcome import Outcome, once
from spp_core.results.prediction.forecast import (
    final_forecaster,
    forecast_to_arrays,
    forecaster,
    next_odds,
)
from spp_core.results.prediction.probabilities import (
    masked_probabilities,
    on_diagonal,
    probabilities,
)
from spp_core.storage import stored


class Weighing(NamedTuple):
    weights: Array
    unseen: Array
    """The joined log-odds of each pair of the `trial`, by weights that never saw it."""


def is_joined(fit: Outcome, join: bool = True) -> bool:
    """A running fit changes too often for it."""
    return bool(join and fit.settings.join and not fit.running and fit.data.links.size)


def is_forecast(fit: Outcome, join: bool = True) -> bool:
    """Whether predictions are of the next links, and not of missing ones."""
    return is_joined(fit, join) and final_forecaster(fit) is not None


def is_tested(fit: Outcome, join: bool = True) -> bool:
    """Random hidden pairs say nothing of a forecast."""
    return fit.data.later is not None or not is_forecast(fit, join)


def predict(fit: Outcome, pairs: Pairs, join: bool = True) -> Array:
    """A link that the fit was given keeps the patches' probability: it is its own evidence."""
    final = fit.final
    chances = probabilities(final, pairs)
    if is_joined(fit, join):
        given = find(_link_codes(final), stored_codes(fit, pairs)) >= 0
        rest = ~given & ~on_diagonal(fit, pairs)
        pairs, patches = pairs.take(rest), blending.log_odds_of(chances[rest])
        if learned := final_forecaster(fit):
            chances[rest] = expit(next_odds(final, learned, pairs, patches))
        else:
            local = learning.log_odds(_final_net(fit).__call__, _evidence(final), pairs)
            chances[rest] = expit(blending.blend(weighing(fit).weights, patches, local))
    return chances


@once
def trial(fit: Outcome) -> Trial:
    share = 1.0 if fit.data.later else fit.settings.holdout  # every later link is held out
    return trial_of(fit.data, share, masked_probabilities(fit), fit.settings.seed)


def patch_odds(fit: Outcome) -> Array:
    """The model's own log-odds, for each pair of the `trial`."""
    return blending.log_odds_of(masked_probabilities(fit)[trial(fit).places])


@once
def weighing(fit: Outcome) -> Weighing:
    if fit.stored_join:
        return Weighing(**stored.part("weighing", fit.stored_join))
    tried = trial(fit)
    pairs = fit.data.masked.take(tried.places)
    default = blending.default_weights(fit.data.links.size)
    if fit.data.later and (learned := forecaster(fit)):
        return Weighing(default, next_odds(fit, learned, pairs, patch_odds(fit)))
    local = learning.log_odds(_net(fit).__call__, _evidence(fit), pairs)
    if fit.data.later:
        return Weighing(default, blending.blend(default, patch_odds(fit), local))
    with one_thread():
        found = blending.learn_weights(default, patch_odds(fit), local, tried.linked, tried.offsets)
    return Weighing(*found)


def join_to_arrays(fit: Outcome) -> Arrays:
    """Empty for a fit that has no join."""
    if not (is_joined(fit) and any(chain.state for chain in fit.chains)):
        return {}
    arrays = forecast_to_arrays(fit) or stored.nested("net", _final_net(fit)._asdict())
    return arrays | stored.nested("weighing", weighing(fit)._asdict() if is_tested(fit) else {})


def _final_net(fit: Outcome) -> Perceptron:
    return Perceptron(**stored.part("net", fit.stored_join)) if fit.stored_join else _net(fit.final)


@once
def _net(fit: Outcome) -> Perceptron:
    with one_thread():
        return learning.learn(fit.data.visible, fit.settings.seed)


@once
def _link_codes(fit: Outcome) -> Array:
    return fit.data.links.codes(fit.data.shape[1])


@once
def _evidence(fit: Outcome) -> Evidence:
    data = fit.data.visible
    with one_thread():
        return Evidence(data.kind, data.shape, data.links, data.masked.codes(data.shape[1]))
