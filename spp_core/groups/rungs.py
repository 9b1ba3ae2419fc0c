"""The partitions of all tries at falling resolutions, and what each resolution is worth."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator
from scipy.special import entr, xlogy

from spp_core.groups import continuity
from spp_core.groups.bonds import steadied
from spp_core.groups.hubs import is_tiny, telling
from spp_core.groups.membership import to_further_groups
from spp_core.groups.modularity import shares_inside
from spp_core.groups.partitions import entropy, renumbered, spread
from spp_core.groups.ties import graph_of, heaviness, mean_weights, readings
from spp_core.groups.tries import count_of_tries, shaken
from spp_core.groups.witnesses import panels
from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import kernel
from spp_core.numerics.graph import crossed
from spp_core.numerics.louvain import ladder, louvain
from spp_core.posterior.chains import Final

MOST_TRIES, LINKS_IN_ALL_TRIES = 64, 400_000
LOWEST_RESOLUTION = 0.08
"""Below it, any sparse network becomes one giant group and some crumbs."""
LINKS_TO_NAME = 2.5
"""For each member, so many links of a group earn nothing: any sparse network falls into pieces."""
CUT_PRICE = 3.0
"""In nats a link, for cutting as much of the ties as chance would."""
LOSS_PRICE = 4.0
"""For giving up a finer rung's modularity: one giant group and some crumbs cut few ties too."""
READABLE, SIZE_PRICE = math.log(6), 0.2
"""Where the links leave it open, about six groups are the easiest to take in."""
_NEARLY_ALL = 0.98
_SEARCHED_FOR_OVERLAP, _MEASURED = 24, 8
"""One try in so many."""
TEMPERATURE = 0.03
"""Rungs that are this near in worth are about as likely."""
LEAST_STRETCH = 0.15
"""In nats of detail, for a step that changes nothing: groups that last are likely ones."""
_STRETCHES = 32
"""Between two rungs, since the worth may fall off a cliff there."""


@dataclass(frozen=True, eq=False)
class Rung:
    resolution: float
    tries: Array
    """[try, node]. No two tries have a group's number in common."""
    detail: float
    """The entropy of the group at a link's end."""
    disputed: float
    """The part of it on which two tries disagree."""
    worth: float
    modularity: float


