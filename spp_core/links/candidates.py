"""The likeliest pairs that are no known link, found without an array of all pairs."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from spp_core.data.masked import Data
from spp_core.data.walks import MOST_WALKS, Near, distinct, near_pairs
from spp_core.links.densest import densest_cells, top
from spp_core.links.predictor import Predictor
from spp_core.links.probabilities import mean_score, probabilities
from spp_core.models.interface import State
from spp_core.numerics.arrays import Array, Pairs, find, joined
from spp_core.posterior.chains import Final
from spp_core.posterior.memo import once
from spp_core.scoring.direction import mutual_share

MOST_SCORES = 60_000_000
"""Pairs times draws in a scan of all pairs. Within it, the patches' own list is exact."""
SCOUTS = 8
"""The least number of draws that nominate pairs, unless the network is very large."""
_MOST_SCOUTED_NODES = 1_000_000
_PAIRS_AT_ONCE = 500_000
_NOMINEES_PER_WANTED = 30
_WALKS_PER_LINK = 100


def likeliest_pairs(predictor: Predictor, count: int, join: bool = True) -> tuple[Pairs, Array]:
    """Some draws, and short walks, nominate many pairs. Only those are scored in full."""
    final, nominees = predictor.final, _NOMINEES_PER_WANTED * count
    if final.data.n_pairs <= nominees:
        return _best(predictor, joined(*_all_pairs(final)), count, join)
    masked = _open(final, final.data.masked)
    found = [_by_patches(final, nominees, exact=not predictor.is_joined(join))]
    found.append(masked.take(top(probabilities(final, masked), count)))
    if predictor.is_joined(join):
        near = Pairs.from_codes(_near(final).codes, final.data.shape[1])
        found.append(near.take(top(_near(final).walks, nominees)))
        if predictor.is_forecast(join):
            past = predictor.past(final)
            lately = _near(final).walks * past.recency().of_both(near)
            found += [past.busiest_pairs(nominees), near.take(top(lately, nominees))]
    return _best(predictor, joined(*found), count, join)


def best_of(predictor: Predictor, pairs: Pairs, count: int) -> tuple[Pairs, Array]:
    """The likeliest of one node's pairs that are no known link, each with its probability."""
    nominees, final = _NOMINEES_PER_WANTED * count, predictor.final
    if predictor.is_joined() and pairs.size > nominees:
        pairs, near = _open(final, pairs), _near(final)
        walks = np.append(near.walks, 0)[find(near.codes, final.data.codes_of(pairs))]
        liked = mean_score(final, _scouts(final), pairs)
        pairs = joined(pairs.take(top(liked, nominees)), pairs.take(top(walks, nominees)))
    return _best(predictor, pairs, count, join=True)


def is_open(final: Final, pairs: Pairs) -> Array:
    """Whether each could be a missing link.

    Where no pair is mutual, the file may list undirected links once, so a reverse is no news.
    """
    known = final.data.whole
    found = ~known.is_listed(pairs) & ~known.on_diagonal(pairs)
    if _is_one_way(known):
        found &= ~known.is_listed(pairs.mirrored())
    return np.asarray(found)


def _best(predictor: Predictor, pairs: Pairs, count: int, join: bool) -> tuple[Pairs, Array]:
    pairs = _open(predictor.final, pairs)
    chances = predictor.predict(pairs, join)
    best = top(chances, count)
    return pairs.take(best), chances[best]


def _open(final: Final, pairs: Pairs) -> Pairs:
    """Each once, and sorted."""
    pairs = Pairs.from_codes(distinct(final.data.codes_of(pairs))[0], final.data.shape[1])
    return pairs.take(is_open(final, pairs))


@once
def _is_one_way(data: Data) -> bool:
    return data.kind == "directed" and not mutual_share(data.links, data.shape[0])


def _scouts(final: Final, count: int | None = None) -> list[State]:
    draws = final.draws
    count = count or min(max(_MOST_SCOUTED_NODES // max(final.data.shape), 2), SCOUTS)
    return draws[:: -math.ceil(len(draws) / count)]


def _by_patches(final: Final, count: int, exact: bool) -> Pairs:
    affordable = MOST_SCORES // max(final.data.n_pairs, 1)
    if (exact and affordable >= SCOUTS) or not final.settings.has_patches:
        return _scan(final, _scouts(final, max(affordable, SCOUTS)), count)
    scouts, wanted = _scouts(final), partial(_is_wanted, final)
    found = [densest_cells(final, state, count, wanted) for state in scouts]
    if final.settings.reciprocity:
        found.append(final.data.links.mirrored())
    pairs = _open(final, joined(*found))
    return pairs.take(top(probabilities(final, pairs, scouts), count))


def _is_wanted(final: Final, cells: Pairs) -> Array:
    """Of a symmetric intensity, one half will do."""
    wanted = cells.rows < cells.columns if final.mirrored else np.ones(cells.size, bool)
    wanted[wanted] = is_open(final, cells.take(wanted))
    return np.asarray(wanted)


@once
def _near(final: Final) -> Near:
    data, rng = final.data, np.random.default_rng(final.settings.seed)
    walks = min(_WALKS_PER_LINK * data.links.size, MOST_WALKS)
    return near_pairs(data.kind, data.shape, data.links, walks, rng)


def _scan(final: Final, draws: list[State], count: int) -> Pairs:
    best, scores = Pairs.of(), np.empty(0)
    for pairs in _all_pairs(final):
        scores = np.append(scores, mean_score(final, draws, pairs))
        kept = top(scores, count)
        best, scores = joined(best, pairs).take(kept), scores[kept]
    return best


def _all_pairs(final: Final) -> Iterator[Pairs]:
    """In batches, without known links. Masked pairs have scores of their own, but do no harm."""
    cells = math.prod(final.data.shape)
    for start in range(0, cells, _PAIRS_AT_ONCE):
        codes = np.arange(start, min(start + _PAIRS_AT_ONCE, cells))
        pairs = Pairs.from_codes(codes, final.data.shape[1])
        if final.data.kind == "undirected":
            pairs = pairs.take(pairs.rows < pairs.columns)
        yield pairs.take(is_open(final, pairs))
