"""The masked pairs of known truth, and what they say about the top of a list of missing links."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from spp_core.data.masked import Data
from spp_core.numerics.arrays import Array
from spp_core.numerics.metrics import Curve
from spp_core.scoring.merit import LEAST_HIDDEN_LINKS

MOST_LINKS, MOST_NON_LINKS = 25_000, 100_000
TRUST = 5.0
"""How many observed non-links weigh as much as the probabilities' own claim."""
_DEPTHS = np.unique(np.geomspace(1, 10**6, 121).round())


class TrialPairs(NamedTuple):
    """Held-out pairs and probes, thinned where they are very many."""

    places: Array
    """In `Data.masked`."""
    linked: Array
    weights: Array
    """How many held-out pairs each stands for; none for a probe."""
    chances: Array
    """Each pair's chance of being here, were it a non-link."""
    link_chance: float
    """A link's chance of being here."""
    hidden_share: float

    @property
    def offsets(self) -> Array:
        """What the sampling adds to each pair's log-odds."""
        return np.asarray(np.log(self.link_chance / self.chances))


def trial_of(data: Data, share: float, probabilities: Array, seed: int) -> TrialPairs:
    """`share` was held out. Thinning favours the non-links with high `probabilities` (by mask)."""
    places = np.append(data.held_out, data.probes)
    linked = np.append(data.truth > 0, np.zeros(len(data.probes), bool))
    likely = probabilities[places] + 1e-12
    of_links, of_others = min(1, MOST_LINKS / max(linked.sum(), 1)), np.ones(len(places))
    if (others := (~linked).sum()) > MOST_NON_LINKS:
        shares = (1 / others + likely / likely[~linked].sum()) / 2
        of_others = np.minimum(MOST_NON_LINKS * shares, 1)
    keeping = np.where(linked, of_links, of_others)
    kept = np.random.default_rng([seed, len(places)]).random(len(places)) < keeping
    weights = (np.arange(len(places)) < len(data.held_out)) / keeping
    chances = of_others * masking_chances(data, share)[places]
    return TrialPairs(
        places[kept], linked[kept], weights[kept], chances[kept], share * of_links, share
    )


def precision_by_depth(trial: TrialPairs, log_odds: Array) -> Curve | None:
    """For each depth: the share of hidden links in a ranking of all pairs but the training links.

    The hidden links above a threshold are counted. Of the non-links only a sample is known, and at
    the very top it may be empty. So their number is what the probabilities claim, corrected by the
    ratio of observed to claimed in the sample. None where too few links were hidden.
    """
    if trial.linked.sum() < LEAST_HIDDEN_LINKS or trial.linked.all():
        return None
    ranked = np.argsort(-log_odds, kind="stable")
    linked, doubts = trial.linked[ranked], expit(-log_odds - trial.offsets)[ranked]
    hits = linked.cumsum() * trial.hidden_share / trial.link_chance
    correction = ((~linked).cumsum() + TRUST) / (doubts.cumsum() + TRUST)
    depths = np.maximum.accumulate(hits + (doubts / trial.chances[ranked]).cumsum() * correction)
    found = np.interp(_DEPTHS, np.append(0, depths), np.append(0, hits))
    return Curve(_DEPTHS, np.minimum(found / _DEPTHS, 0.99))  # a sample cannot show more


def masking_chances(data: Data, share: float) -> Array:
    """Unless the split says otherwise, that `share` of all pairs was masked."""
    return data.chances if len(data.chances) else np.full(data.masked.size, share)
