"""The likeliest pairs that are no known link, found without an array of all pairs."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from spp_core.data.masked import Data
from spp_core.data.walks import MOST_WALKS, Near, distinct, near_pairs
from spp_core.links.densest import densest_cells, top
from spp_core.links.predictor import Predictor
from spp_core.links.probabilities import SCOUTS, mean_score, probabilities, scouts
from spp_core.links.suggesting import USUAL_COUNT, Block, Lists, is_one_way, pairs_of
from spp_core.models.interface import State
from spp_core.numerics.arrays import Array, Pairs, joined
from spp_core.posterior.chains import Final
from spp_core.posterior.memo import once

MOST_SCORES = 60_000_000
"""Pairs times draws in a scan of all pairs. Within it, the patches' own list is exact."""
_PAIRS_AT_ONCE = 500_000
_NOMINEES_PER_WANTED = 30
_WALKS_PER_LINK = 100
_FIRST_LOOK = 5
_LEAST_ALIKE = 5


def likeliest_pairs(predictor: Predictor, count: int, join: bool = True) -> tuple[Pairs, Array]:
    return _best(predictor, nominees_of(predictor, count, join), count, join)


def nominees_of(predictor: Predictor, count: int, join: bool) -> Pairs:
    """Some draws, and short walks, nominate many pairs. Only those are scored in full."""
    final, nominees = predictor.final, _NOMINEES_PER_WANTED * count
    if final.data.n_pairs <= nominees:
        return joined(*_all_pairs(final))
    masked = _open(final, final.data.masked)
    found = [_by_patches(final, nominees, exact=not predictor.is_joined(join))]
    found.append(masked.take(top(probabilities(final, masked), count)))
    if predictor.is_joined(join):
        codes, walks = near_of(final.data, final.settings.seed)
        near = Pairs.from_codes(codes, final.data.shape[1])
        found.append(near.take(top(walks, nominees)))
        found.append(_alike(predictor, nominees))
        if predictor.is_forecast(join):
            past = predictor.past(final)
            lately = walks * past.recency().of_both(near)
            found += [past.busiest_pairs(nominees), near.take(top(lately, nominees))]
    return joined(*found)


def likeliest_in(
    predictor: Predictor, blocks: list[Block], count: int, join: bool = True
) -> tuple[Pairs, Array]:
    """The best of the nodes' own lists. A list that is in them to its end is made longer."""
    data, suggester = predictor.final.data, predictor.suggester(join)
    length = min(
        max(_FIRST_LOOK * count // max(sum(len(b.nodes) for b in blocks), 1), USUAL_COUNT), count
    )
    best = Lists.joined()
    while any(len(block.nodes) for block in blocks):
        best = Lists.joined(best, suggester.lists(blocks, length))
        codes = data.codes_of(pairs_of(data, Pairs(best.nodes, best.others)))
        first = np.unique(codes, return_index=True)[1]
        kept = first[top(best.scores[first], count)]
        bar = best.scores[kept[-1]] if len(kept) == count else -1
        spent = best.nodes[(best.ranks == length) & (best.scores > bar) & (length < count)]
        blocks = [Block(nodes[np.isin(nodes, spent)], among) for nodes, among in blocks]
        best, length = best.take(kept), min(_FIRST_LOOK * length, count)
    return pairs_of(data, Pairs.of(best.nodes, best.others)), best.scores


def best_of(
    predictor: Predictor, own: list[Block], count: int, both_ways: bool
) -> tuple[Pairs, Array]:
    """One node's likeliest. `both_ways` adds the directed links that it would receive."""
    if not own:
        return Pairs.of(), np.empty(0)
    data, sent = predictor.final.data, predictor.suggester(True).lists(own, count)
    pairs, chances = Pairs.of(sent.nodes, sent.others), sent.scores
    if both_ways and data.kind == "directed":
        received = predictor.suggester(True).lists(own, count, incoming=True)
        pairs = joined(pairs, Pairs.of(received.others, received.nodes))
        chances = np.append(chances, received.scores)
    best = top(chances, count)
    return pairs_of(data, pairs.take(best)), chances[best]


def is_open(final: Final, pairs: Pairs) -> Array:
    """Whether each could be a missing link."""
    known = final.data.whole
    found = ~known.is_listed(pairs) & ~known.on_diagonal(pairs)
    if is_one_way(known):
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


def _alike(predictor: Predictor, count: int) -> Pairs:
    """About `count` pairs that attributes point to, from the busiest nodes if there are many."""
    data, alike = predictor.final.data, predictor.suggester(True).alike
    if not alike:
        return Pairs.of()
    nodes = top(data.axis_degrees[0], count // _LEAST_ALIKE)
    others = alike(
        nodes, np.arange(data.n_nodes) >= data.column_shift, min(count // len(nodes), USUAL_COUNT)
    )
    return pairs_of(data, Pairs.of(nodes.repeat((others >= 0).sum(axis=1)), others[others >= 0]))


def _by_patches(final: Final, count: int, exact: bool) -> Pairs:
    affordable = MOST_SCORES // max(final.data.n_pairs, 1)
    if (exact and affordable >= SCOUTS) or not final.settings.has_patches:
        return _scan(final, scouts(final, max(affordable, SCOUTS)), count)
    states, wanted = scouts(final), partial(_is_wanted, final)
    found = [densest_cells(final, state, count, wanted) for state in states]
    if final.settings.reciprocity:
        found.append(final.data.links.mirrored())
    pairs = _open(final, joined(*found))
    return pairs.take(top(probabilities(final, pairs, states), count))


def _is_wanted(final: Final, cells: Pairs) -> Array:
    """Of a symmetric intensity, one half will do."""
    wanted = cells.rows < cells.columns if final.mirrored else np.ones(cells.size, bool)
    wanted[wanted] = is_open(final, cells.take(wanted))
    return np.asarray(wanted)


@once
def near_of(data: Data, seed: int) -> Near:
    rng = np.random.default_rng(seed)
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
