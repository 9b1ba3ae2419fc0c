"""Each node as a point, by its attributes and those of the nodes around it.

Averaging along the links removes much of the attributes' noise, where alike nodes link to each
other, and blurs them where they do not. Links and attributes that were left out say which.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import sparse
from scipy.special import xlogy

from spp_core.attributes.relevance import relevance
from spp_core.attributes.traits import Traits, unit
from spp_core.data.features import embedded, unit_rows
from spp_core.groups.bonds import bonds
from spp_core.groups.clusters import centres, dendrogram
from spp_core.groups.partitions import indicator, renumbered
from spp_core.groups.profiles import FACTORS, profiles
from spp_core.groups.ties import graph_of
from spp_core.numerics.arrays import Array, Pairs
from spp_core.numerics.embedding import principal_axes
from spp_core.posterior.chains import Final
from spp_core.posterior.memo import once

STEPS = (0, 3, 6, 12, 24)
LINKS_LEFT_OUT, ATTRIBUTES_LEFT_OUT = 0.15, 0.3
ATTRIBUTES_SAY = 5
"""To explain e times as much of the attributes is worth this many nats a node on the links."""
EVEN_EVIDENCE = 0.3
"""Attributes that tell this much count as much as the patches."""
EVENING = 0.3
"""Each factor is divided by this power of its strength, or the strongest few would decide all."""
_TRIAL_GROUPS, _MOST_TRIALS, _NODES_IN_ALL_TRIALS = 8, 12, 10_000
_MOST_SAMPLED = 600


class Portraits(NamedTuple):
    nodes: Array
    """Those with a link or an attribute."""
    points: Array
    weight: float
    """Of the attributes, from 0 to 1. The rest is on what the chains say of a node's links."""


@once
def traits_of(final: Final) -> Traits | None:
    return None if final.running else Traits.of(final.data, final.settings.feature_weight)


@once
def portraits(final: Final) -> Portraits:
    traits, data = traits_of(final), final.data
    assert traits
    weight = _weight(final, traits)
    nodes = np.flatnonzero(traits.known | (data.degrees > 0))
    steps = _best_steps(final, traits, nodes, weight)
    linking = profiles(final)[0][:, : min(FACTORS, data.n_nodes)].astype(np.float32)
    linking = unit(linking - linking.mean(axis=0)) * (data.degrees > 0)[:, None]
    averages = _averaged(_walk(final, bonds(final)), np.hstack([traits.factors, linking]))
    averaged = next(islice(averages, STEPS.index(steps), None))[nodes]
    by_attributes, by_links = map(unit, np.hsplit(averaged, [traits.factors.shape[1]]))
    points = np.hstack([weight**0.5 * by_attributes, (1 - weight) ** 0.5 * by_links])
    return Portraits(nodes, _evened(points), weight)


def leanings(final: Final, nodes: Array) -> Callable[[Array], Array] | None:
    """From these nodes' groups: [node, group], the log-odds that their attributes give each."""
    if not (traits := traits_of(final)):
        return None
    own, known = traits.factors[nodes], traits.known[nodes, None]
    precision = _weight(final, traits) * _breadth(traits.factors)

    def log_odds(groups: Array) -> Array:
        middles = centres(own, groups)
        return np.asarray(precision * known * (own @ middles.T - (middles**2).sum(axis=1) / 2))

    return log_odds