class Ladder:
    """All tries are partitioned at once, as one graph that holds a copy for each."""

    def __init__(self, rng: Generator, final: Final, old: Array | None) -> None:
        data, found = final.data, readings(final)
        self.final, self.count = final, count_of_tries(final, LINKS_IN_ALL_TRIES, MOST_TRIES)
        by_chain = np.array([found.weights[panel].mean(axis=0) for panel in panels(final)])
        weights = steadied(data, by_chain)[np.arange(self.count) % len(by_chain)]
        weights *= shaken(rng, weights.shape)
        self._graph = graph_of(final, weights * telling(data))
        self._with_hubs = None if telling(data).all() else graph_of(final, weights)
        ties = (1.0 if is_tiny(data) else mean_weights(final)) * heaviness(final)
        self._ties = ties * telling(data) / ties[telling(data)].mean() + 1e-9
        self._volumes = np.bincount(np.concatenate(data.ends), np.tile(self._ties, 2), data.n_nodes)
        self._old = old
        # At the top, groups hold a handful of nodes. Steps are longer where tries are dear.
        top = 2.0 ** math.ceil(math.log2(max(data.n_nodes / 16, 4))) * self.count
        self.rungs: list[Rung] = []
        step = 0.5**0.5 if self.count >= 4 else 0.25 if final.settings.effort == "quick" else 0.5
        for resolution, groups in ladder(rng, self._graph, top, step):
            largest = [
                np.bincount(own, self._volumes).max() for own in groups.reshape(self.count, -1)
            ]
            undivided = np.mean(np.greater(largest, _NEARLY_ALL * self._volumes.sum())) > 0.25
            if undivided or resolution / self.count < LOWEST_RESOLUTION:
                break
            self.rungs.append(self._rung(resolution / self.count, groups))

    def nearest(self, groups: Array) -> Rung:
        detail = entropy(groups, self._volumes)
        return min(self.rungs, key=lambda rung: abs(rung.detail - detail))

    def likely_rungs(self) -> list[Rung]:
        """One for each try, at even quantiles of the rungs' odds. The middle one is the best guess.

        A median moves little where the worth is flat, while its maximum would jump. The stretch
        between two rungs counts by the detail that it covers, so that a long tail counts little.
        """
        worth, detail, resolution = np.transpose(
            [(rung.worth, rung.detail, rung.resolution) for rung in self.rungs]
        )
        steps = np.arange(len(worth))
        fine = np.linspace(0, steps[-1], _STRETCHES * steps[-1] + 1)
        odds = np.exp(
            np.interp((fine[1:] + fine[:-1]) / 2, steps, worth - worth.max()) / TEMPERATURE
        )
        odds *= np.repeat(abs(np.diff(detail)) + LEAST_STRETCH, _STRETCHES)
        quantiles = (np.arange(self.count) + 0.5) / self.count
        places = np.interp(quantiles * odds.sum(), np.append(0, odds.cumsum()), fine)
        between = np.exp(np.interp(places, steps, np.log(resolution)))
        return [
            replace(self.rungs[round(at)], resolution=own)
            for at, own in zip(places, between, strict=True)
        ]

    def polished(self, rng: Generator, rungs: list[Rung]) -> Array:
        """[try, node]: each try at its own rung, once single nodes have moved again."""
        size = self.final.data.n_nodes
        start = np.concatenate([rung.tries[at] for at, rung in enumerate(rungs)])
        start = crossed(np.arange(self.count).repeat(size), start)
        own = np.repeat([rung.resolution for rung in rungs], size)
        graph = self._graph._replace(received=self._graph.received * own)
        return self.completed(louvain(rng, graph, self.count, start).reshape(-1, size))

    def completed(self, tries: Array) -> Array:
        """Hubs, and the nodes that hang on them alone, join the groups that suit them."""
        if self._with_hubs is None:
            return tries
        groups = np.where(np.diff(self._graph.ties.indptr), tries.ravel(), -1)
        return spread(self._with_hubs, groups).reshape(tries.shape)

    def _shared(self, groups: Array) -> float:
        """The ties of nodes to further groups of theirs. Such a tie is only half cut."""
        ties = to_further_groups(self.final, renumbered(groups), self._ties)
        return float(np.maximum(ties - LINKS_TO_NAME, 0).sum())

    def _rung(self, resolution: float, groups: Array) -> Rung:
        """A link inside a group saves the logarithm of how far the group narrows down its end."""
        data, ties, tries = self.final.data, self._ties, groups.reshape(self.count, -1)
        volumes, total = np.tile(self._volumes, self.count), ties.sum()
        sizes, shares = np.bincount(groups), np.bincount(groups, volumes) / (2 * total)
        inside = np.zeros(len(sizes))
        _add_inside(tries, *data.ends, ties, inside)
        naming = LINKS_TO_NAME * (sizes - 1)
        saved = -xlogy(np.maximum(inside - naming, 0), shares).sum() / total / self.count
        detail = float(entr(shares).sum() / self.count)
        pieces = crossed(groups, np.roll(groups, data.n_nodes))
        disputed = entropy(pieces, volumes) - math.log(self.count) - detail
        shared = np.mean([self._shared(own) for own in tries[::_SEARCHED_FOR_OVERLAP]])
        cut = 1 - (inside.sum() / self.count + shared / 2) / total
        cut /= max(1 - shares @ shares / self.count, 1e-9)
        worth = saved - CUT_PRICE * cut - disputed / 2 - SIZE_PRICE * abs(detail - READABLE)
        if self._old is not None:
            worth += continuity.bonus(self._old, renumbered(tries[0]))
        modularity = float(np.mean([modularity_of(self.final, own) for own in tries[::_MEASURED]]))
        lost = shares_lost([*(finer.modularity for finer in self.rungs), modularity])[-1]
        worth -= LOSS_PRICE * lost**2
        return Rung(resolution, tries, detail, disputed, worth, modularity)


def modularity_of(final: Final, groups: Array) -> float:
    """By the links' own weights, and without hubs."""
    inside, by_chance = shares_inside(final.data, groups, telling(final.data) * heaviness(final))
    return inside - by_chance


def shares_lost(modularities: list[float]) -> Array:
    """Of the highest among them."""
    return np.asarray(1 - np.maximum(modularities, 0) / max(1e-9, *modularities))


@kernel
def _add_inside(tries: Array, rows: Array, columns: Array, ties: Array, inside: Array) -> None:
    for groups in tries:
        for link in range(len(ties)):
            own = groups[np.uint32(rows[link])]
            inside[np.uint32(own)] += ties[link] * (own == groups[np.uint32(columns[link])])
