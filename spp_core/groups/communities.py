"""Communities: sets of nodes that link to each other. They are what many tries agree on."""

import numpy as np
from numpy.random import Generator

from spp_core.groups import continuity, evidence
from spp_core.groups.bonds import bonds
from spp_core.groups.hierarchy import Hierarchy, Partition
from spp_core.groups.hubs import is_tiny, telling
from spp_core.groups.membership import memberships
from spp_core.groups.partitions import (
    connected_parts,
    entropy,
    kept,
    merged_down,
    renumbered,
    spread,
)
from spp_core.groups.proposals import chosen_proposal
from spp_core.groups.rungs import Ladder, Rung
from spp_core.groups.ties import BY_CHANCE, graph_of, ties
from spp_core.groups.tries import Tries, starts_among
from spp_core.numerics.arrays import Array
from spp_core.numerics.graph import Graph
from spp_core.numerics.louvain import louvain, recombined
from spp_core.posterior.chains import Final
from spp_core.posterior.memo import once

MOST_LEVELS, MOST_QUICK_LEVELS = 5, 3
LEAST_STEP = 0.15
"""Between two levels: this share of the default's detail, or this many nats if that is more."""


def find_communities(final: Final, old: Array | None = None) -> Hierarchy:
    """`old` is each node's community in an earlier fit, or -1, for the default to keep near."""
    rng, data = np.random.default_rng(final.settings.seed), final.data
    old = renumbered(old) if old is not None and old.max() >= 0 else None
    steps = Ladder(rng, final, old)
    if not steps.rungs:
        return Hierarchy.of("communities", data, [], 0)
    likely = steps.likely_rungs()
    resolution, tries = likely[len(likely) // 2].resolution, steps.polished(rng, likely)
    # Where just two tries can be afforded, so many proposals cannot.
    afforded = len(tries) > 2 and not final.live
    default = chosen_proposal(rng, final, tries, resolution) if afforded else None
    if default is None:
        default = _consensus(rng, final, tries, resolution)
    if old is not None:
        default = continuity.near_the_old(rng, _firm_ties(final), old, default, resolution)
    default = _believable(final, connected_parts(_firm_ties(final), default))
    if default.max() < 0:
        return Hierarchy.of("communities", data, [], 0)

    best = steps.nearest(default)
    most = MOST_QUICK_LEVELS if final.settings.effort == "quick" else MOST_LEVELS
    levels, offered = [_level(final, default, tries)], _other_rungs(steps.rungs, best, most)
    coarser = [rung for rung in offered if rung.detail < best.detail]
    for rung in coarser:
        unions = _unions(rng, final, levels[0].groups, rung)
        if 0 < unions.max() < levels[0].groups.max():
            levels.insert(0, _level(final, unions, steps.completed(rung.tries)))
    default_level = len(levels)
    for rung in offered[: len(offered) - len(coarser)][::-1]:
        parts = _parts(rng, final, levels[-1].groups, rung.tries, rung.resolution)
        if parts.max() > levels[-1].groups.max():
            levels.append(_level(final, parts, steps.completed(rung.tries)))
    return Hierarchy.of("communities", data, levels, default_level)


def so_many_communities(final: Final, tree: Hierarchy, count: int) -> Partition:
    """Merged from the first level, from the default on, that has enough; or from finer parts."""
    rng = np.random.default_rng(final.settings.seed)
    steps, levels = Ladder(rng, final, None), range(tree.default, tree.n_levels + 1)
    # Small components must not pass for groups enough, or a giant one would stay undivided.
    sizeable = {at: 1.25 * np.exp(entropy(tree.main(at), final.data.degrees)) for at in levels}
    level = next((at for at in levels if sizeable[at] >= count), tree.n_levels)
    groups = renumbered(tree.main(level))
    for rung in steps.rungs[: steps.rungs.index(steps.nearest(groups))][::-1]:
        if groups.max() + 1 < count:
            groups = _parts(rng, final, groups, rung.tries, rung.resolution)
    groups = merged_down(_firm_ties(final), groups, count)
    return _level(final, groups, steps.completed(steps.nearest(groups).tries))


def _level(final: Final, groups: Array, tries: Array) -> Partition:
    matched, centrality = Tries(groups, tries), ties(final).within(groups).ties.sum(axis=1)
    return Partition(groups, memberships(final, groups, matched), matched.support, centrality)


def _parts(rng: Generator, final: Final, groups: Array, tries: Array, resolution: float) -> Array:
    """A part needs a ring of links. Other nodes join one, or else their group's remainder."""
    inner = ties(final).within(groups)
    parts = connected_parts(inner, _consensus(rng, final, tries, resolution, groups))
    ends = np.bincount(parts, np.diff(inner.within(parts).ties.indptr))
    parts = spread(inner, kept(parts, ends >= 2 * np.bincount(parts)))
    return renumbered(np.where((parts >= 0) & (groups >= 0), groups.max() + 1 + parts, groups))


@once
def _firm_ties(final: Final) -> Graph:
    return graph_of(final, bonds(final) * telling(final.data))


def _held(final: Final, tries: Array) -> Array:
    """For each link: the share of the tries that hold it in one group; 0 for a hub's."""
    own, other = (tries[:, ends] for ends in final.data.ends)
    return np.asarray((own == other).mean(axis=0) * telling(final.data))


def _consensus(
    rng: Generator, final: Final, tries: Array, resolution: float, within: Array | None = None
) -> Array:
    """A partition of the ties, each weighed by the tries that hold it."""
    held = _held(final, tries)
    if within is not None:
        held *= np.equal(*(within[ends] for ends in final.data.ends))
    graph = graph_of(final, bonds(final) * held)
    return recombined(rng, graph, resolution, starts_among(rng, tries))


def _believable(final: Final, groups: Array) -> Array:
    """Without the groups and the members that chance explains."""
    if is_tiny(final.data):
        groups = kept(groups, evidence.denser_than_chance(final, groups))
        return groups if groups.max() > 0 else np.full(len(groups), -1)
    crumbs = np.bincount(groups)[groups] <= evidence.LEAST_LINKS
    groups = kept(groups, evidence.beyond_chance(final, groups))
    groups = np.where(crumbs, spread(ties(final), groups, least=BY_CHANCE), groups)
    groups = renumbered(np.where(evidence.explained_nodes(final, groups), groups, -1))
    return kept(groups, evidence.has_links(final, groups))


def _unions(rng: Generator, final: Final, groups: Array, rung: Rung) -> Array:
    placed = np.minimum(*(groups[ends] for ends in final.data.ends)) >= 0
    graph = graph_of(final, bonds(final) * telling(final.data) * placed).merged(groups + 1)
    return renumbered(np.where(groups >= 0, louvain(rng, graph, rung.resolution)[groups + 1], -1))


def _other_rungs(rungs: list[Rung], default: Rung, most: int) -> list[Rung]:
    """From the finest: the steadiest coarser one, and then the worthiest that lie a step apart."""
    chosen, step = [default], LEAST_STEP * max(default.detail, 1)

    def is_news(rung: Rung) -> bool:
        """The tries must agree on a third of it; of a finer rung, on a third of what it adds."""
        detail, disputed = rung.detail, rung.disputed
        if rung.detail > default.detail:
            detail, disputed = detail - default.detail, disputed - default.disputed
        apart = min(rung.detail, *(abs(rung.detail - other.detail) for other in chosen))
        return apart >= step and disputed < 2 / 3 * detail

    coarser, finer = ([r for r in rungs if (r.detail > default.detail) == up] for up in (0, 1))
    if camps := [rung for rung in coarser if is_news(rung)]:
        chosen.append(min(camps, key=lambda rung: rung.disputed / rung.detail))
    for pool in (finer, coarser) * most:
        if len(chosen) < most and (fresh := [rung for rung in pool if is_news(rung)]):
            chosen.append(max(fresh, key=lambda rung: rung.worth))
    return sorted(chosen[1:], key=lambda rung: -rung.detail)
