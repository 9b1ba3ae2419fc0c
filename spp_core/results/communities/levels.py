"""Up to five nested partitions of the fit's ties, and which of them is the default."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.special import entr, expit

from spp_core.numerics.arrays import Array
from spp_core.numerics.louvain import louvain
from spp_core.results.communities import continuity, evidence
from spp_core.results.communities.groups import (
    connected_parts,
    kept,
    ladder,
    renumbered,
    spans,
    spread,
)
from spp_core.results.communities.ties import (
    BY_CHANCE,
    degrees,
    graph_of,
    link_ends,
    readings,
    ties,
)
from spp_core.results.outcome import Outcome

MOST_LEVELS = 5
LEAST_STEP = 0.15
"""Between two levels, in nats of detail."""
CUT_PRICE, SPARSE_PRICE = 4.5, 40.0
"""In nats of detail for all ties; and its rise with the nodes for each link."""
MOST_LINKS, CLEARLY_MORE = 0.6, 0.15
_RUNGS_FOR_OVERLAP = 3
_LONGEST_SPAN = 3
_STEPS = (0.7, 1, 1.2, 1.4, 1.7)
"""To the resolutions between the rungs."""
_LARGE = 300_000
"""With more links, looking round the best rung would take as long as all the rest."""


class Levels(NamedTuple):
    partitions: list[Array]
    """From the coarsest: each node's group, numbered without gaps, or -1."""
    default: int
    """From 1; 0 if there are none."""


class _Candidate(NamedTuple):
    groups: Array
    detail: float
    span: float
    """Over how many halvings of the resolution it lasts."""


def nested_levels(fit: Outcome) -> Levels:
    if fit.patches_only:
        return Levels([], 0)
    rng, graph = np.random.default_rng(fit.settings.seed), ties(fit)
    # At the top of the ladder, groups hold a handful of nodes.
    resolutions, rungs = ladder(rng, graph, max(graph.size / 16, 4))
    best, default = _default(fit, rng, resolutions, rungs)
    if (old := continuity.old_groups(fit)) is not None:
        default = continuity.near_the_old(rng, fit, old, default, resolutions[best])
    default = connected_parts(graph, default)
    default = spread(graph, kept(default, evidence.borne_out(fit, default)), least=BY_CHANCE)
    default = np.where(evidence.explained_nodes(fit, default), default, -1)
    default = kept(default, evidence.has_links(fit, default))
    if default.max() < 0:
        return Levels([], 0)
    finer = _finer(fit, default, rungs[:best][::-1], spans(resolutions)[:best][::-1])
    coarser = _coarser(fit, rng, default, resolutions[best])
    centre = _Candidate(default, _detail(fit, default), 1)
    chosen = sorted(_spread_out(centre, list(coarser), list(finer)), key=lambda level: level.detail)
    return Levels([level.groups for level in chosen], [c is centre for c in chosen].index(True) + 1)


def _detail(fit: Outcome, groups: Array) -> float:
    """The entropy of the group at a link's end: the log of the effective number of groups."""
    return float(entr(np.bincount(groups + 1, degrees(fit)) / degrees(fit).sum()).sum())


def _default(
    fit: Outcome, rng: Generator, resolutions: Array, rungs: list[Array]
) -> tuple[int, Array]:
    """The rung of the highest `_worth`, and the best partition near it.

    That would merge groups that overlap. So a finer rung is taken instead if its groups are
    themselves the patches that explain most of the links.
    """
    graph, best = ties(fit), int(np.argmax([_worth(fit, groups) for groups in rungs]))
    if link_ends(fit).size > _LARGE:
        return best, louvain(rng, graph, resolutions[best], rungs[best])
    near = range(best, max(best - _RUNGS_FOR_OVERLAP, 0) - 1, -1)
    shares = np.array([evidence.patchwork(fit, rungs[at]) for at in near])
    if shares.max() > max(MOST_LINKS, shares[0] + CLEARLY_MORE):
        best = near[shares.argmax()]
        return best, louvain(rng, graph, resolutions[best], rungs[best])
    tries = [louvain(rng, graph, resolutions[best], rungs[best])]
    tries += [louvain(rng, graph, resolutions[best] * step) for step in _STEPS]
    return best, max(tries, key=partial(_worth, fit))


def _worth(fit: Outcome, groups: Array) -> float:
    """Its detail, less a price for the share of the ties that no group holds.

    That price is higher where nodes have few links, since any sparse network falls apart cheaply.
    """
    (first, second), belief = link_ends(fit), readings(fit).belief
    price = CUT_PRICE + SPARSE_PRICE * np.count_nonzero(degrees(fit)) / len(first)
    borne = kept(groups, evidence.borne_out(fit, groups))
    held = (borne[first] == borne[second]) & (borne[first] >= 0)
    cut = 1 - float(belief @ held / max(belief.sum(), 1e-9))
    return _detail(fit, borne) - price * cut + continuity.bonus(fit, groups)


def _coarser(
    fit: Outcome, rng: Generator, groups: Array, resolution: float
) -> Iterator[_Candidate]:
    """Unions of these groups. Here no link weighs over 1, or tight groups would join no camp."""
    placed = np.minimum(*(groups[ends] for ends in link_ends(fit))) >= 0
    graph = graph_of(fit, expit(readings(fit).log_lift) * placed).merged(groups + 1)
    (resolutions, rungs), last = ladder(rng, graph, 2 * resolution), groups
    for rung, span in zip(rungs, spans(resolutions), strict=True):
        unions = renumbered(np.where(groups >= 0, rung[groups + 1], -1))
        if evidence.unions_borne_out(fit, last, unions):
            yield _Candidate(unions, _detail(fit, unions), span)
        last = unions


def _finer(fit: Outcome, groups: Array, rungs: list[Array], lasting: Array) -> Iterator[_Candidate]:
    """Each group falls into the next rung's parts, if the chains bear them out."""
    inner = ties(fit)
    for rung, span in zip(rungs, lasting, strict=True):
        inner, whole = inner.within(groups), groups + 1
        parts = connected_parts(inner, rung)
        parts = spread(inner, kept(parts, np.bincount(parts) > 1))
        parts = renumbered(np.where((parts >= 0) & (groups >= 0), whole.max() + 1 + parts, whole))
        split = evidence.splits_borne_out(fit, whole, parts)[whole] & (groups >= 0)
        groups = renumbered(np.where(split, whole.max() + parts, groups))
        yield _Candidate(groups, _detail(fit, groups), span)


def _spread_out(
    default: _Candidate, coarser: list[_Candidate], finer: list[_Candidate]
) -> list[_Candidate]:
    """One from each side, then from either: far from those chosen, and long in lasting."""
    chosen = [default]

    def merit(level: _Candidate) -> float:
        distance = min(abs(level.detail - other.detail) for other in chosen)
        return (
            distance * min(level.span, _LONGEST_SPAN) * (min(distance, level.detail) >= LEAST_STEP)
        )

    for pool in (coarser, finer, *[coarser + finer] * MOST_LEVELS):
        if pool and len(chosen) < MOST_LEVELS and merit(best := max(pool, key=merit)) > 0:
            chosen.append(best)
    return chosen
