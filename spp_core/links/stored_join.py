"""What a stored join must hold: the local evidence's net or a forecast, and the weighing."""

from itertools import accumulate

import numpy as np

from spp_core.attributes.traits import Traits
from spp_core.data.masked import Data
from spp_core.links.attributes.likeness import width_of
from spp_core.links.attributes.newcomers import ACTIVITY
from spp_core.links.evidence.factors import has_factors
from spp_core.links.node_trial import METHODS
from spp_core.links.predictor import Predictor
from spp_core.links.taming import links_above_knots
from spp_core.numerics.arrays import Arrays
from spp_core.storage.checking import FINITE, POSITIVE, PROBABILITY, Stored, within

_MODERATE = within(-1e6, 1e6)
# A net is of use only with the features that it learned from, so these belong to the format.
_LOCAL_FEATURES = {"directed": 116, "undirected": 51, "bipartite": 51}
_TIMED_FEATURES = {"directed": 43, "undirected": 23, "bipartite": 21}
_LAYER_FEATURES = {"directed": 23, "undirected": 15, "bipartite": 15}
_FACTOR_FEATURES = 12
_SPECTRAL_FEATURES, _LARGEST_SPECTRUM = 12, 20_000


def checked_join(stored: Stored, predictor: Predictor) -> Arrays:
    """What `Predictor.to_arrays` gave, if it suits this predictor's network and chains."""
    data = predictor.scored.data
    width = _LOCAL_FEATURES[data.kind] + _SPECTRAL_FEATURES * (max(data.shape) <= _LARGEST_SPECTRUM)
    added = [_FACTOR_FEATURES * has_factors(data.kind, data.shape)]  # an older net lacks the last
    widths = list(accumulate(added, initial=width))
    if traits := _checked_traits(stored.part("attributes"), data):
        widths = [widths[-1] + width_of(traits)]
        if newcomers := stored.part("newcomers"):
            _check_net(newcomers, [width_of(traits) + ACTIVITY])
    if data.cells:
        widths = [_LOCAL_FEATURES[data.kind] + _LAYER_FEATURES[data.kind]]
    if forecast := stored.part("forecast"):
        stored.require(predictor.history, "forecast", "needs a network with times")
        _check_net(forecast, [width + _TIMED_FEATURES[data.kind] for width in widths])
        forecast.array("line", "f8", [2], FINITE)
    else:
        _check_net(stored.part("net"), widths)
    if data.later or not forecast:
        stored.array("weighing.weights", "f8", [3], FINITE)
        stored.array("weighing.unseen", "f8", [len(predictor.trial().places)], FINITE)
        if "weighing.bends" in stored:  # an older fit has neither this nor the next
            count = len(links_above_knots(int(predictor.trial().linked.sum())))
            knots, slopes = stored.array("weighing.bends", "f8", [count, 2], _MODERATE).T
            rises = (np.diff(knots) >= 0).all() and (slopes > 0).all() and (slopes <= 1).all()
            stored.require(rises, "weighing.bends", "do not rise gently")
        if "lists" in stored:
            stored.require(data.truth.any(), "lists", "need hidden links")
            stored.array("lists", "f8", [len(METHODS), 2], PROBABILITY)
    return stored.checked()


def _checked_traits(stored: Stored, data: Data) -> Traits | None:
    if not (stored and data.features):
        return None
    n_columns = len(data.features.columns)
    traits = Traits(data.features, stored.array("weights", "f8", [n_columns], PROBABILITY))
    is_sound = abs(traits.weights.sum() - 1) < 1e-6 and traits.known.any()
    stored.require(is_sound, "weights", "do not add up to 1, on columns that say something")
    if "worth" in stored:
        stored.array("worth", "f8", [1 + n_columns], within(-1, 1))
    return traits


def _check_net(stored: Stored, widths: list[int]) -> None:
    width = len(stored.array("centre", "f4", ["features"], FINITE))
    stored.require(width in widths, "centre", "does not suit the local evidence")
    stored.array("scale", "f4", [width], POSITIVE)
    stored.array("first", "f4", [width + 1, "units"], FINITE)
    stored.require(len(stored.array("second", "f4", ["units"], FINITE)), "second", "is empty")