def some_clustering(rng: Generator, points: Array) -> Callable[[int], Array]:
    """For any number of groups. It starts from a sample, so that each is a try of its own."""
    return dendrogram(rng, points, int(np.clip(len(points) * 2 // 3, 2, _MOST_SAMPLED)))


def _breadth(factors: Array) -> float:
    """The effective number of factors."""
    squares = np.linalg.eigvalsh(factors.T @ factors)
    return float(squares.sum() ** 2 / max(squares @ squares, 1e-9))


def _weight(final: Final, traits: Traits) -> float:
    """Attributes count the more, the more they vary and the more they go with the links."""
    evidence = _breadth(traits.factors) * (traits.weights @ relevance(final.data).strengths)
    return final.settings.feature_weight or float(evidence / (evidence + EVEN_EVIDENCE))


def _best_steps(final: Final, traits: Traits, nodes: Array, weight: float) -> int:
    """The groups must predict some attributes and some links that were left out."""
    data, rng = final.data, np.random.default_rng(final.settings.seed)
    trials = int(np.clip(_NODES_IN_ALL_TRIALS // len(nodes), 1, _MOST_TRIALS))
    main, (of_attributes, of_links) = np.full(data.n_nodes, -1), np.zeros((2, len(STEPS)))
    for _ in range(trials):
        factors, unseen = _thinned(rng, traits)
        left_out = rng.random(data.links.size) < LINKS_LEFT_OUT
        for at, points in enumerate(_averaged(_walk(final, ~left_out), factors)):
            main[nodes] = some_clustering(rng, _evened(unit(points[nodes])))(_TRIAL_GROUPS)
            of_attributes[at] += sum(share * _explained(main, rows) for share, rows in unseen)
            of_links[at] += _information(main, data.ends.take(left_out))
    of_links /= LINKS_LEFT_OUT * trials * len(nodes)
    return STEPS[np.argmax(of_links + ATTRIBUTES_SAY * weight * np.log(of_attributes.clip(1e-4)))]


def _thinned(rng: Generator, traits: Traits) -> tuple[Array, list[tuple[float, sparse.csr_array]]]:
    """The factors of most of the attributes; and the weightiest columns of the others."""
    unseen = traits.rows.copy()
    unseen.data *= rng.random(unseen.nnz) < ATTRIBUTES_LEFT_OUT
    unseen.eliminate_zeros()
    seen = traits.rows - unseen
    factors, known = embedded(unit_rows(seen)), np.diff(seen.indptr)[:, None] > 0
    columns = traits.apart if len(traits.apart) else [int(traits.weights.argmax())]
    by_column = [(traits.weights[at], unseen[:, traits.features.span(at)]) for at in columns]
    return unit((factors - factors.sum(axis=0) / max(known.sum(), 1)) * known), by_column


def _explained(main: Array, rows: sparse.csr_array) -> float:
    """The share of the rows' variance that lies between the groups, beyond chance.

    Empty rows do not count, or a group would gain by gathering the nodes that lost a value.
    """
    nodes = np.flatnonzero(np.diff(rows.indptr))
    if not len(nodes):
        return 0
    groups, rows = renumbered(main[nodes]), rows[nodes]
    sums, of_mean = indicator(groups).T @ rows, (rows.sum(axis=0) ** 2).sum() / len(nodes)
    between = (sums * sums).sum(axis=1) @ (1 / np.bincount(groups)) - of_mean
    return float(between / max(rows.data @ rows.data - of_mean, 1e-9) - groups.max() / len(nodes))


def _information(groups: Array, links: Pairs) -> float:
    """In nats: what the group at one end of each link says of the group at the other."""
    member = indicator(groups)
    table = (member[links.rows].T @ member[links.columns]).toarray()
    table = table + table.T
    by_chance = np.outer(table.sum(axis=1), table.sum(axis=1)) / max(table.sum(), 1)
    return float(xlogy(table, table / by_chance.clip(1e-9)).sum() / 2)


def _walk(final: Final, weights: Array) -> sparse.csr_array:
    """One step along the links. A busy neighbour says less of a node."""
    ties = graph_of(final, weights).ties
    ties = ties @ sparse.diags_array(ties.sum(axis=1).clip(1e-9) ** -0.5)
    return sparse.csr_array(sparse.diags_array(1 / ties.sum(axis=1).clip(1e-30)) @ ties, dtype="f4")


def _averaged(walk: sparse.csr_array, points: Array) -> Iterator[Array]:
    """After each number of `STEPS`. In a step a node keeps half of what it has."""
    for step in range(STEPS[-1] + 1):
        around = walk @ points
        if step in STEPS:
            yield np.where(points.any(axis=1, keepdims=True), points, around)
        points = np.where(np.diff(walk.indptr)[:, None], (points + around) / 2, points)


def _evened(points: Array) -> Array:
    axes, strengths = principal_axes(points - points.mean(axis=0))
    return unit((axes * strengths ** (1 - EVENING))[:, -FACTORS:]).astype(np.float32)
