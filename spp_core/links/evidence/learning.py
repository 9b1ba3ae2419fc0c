"""Learn what the evidence is worth, on links that are hidden from it a tenth at a time."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np
from numpy.random import Generator

from spp_core.attributes.traits import Traits
from spp_core.data.masked import Data
from spp_core.data.walks import distinct, random_pairs, with_near_pairs
from spp_core.links.attributes.alike import most_alike
from spp_core.links.attributes.likeness import as_asked
from spp_core.links.evidence.factors import has_factors
from spp_core.links.evidence.features import Evidence
from spp_core.links.evidence.perceptron import Perceptron, train
from spp_core.numerics.arrays import Array, Kind, Pairs, find

FOLDS = 10
MOST_LINKS, LEAST_LINKS = 20_000, 1000
EFFORT_WITH_FACTORS = 4
"""Their evidence is faint, so its worth takes more links to learn."""
NON_LINKS_PER_LINK = 3
"""Of each sort: uniform, and near."""
PAIRS_AT_ONCE = 100_000


class Examples(NamedTuple):
    features: Array
    linked: Array
    offsets: Array


class Drawn(Protocol):
    @property
    def codes(self) -> Array: ...

    def chance(self, codes: Array) -> Array: ...


def _non_links(
    data: Data, links: Pairs, count: int, rng: Generator, traits: Traits | None = None
) -> Drawn:
    uniform = random_pairs(data.kind, data.shape, count, rng)
    alike = data.codes_of(most_alike(traits)) if traits and data.kind != "bipartite" else None
    return with_near_pairs(uniform, data.kind, data.shape, links, count, rng, alike)


class Teacher(NamedTuple):
    """What evidence is learned from, and how pairs are drawn to set against the hidden links."""

    evidence: Callable[[Kind, tuple[int, int], Pairs, Array], Callable[[Pairs], Array]] = Evidence
    sample: Callable[[Data, Pairs, int, Generator], Drawn] = _non_links


_PLAIN = Teacher()


def learn(data: Data, seed: int, traits: Traits | None = None, hasty: bool = False) -> Perceptron:
    """It gives the log-odds that a pair is a link, were that pair masked."""
    rng = np.random.default_rng([seed, data.links.size])
    effort = EFFORT_WITH_FACTORS if has_factors(data.kind, data.shape) else 1
    teacher = Teacher(partial(Evidence, traits=traits), partial(_non_links, traits=traits))
    most = effort * MOST_LINKS
    if hasty:
        most = max(min(most, data.links.size) // 4, LEAST_LINKS)
    found = examples(data, rng, most, teacher)
    return as_asked(train(*found, rng, effort), traits)


def examples(
    data: Data, rng: Generator, most: int = MOST_LINKS, teacher: Teacher = _PLAIN
) -> Examples:
    folds = np.array_split(rng.permutation(data.links.size), FOLDS)
    folds = [fold for fold in folds[: math.ceil(most / len(folds[0]))] if len(fold)]
    found = (_fold(data, fold, most, teacher, rng) for fold in folds)
    return Examples(*map(np.concatenate, zip(*found, strict=True)))


def log_odds(
    net: Callable[[Array], Array], evidence: Callable[[Pairs], Array], pairs: Pairs
) -> Array:
    batches = (slice(at, at + PAIRS_AT_ONCE) for at in range(0, pairs.size, PAIRS_AT_ONCE))
    return np.concatenate([np.empty(0), *(net(evidence(pairs.take(some))) for some in batches)])


def _fold(data: Data, hidden: Array, most: int, teacher: Teacher, rng: Generator) -> Examples:
    width, shown = data.shape[1], np.ones(data.links.size, bool)
    shown[hidden] = False
    links, codes, masked = data.links.take(shown), data.links.codes(width), data.masked.codes(width)
    positive = codes[hidden[:most]]
    sample = teacher.sample(data, links, NON_LINKS_PER_LINK * len(positive), rng)
    others = sample.codes[(find(codes, sample.codes) < 0) & (find(masked, sample.codes) < 0)]
    chosen = np.append(positive, others)
    pairs, unseen = Pairs.from_codes(chosen, width), codes[hidden]
    if data.kind == "directed":  # a reverse is masked as often when it is no link as when it is one
        reverses = pairs.mirrored().codes(width)
        absent = reverses[find(codes, reverses) < 0]
        unseen = np.append(unseen, absent[rng.random(len(absent)) < len(hidden) / len(shown)])
        if not data.sampled:  # where it is, masked pairs are far more often links than others
            unseen = np.append(unseen, masked)
    features = teacher.evidence(data.kind, data.shape, links, distinct(unseen)[0])(pairs)
    offsets = np.log(len(positive) / data.links.size / sample.chance(chosen))
    return Examples(features, np.arange(len(chosen)) < len(positive), offsets)
