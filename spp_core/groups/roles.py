"""Roles: sets of nodes that link to the same others.

The chains' `profiles` propose partitions, and a `Blockmodel` of the links says how many roles pay.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.cluster.vq import vq

from spp_core.data.cells import of_cells
from spp_core.groups.blockmodel import Blockmodel
from spp_core.groups.clusters import centres, dendrogram, resized
from spp_core.groups.hierarchy import Hierarchy, Partition, doubted
from spp_core.groups.hubs import is_tiny
from spp_core.groups.partitions import renumbered
from spp_core.groups.portraits import leanings
from spp_core.groups.profiles import profiles
from spp_core.groups.ties import heaviness, readings
from spp_core.groups.tries import count_of_tries, shaken_count
from spp_core.numerics.arrays import Array, Pairs
from spp_core.posterior.chains import Final
from spp_core.posterior.memo import once

MOST_ROLES, MOST_ASKED = 40, 200
MOST_TRIES, LINKS_IN_ALL_TRIES = 16, 1_000_000
SLACK = 0.02
"""The default has the fewest roles that save all but this share of what any number saves."""
LEAST_GAIN = 0.25
"""In nats a node, of the chains over the degrees. Random networks come up to about this."""
LEAST_SUPPORT = 0.4
"""Of a finer level than the default, on average."""
_PATIENCE = 3
_MOST_SAMPLED = 1500


def find_roles(final: Final, old: Array | None = None) -> Hierarchy:
    """`old` is each node's role in an earlier fit, or -1. It stays if it is still good enough."""
    data = final.data
    if is_tiny(data) or not (search := role_search(final)).stands_out():
        return Hierarchy.of("roles", data, [], 0)
    most = max(saving for saving, _ in search.tried)
    default = next(groups for saving, groups in search.tried if saving >= most - SLACK * abs(most))
    if old is not None and (old[search.nodes] >= 0).any():
        carried = search.model.improved(search.nearest(old[search.nodes]))
        default = carried if search.saving(carried) >= most - 2 * SLACK * abs(most) else default
    count, sides = default.max() + 1, search.model.sides.max() + 1
    coarser = {c for c in (round(count / 2), round(count / 4)) if 2 * sides <= c < count}
    levels = [default]
    for fewer in sorted(coarser, reverse=True):
        levels.insert(0, resized(search.points, levels[0], fewer))
    found = [search.level(groups, 3 * (groups is default)) for groups in levels]
    finer = search.level(resized(search.points, default, 2 * count))
    found += [finer] * bool(len(finer.support) > count and finer.support.mean() > LEAST_SUPPORT)
    return Hierarchy.of("roles", data, found, len(coarser) + 1)


def so_many_roles(final: Final, tree: Hierarchy, count: int) -> Partition:
    """By merging or splitting the level that is nearest from above."""
    search = role_search(final)
    level = next((at for at in range(tree.n_levels) if len(tree.at(at)) >= count), tree.n_levels)
    groups, least = renumbered(tree.main(level)[search.nodes]), search.model.sides.max() + 1
    return search.level(resized(search.points, groups, max(min(count, MOST_ASKED), least)))


