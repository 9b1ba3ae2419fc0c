"""Up to five nested partitions of the fit's ties, and which of them is the default."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.special import entr, expit

from spp_core.groups import continuity, evidence
from spp_core.groups.partitions import (
    connected_parts,
    kept,
    ladder,
    renumbered,
    spans,
    spread,
)
from spp_core.groups.ties import BY_CHANCE, graph_of, readings, ties
from spp_core.numerics.arrays import Array
from spp_core.numerics.louvain import louvain
from spp_core.posterior.chains import Final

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


def nested_levels(final: Final, old: Array | None) -> Levels:
    """`old` is each node's group in an earlier fit, or -1, for the default level to keep near."""
    old = renumbered(old) if old is not None and old.max() >= 0 else None
    rng, graph = np.random.default_rng(final.settings.seed), ties(final)
    # At the top of the ladder, groups hold a handful of nodes.
    resolutions, rungs = ladder(rng, graph, max(graph.size / 16, 4))
    best, default = _default(final, old, rng, resolutions, rungs)
    if old is not None:
        default = continuity.near_the_old(rng, final, old, default, resolutions[best])
    default = connected_parts(graph, default)
    default = spread(graph, kept(default, evidence.borne_out(final, default)), least=BY_CHANCE)
    default = np.where(evidence.explained_nodes(final, default), default, -1)
    default = kept(default, evidence.has_links(final, default))
    if default.max() < 0:
        return Levels([], 0)
    finer = _finer(final, default, rungs[:best][::-1], spans(resolutions)[:best][::-1])
    coarser = _coarser(final, rng, default, resolutions[best])
    centre = _Candidate(default, _detail(final, default), 1)
    chosen = sorted(_spread_out(centre, list(coarser), list(finer)), key=lambda level: level.detail)
    return Levels([level.groups for level in chosen], [c is centre for c in chosen].index(True) + 1)


def _detail(final: Final, groups: Array) -> float:
    """The entropy of the group at a link's end: the log of the effective number of groups."""
    return float(entr(np.bincount(groups + 1, final.data.degrees) / final.data.degrees.sum()).sum())


def _default(
    final: Final, old: Array | None, rng: Generator, resolutions: Array, rungs: list[Array]
) -> tuple[int, Array]:
    """The rung of the highest `_worth`, and the best partition near it.

    That would merge groups that overlap. So a finer rung is taken instead if its groups are
    themselves the patches that explain most of the links.
    """
    graph, best = ties(final), int(np.argmax([_worth(final, old, groups) for groups in rungs]))
    if final.data.ends.size > _LARGE:
        return best, louvain(rng, graph, resolutions[best], rungs[best])
    near = range(best, max(best - _RUNGS_FOR_OVERLAP, 0) - 1, -1)
    shares = np.array([evidence.patchwork(final, rungs[at]) for at in near])
    if shares.max() > max(MOST_LINKS, shares[0] + CLEARLY_MORE):
        best = near[shares.argmax()]
        return best, louvain(rng, graph, resolutions[best], rungs[best])
    tries = [louvain(rng, graph, resolutions[best], rungs[best])]
    tries += [louvain(rng, graph, resolutions[best] * step) for step in _STEPS]
    return best, max(tries, key=partial(_worth, final, old))


def _worth(final: Final, old: Array | None, groups: Array) -> float:
    """Its detail, less a price for the share of the ties that no group holds.

    That price is higher where nodes have few links, since any sparse network falls apart cheaply.
    """
    (first, second), belief = final.data.ends, readings(final).belief
    price = CUT_PRICE + SPARSE_PRICE * np.count_nonzero(final.data.degrees) / len(first)
    borne = kept(groups, evidence.borne_out(final, groups))
    held = (borne[first] == borne[second]) & (borne[first] >= 0)
    cut = 1 - float(belief @ held / max(belief.sum(), 1e-9))
    return (
        _detail(final, borne) - price * cut + (0 if old is None else continuity.bonus(old, groups))
    )


def _coarser(
    final: Final, rng: Generator, groups: Array, resolution: float
) -> Iterator[_Candidate]:
    """Unions of these groups. Here no link weighs over 1, or tight groups would join no camp."""
    placed = np.minimum(*(groups[ends] for ends in final.data.ends)) >= 0
    graph = graph_of(final, expit(readings(final).log_lift) * placed).merged(groups + 1)
    (resolutions, rungs), last = ladder(rng, graph, 2 * resolution), groups
    for rung, span in zip(rungs, spans(resolutions), strict=True):
        unions = renumbered(np.where(groups >= 0, rung[groups + 1], -1))
        if evidence.unions_borne_out(final, last, unions):
            yield _Candidate(unions, _detail(final, unions), span)
        last = unions


def _finer(final: Final, groups: Array, rungs: list[Array], lasting: Array) -> Iterator[_Candidate]:
    """Each group falls into the next rung's parts, if the chains bear them out."""
    inner = ties(final)
    for rung, span in zip(rungs, lasting, strict=True):
        inner, whole = inner.within(groups), groups + 1
        parts = connected_parts(inner, rung)
        parts = spread(inner, kept(parts, np.bincount(parts) > 1))
        parts = renumbered(np.where((parts >= 0) & (groups >= 0), whole.max() + 1 + parts, whole))
        split = evidence.splits_borne_out(final, whole, parts)[whole] & (groups >= 0)
        groups = renumbered(np.where(split, whole.max() + parts, groups))
        yield _Candidate(groups, _detail(final, groups), span)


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
