"""Learn what the evidence is worth, on links that are hidden from it a tenth at a time."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from spp_core.attributes.traits import Traits
from spp_core.data.masked import Data
from spp_core.data.walks import distinct, random_pairs, with_near_pairs
from spp_core.links.attributes.likeness import as_asked
from spp_core.links.evidence.features import Evidence
from spp_core.links.evidence.perceptron import Perceptron, train
from spp_core.numerics.arrays import Array, Pairs, find

FOLDS = 10
MOST_LINKS = 20_000
BIPARTITE_EFFORT = 4
"""Without shared neighbours the evidence is fainter, and its worth takes more links to learn."""
NON_LINKS_PER_LINK = 3
"""Of each sort: uniform, and near."""
PAIRS_AT_ONCE = 100_000


class Examples(NamedTuple):
    features: Array
    linked: Array
    offsets: Array


def learn(data: Data, seed: int, traits: Traits | None = None) -> Perceptron:
    """It gives the log-odds that a pair is a link, were that pair masked."""
    rng = np.random.default_rng([seed, data.links.size])
    effort = BIPARTITE_EFFORT if data.kind == "bipartite" else 1
    return as_asked(train(*examples(data, rng, effort * MOST_LINKS, traits), rng, effort), traits)


def examples(
    data: Data, rng: Generator, most: int = MOST_LINKS, traits: Traits | None = None
) -> Examples:
    folds = np.array_split(rng.permutation(data.links.size), FOLDS)
    folds = [fold for fold in folds[: math.ceil(most / len(folds[0]))] if len(fold)]
    found = (_fold(data, fold, most, rng, traits) for fold in folds)
    return Examples(*map(np.concatenate, zip(*found, strict=True)))


def log_odds(
    net: Callable[[Array], Array], evidence: Callable[[Pairs], Array], pairs: Pairs
) -> Array:
    batches = (slice(at, at + PAIRS_AT_ONCE) for at in range(0, pairs.size, PAIRS_AT_ONCE))
    return np.concatenate([np.empty(0), *(net(evidence(pairs.take(some))) for some in batches)])


def _fold(data: Data, hidden: Array, most: int, rng: Generator, traits: Traits | None) -> Examples:
    width, shown = data.shape[1], np.ones(data.links.size, bool)
    shown[hidden] = False
    links, codes, masked = data.links.take(shown), data.links.codes(width), data.masked.codes(width)
    positive = codes[hidden[:most]]
    count = NON_LINKS_PER_LINK * len(positive)
    uniform = random_pairs(data.kind, data.shape, count, rng)
    sample = with_near_pairs(uniform, data.kind, data.shape, links, count, rng)
    others = sample.codes[(find(codes, sample.codes) < 0) & (find(masked, sample.codes) < 0)]
    chosen = np.append(positive, others)
    pairs, unseen = Pairs.from_codes(chosen, width), codes[hidden]
    if data.kind == "directed":  # a reverse is masked as often when it is no link as when it is one
        reverses = pairs.mirrored().codes(width)
        absent = reverses[find(codes, reverses) < 0]
        unseen = np.append(unseen, absent[rng.random(len(absent)) < len(hidden) / len(shown)])
        if not data.sampled:  # where it is, masked pairs are far more often links than others
            unseen = np.append(unseen, masked)
    features = Evidence(data.kind, data.shape, links, distinct(unseen)[0], traits)(pairs)
    offsets = np.log(len(positive) / data.links.size / sample.chance(chosen))
    return Examples(features, np.arange(len(chosen)) < len(positive), offsets)
