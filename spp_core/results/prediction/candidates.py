"""The likeliest pairs that are no known link, found without an array of all pairs."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from spp_core.data.walks import MOST_WALKS, Near, distinct, near_pairs
from spp_core.models.chain import pooled_draws
from spp_core.models.interface import State
from spp_core.numerics.arrays import Array, Pairs, find, joined
from spp_core.results.links import known_links, known_values, stored_codes
from spp_core.results.outcome import Outcome, once
from spp_core.results.prediction.densest import densest_cells, top
from spp_core.results.prediction.forecast import busiest_pairs, recency
from spp_core.results.prediction.join import is_forecast, is_joined, predict
from spp_core.results.prediction.probabilities import mean_score, on_diagonal, probabilities
from spp_core.results.shown import is_mirrored
from spp_core.scoring.direction import mutual_share

MOST_SCORES = 60_000_000
"""Pairs times draws in a scan of all pairs. Within it, the patches' own list is exact."""
SCOUTS = 8
"""The least number of draws that nominate pairs, unless the network is very large."""
_MOST_SCOUTED_NODES = 1_000_000
_PAIRS_AT_ONCE = 500_000
_NOMINEES_PER_WANTED = 30
_WALKS_PER_LINK = 100


def likeliest_pairs(fit: Outcome, count: int, join: bool = True) -> tuple[Pairs, Array]:
    """Some draws, and short walks, nominate many pairs. Only those are scored in full."""
    final, nominees = fit.final, _NOMINEES_PER_WANTED * count
    if fit.data.n_pairs <= nominees:
        return _best(fit, joined(*_all_pairs(final)), count, join)
    found = [_by_patches(final, nominees, exact=not is_joined(fit, join))]
    found.append(_best(final, final.data.masked, count, join=False)[0])
    if is_joined(fit, join):
        found.append(_nearest(final, nominees))
    if is_forecast(fit, join):
        found += [busiest_pairs(final, nominees), _nearest(final, nominees, lately=True)]
    return _best(fit, joined(*found), count, join)


def best_of(fit: Outcome, pairs: Pairs, count: int) -> tuple[Pairs, Array]:
    """The likeliest of one node's pairs that are no known link, each with its probability."""
    nominees, final = _NOMINEES_PER_WANTED * count, fit.final
    if is_joined(fit) and pairs.size > nominees:
        pairs = _open(fit, pairs)
        near = _near(final)
        walks = np.append(near.walks, 0)[find(near.codes, stored_codes(fit, pairs))]
        liked = mean_score(final, _scouts(final), pairs)
        pairs = joined(pairs.take(top(liked, nominees)), pairs.take(top(walks, nominees)))
    return _best(fit, pairs, count, join=True)


def is_open(fit: Outcome, pairs: Pairs) -> Array:
    """Whether each could be a missing link.

    Where no pair is mutual, the file may list undirected links once, so a reverse is no news.
    """
    found = (known_values(fit, pairs) == 0) & ~on_diagonal(fit, pairs)
    if _is_one_way(fit):
        found &= known_values(fit, pairs.mirrored()) == 0
    return np.asarray(found)


def _best(fit: Outcome, pairs: Pairs, count: int, join: bool) -> tuple[Pairs, Array]:
    pairs = _open(fit, pairs)
    chances = predict(fit, pairs, join)
    best = top(chances, count)
    return pairs.take(best), chances[best]


def _open(fit: Outcome, pairs: Pairs) -> Pairs:
    """Each once, and sorted."""
    pairs = Pairs.from_codes(distinct(stored_codes(fit, pairs))[0], fit.data.shape[1])
    return pairs.take(is_open(fit.final, pairs))


@once
def _is_one_way(fit: Outcome) -> bool:
    return fit.data.kind == "directed" and not mutual_share(known_links(fit)[0], fit.data.shape[0])


def _scouts(fit: Outcome, count: int | None = None) -> list[State]:
    draws = pooled_draws(fit.chains)
    count = count or min(max(_MOST_SCOUTED_NODES // max(fit.data.shape), 2), SCOUTS)
    return draws[:: -math.ceil(len(draws) / count)]


def _by_patches(fit: Outcome, count: int, exact: bool) -> Pairs:
    affordable = MOST_SCORES // max(fit.data.n_pairs, 1)
    if (exact and affordable >= SCOUTS) or not fit.settings.has_patches:
        return _scan(fit, _scouts(fit, max(affordable, SCOUTS)), count)
    scouts, wanted = _scouts(fit), partial(_is_wanted, fit)
    found = [densest_cells(fit, state, count, wanted) for state in scouts]
    if fit.settings.reciprocity:
        found.append(fit.data.links.mirrored())
    pairs = _open(fit, joined(*found))
    return pairs.take(top(probabilities(fit, pairs, scouts), count))


def _is_wanted(fit: Outcome, cells: Pairs) -> Array:
    """Of a symmetric intensity, one half will do."""
    wanted = cells.rows < cells.columns if is_mirrored(fit) else np.ones(cells.size, bool)
    wanted[wanted] = is_open(fit, cells.take(wanted))
    return np.asarray(wanted)


def _nearest(fit: Outcome, count: int, lately: bool = False) -> Pairs:
    near = _near(fit)
    pairs = Pairs.from_codes(near.codes, fit.data.shape[1])
    return pairs.take(top(near.walks * (recency(fit).of_both(pairs) if lately else 1), count))


@once
def _near(fit: Outcome) -> Near:
    data, rng = fit.data, np.random.default_rng(fit.settings.seed)
    walks = min(_WALKS_PER_LINK * data.links.size, MOST_WALKS)
    return near_pairs(data.kind, data.shape, data.links, walks, rng)


def _scan(fit: Outcome, draws: list[State], count: int) -> Pairs:
    best, scores = Pairs.of(), np.empty(0)
    for pairs in _all_pairs(fit):
        scores = np.append(scores, mean_score(fit, draws, pairs))
        kept = top(scores, count)
        best, scores = joined(best, pairs).take(kept), scores[kept]
    return best


def _all_pairs(fit: Outcome) -> Iterator[Pairs]:
    """In batches, without known links. Masked pairs have scores of their own, but do no harm."""
    cells = math.prod(fit.data.shape)
    for start in range(0, cells, _PAIRS_AT_ONCE):
        codes = np.arange(start, min(start + _PAIRS_AT_ONCE, cells))
        pairs = Pairs.from_codes(codes, fit.data.shape[1])
        if fit.data.kind == "undirected":
            pairs = pairs.take(pairs.rows < pairs.columns)
        yield pairs.take(is_open(fit, pairs))