class RoleSearch:
    """Partitions here are of the nodes that have a link."""

    def __init__(self, final: Final) -> None:
        self.final, self.nodes = final, np.flatnonzero(final.data.degrees)
        points, by_chain = profiles(final)
        self.points, self._by_chain = points[self.nodes], [own[self.nodes] for own in by_chain]
        self.model = self._model(final.data.kind == "undirected")
        self._leanings = leanings(final, self.nodes)
        self._base = self.model.log_probability(self.model.sides)

    @property
    @once
    def tried(self) -> list[tuple[float, Array]]:
        """Ever more roles, from two a side, each with its saving, until that stops rising."""
        found: list[tuple[float, Array]] = []
        best, waited = -np.inf, 0
        cut, count = _dendrogram(self.points), 2 * int(self.model.sides.max()) + 2
        while count <= min(MOST_ROLES, len(self.nodes) / 2) and waited < _PATIENCE:
            groups = self.model.improved(cut(count), more=self._leanings)
            if np.bincount(self.model.sides[np.unique(groups, return_index=True)[1]]).min() > 1:
                found.append((self.saving(groups), groups))
            most = max((saving for saving, _ in found), default=-np.inf)
            best, waited = most, 0 if most > best else waited + 1
            count += 1 + count // 8
        return found

    def saving(self, groups: Array) -> float:
        return self.model.log_probability(groups) - self._base

    def stands_out(self) -> bool:
        """Whether the chains and the blockmodel together find more than the degrees explain.

        Only the second sees a core whose sole mark is its degrees. It leaves direction aside, since
        mutual links and busy nodes would pass for structure.
        """
        if not self.tried:
            return False
        model = self._model(symmetric=True) if self.final.data.kind == "directed" else self.model
        best = max(model.log_probability(groups) for _, groups in self.tried)
        of_blocks = best - model.log_probability(model.sides) - model.gain_from_degrees()
        of_chains = readings(self.final).log_lift.sum() - LEAST_GAIN * len(self.nodes)
        return bool(of_blocks + max(of_chains, 0) > 0)

    def nearest(self, groups: Array) -> Array:
        """Nodes of group -1 join the group whose centre is nearest."""
        groups = renumbered(groups)
        return np.where(groups < 0, vq(self.points, centres(self.points, groups))[0], groups)

    def level(self, groups: Array, rounds: int = 0) -> Partition:
        """A try is made as the level was: from profiles, with `rounds` of moves by the links."""
        count = int(groups.max()) + 1
        rng, tries = np.random.default_rng([self.final.settings.seed, count]), []
        for at in range(count_of_tries(self.final, LINKS_IN_ALL_TRIES, MOST_TRIES)):
            own = self._dendrograms[at % len(self._dendrograms)]
            start = own(shaken_count(rng, count))
            model = self.model.shaken(rng) if rounds else self.model
            tries.append(model.improved(start, rounds, self._leanings))
        return doubted(self.final.data, self.nodes, groups, np.array(tries))

    @cached_property
    def _dendrograms(self) -> list[Callable[[int], Array]]:
        return [_dendrogram(points) for points in self._by_chain]

    def _model(self, symmetric: bool) -> Blockmodel:
        """Weights are scaled so that they scatter as Poisson counts would: dense links do less."""
        final, data, layers = self.final, self.final.data, []
        for ends, weights in _kinds_of_link(final):
            scatter = weights @ weights / weights.sum() - weights.sum() / data.n_pairs
            cells, shape = tuple(ends), (data.n_nodes,) * 2
            layer = sparse.csr_array((weights / max(scatter, 0.25), cells), shape)
            layers.append(
                (layer.maximum(layer.T) if symmetric else layer)[self.nodes][:, self.nodes]
            )
        sides = (self.nodes >= data.column_shift) & (data.kind == "bipartite")
        return Blockmodel(layers, sides.astype(int), symmetric)


def _kinds_of_link(final: Final) -> list[tuple[Pairs, Array]]:
    """The ends and the heaviness of the links of each type, or of each layer."""
    data, ends, weights = final.data, final.data.ends, heaviness(final)
    kinds = data.link_values * (final.settings.values == "category")
    if data.cells:
        links, kinds = of_cells(data.cells.links, data.shape[1])
        ends, weights = Pairs(links.rows, links.columns + data.column_shift), np.ones(links.size)
    return [(ends.take(kinds == each), weights[kinds == each]) for each in np.unique(kinds)]


@once
def role_search(final: Final) -> RoleSearch:
    return RoleSearch(final)


def _dendrogram(points: Array) -> Callable[[int], Array]:
    return dendrogram(np.random.default_rng(0), points, _MOST_SAMPLED)
