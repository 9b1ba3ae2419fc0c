"""What the attributes add to the score on the held-out pairs, together and column by column."""

import numpy as np

from spp_core.attributes.traits import Traits
from spp_core.data.masked import Data
from spp_core.data.walks import Adjacency
from spp_core.links.attributes.overlap import overlap
from spp_core.links.blending import cross_fitted
from spp_core.links.trial import TrialPairs
from spp_core.numerics import metrics
from spp_core.numerics.arrays import Array, Pairs

_MOST_PAIRS = 30_000
_SPREADS = np.array([1, 0.2, 0.5, 0.5, 0.5, 0.5])


def worth(data: Data, traits: Traits, tried: TrialPairs, alone: Array, informed: Array) -> Array:
    """The AUC from the links alone, and then by column: what it adds to that, as the only one.

    `alone` and `informed` are the join's log-odds of the pairs tried, without and with attributes.
    """
    base, gains = _auc(alone, tried), np.zeros(len(traits.weights))
    used = np.flatnonzero(traits.weights)
    if len(used) == 1:
        gains[used] = _auc(informed, tried) - base
        return np.append(base, gains)
    tried, kept = _thinned(tried)
    pairs, graph = data.masked.take(tried.places), Adjacency.both_ways(data.ends, data.n_nodes)
    ends = Pairs(pairs.rows, pairs.columns + data.column_shift)

    def auc_with(*terms: Array) -> float:
        odds = alone[kept]
        given = np.column_stack([np.ones(len(odds)), odds - odds.mean(), *terms])
        spreads = _SPREADS[: given.shape[1]]
        return _auc(
            odds + cross_fitted(given, odds + tried.offsets, tried.linked, spreads)[1], tried
        )

    before = auc_with()
    for column in used:
        only = Traits(traits.features, np.eye(len(gains))[column])
        gains[column] = auc_with(*_terms(only, graph, ends)) - before
    return np.append(base, gains)


def _terms(traits: Traits, graph: Adjacency, ends: Pairs) -> list[Array]:
    """The two nodes' likeness, and that with each other's neighbours, as standard scores."""
    there, back = (overlap(traits, graph, way) for way in (ends, ends.mirrored()))
    around = there.with_neighbours[:, 0] + back.with_neighbours[:, 0]
    found = there.with_target[:, 0], around, np.sqrt(around.clip(0)), there.of_neighbours
    return [(each - each.mean()) / (each.std() + 1e-6) for each in found]


def _thinned(tried: TrialPairs) -> tuple[TrialPairs, Array]:
    """Links and non-links each keep at most half the pairs that are affordable."""
    of_others, of_links = (_MOST_PAIRS / 2 / np.bincount(tried.linked).clip(1)).clip(0, 1)
    lots = np.random.default_rng(0).random(len(tried.linked))
    kept = lots < np.where(tried.linked, of_links, of_others)
    places, linked, weights, chances = (each[kept] for each in tried[:4])
    shares = of_links * tried.link_chance, tried.hidden_share
    return TrialPairs(places, linked, weights, of_others * chances, *shares), kept


def _auc(log_odds: Array, tried: TrialPairs) -> float:
    scored = tried.weights > 0
    return metrics.auc(log_odds[scored], tried.linked[scored], tried.weights[scored]) or 0.5
