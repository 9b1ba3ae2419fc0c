"""Have the groups and the lists settled? The chains' earlier draws are set against their later.

The likelihood is no guide: it creeps up for ever, long after the answers have stopped changing.
No held-out pair's truth is looked at.
"""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from spp_core.data.masked import Data
from spp_core.data.walks import near_pairs
from spp_core.groups.bonds import bonds
from spp_core.groups.ties import graph_of
from spp_core.links.densest import top
from spp_core.links.probabilities import mean_score
from spp_core.models.chain import Chain
from spp_core.numerics.arrays import Pairs
from spp_core.numerics.louvain import louvain
from spp_core.posterior.chains import Final, Posterior
from spp_core.settings import Settings

NEGLIGIBLE = 0.05
"""Settled chains wander by about 0.01 to 0.04 on both counts, however long they run."""
_DRAWS_A_CHAIN = 3
_WALKS, _LONGEST_LIST = 20_000, 1000


def has_settled(data: Data, settings: Settings, chains: list[Chain]) -> bool:
    if not data.links.size or any(len(chain.draws) < 2 for chain in chains):
        return False
    rng = np.random.default_rng(settings.seed)
    halves = [
        Final(Posterior(data, settings, [_half(chain, half) for chain in chains]))
        for half in (0, 1)
    ]
    return max(_regrouped(rng, *halves), _outdated(rng, *halves)) < NEGLIGIBLE


def _half(chain: Chain, half: int) -> Chain:
    sweeps = np.array_split(list(chain.draws), 2)[half].tolist()
    chosen = sweeps[:: -(-len(sweeps) // _DRAWS_A_CHAIN)]
    return replace(chain, draws={sweep: chain.draws[sweep] for sweep in chosen})


def _regrouped(rng: Generator, earlier: Final, later: Final) -> float:
    """The share of the links that the later draws move into or out of the earlier's groups."""
    before, after = (graph_of(half, bonds(half)) for half in (earlier, later))
    old = louvain(rng, before, 1, louvain(rng, before, 1))
    inside = (
        np.equal(*(groups[ends] for ends in later.data.ends))
        for groups in (old, louvain(rng, after, 1, old))
    )
    return float(np.not_equal(*inside).mean())


def _outdated(rng: Generator, earlier: Final, later: Final) -> float:
    """The share of its hits that the earlier list of missing links loses, by the later draws."""
    data = later.data
    codes = near_pairs(data.kind, data.shape, data.links, _WALKS, rng).codes
    if not len(codes):
        return 0.0
    pairs, length = Pairs.from_codes(codes, data.shape[1]), min(data.links.size, _LONGEST_LIST)
    before, after = (mean_score(half, half.draws, pairs) for half in (earlier, later))
    old, new = (after[top(scores, 10 + length // 10)].sum() for scores in (before, after))
    return float(1 - old / new) if new else 0.0
