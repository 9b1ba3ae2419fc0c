"""Each node's likeliest new links, at a cost that follows the nodes and not their square.

Short walks fill a node's pool. Quick hints pick a shortlist from it, and only that is rated in
full. Nodes are numbered together, a bipartite network's columns after its rows.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spp_core.data.masked import Data
from spp_core.data.walks import Adjacency
from spp_core.links.reach import Reach, reached
from spp_core.numerics.arrays import Array, Pairs, find, joined
from spp_core.posterior.memo import once
from spp_core.scoring.direction import mutual_share

Rating = Callable[[Pairs], Array]
USUAL_COUNT = 20
SPARE, POOL = 100, 5
"""A shortlist has so many more than thrice the count, and a pool is so many shortlists."""
_PAIRS_AT_ONCE = 2_000_000


class Block(NamedTuple):
    """Nodes that want lists, and those that they may be given. No node wants one in two blocks."""

    nodes: Array
    among: Array | None = None
    """None for all."""


class Lists(NamedTuple):
    """One item a suggestion. A node's stand together, the best first."""

    nodes: Array
    others: Array
    ranks: Array
    """From 1."""
    scores: Array

    @staticmethod
    def of(nodes: Array, others: Array, scores: Array) -> "Lists":
        """From [node, rank], where -1 is nobody."""
        own, places = np.nonzero(others >= 0)
        return Lists(nodes[own], others[own, places], places + 1, scores[own, places])

    @staticmethod
    def joined(*parts: "Lists") -> "Lists":
        none = np.empty(0, np.int32)
        return Lists(*map(np.concatenate, zip((none, none, none, none * 1.0), *parts, strict=True)))

    def take(self, which: Array | slice) -> "Lists":
        return Lists(*(column[which] for column in self))


@dataclass(frozen=True, eq=False)
class Suggester:
    known: Data
    """Its links are walked on, and never suggested."""
    rating: Rating
    hints: list[Rating]
    """Each is quick, and only its order among one node's pairs counts."""
    busy: Array
    """By node. The busiest are in every pool, and this is a hint too."""
    alike: Callable[[Array, Array, int], Array] | None = None
    """Adds to the shortlists of some nodes, from those that are allowed: see `Alike`."""

    def lists(self, blocks: Sequence[Block], count: int, incoming: bool = False) -> Lists:
        """The `count` best of each node, the nodes in no set order.

        A directed network's links are those that a node would send, or else the `incoming` ones.
        """
        shortlist, found = SPARE + 3 * max(count, USUAL_COUNT), []
        for nodes, pool, nearness, alike in self._batches(blocks, POOL * shortlist, incoming):
            if pool.shape[1] > shortlist:
                opinions = [nearness, np.append(self.busy, -np.inf)[pool]]
                opinions += [self._rated(hint, nodes, pool, incoming) for hint in self.hints]
                votes = np.sum([1 / (_places(each) + USUAL_COUNT) for each in opinions], axis=0)
                pool = _best(pool, votes, shortlist)
            pool = np.sort(np.hstack([pool, alike]), axis=1)  # of equal ones, the earliest
            pool[:, 1:][pool[:, 1:] == pool[:, :-1]] = -1
            scores = self._rated(self.rating, nodes, pool, incoming)
            found.append(Lists.of(nodes, _best(pool, scores, count), _best(scores, scores, count)))
        return Lists.joined(*found)

    def choices(self, blocks: Sequence[Block]) -> Array:
        """By node: how many others it could be given, without working any list out."""
        found, taken = np.zeros(self.known.n_nodes, np.int64), barred(self.known).matrix()
        for nodes, reach in self._reaches(blocks, incoming=False):
            found[nodes] = len(reach.fallback) - taken[nodes] @ reach.allowed - reach.allowed[nodes]
        return found

    def _reaches(self, blocks: Sequence[Block], incoming: bool) -> Iterator[tuple[Array, Reach]]:
        """For each block, and in a bipartite network for each of its sides."""
        data, shift = self.known, self.known.column_shift
        for nodes, among in blocks:
            ranked = self._busiest() if among is None else among[np.argsort(-self.busy[among])]
            for side in (True, False):
                own = nodes[(nodes < shift) == side]
                fallback = ranked[(ranked < shift) != side] if shift else ranked
                if len(own) and len(fallback):
                    allowed = np.zeros(data.n_nodes, bool)
                    allowed[fallback] = True
                    yield own, Reach(neighbours(data), barred(data, incoming), allowed, fallback)

    def _batches(
        self, blocks: Sequence[Block], size: int, incoming: bool
    ) -> Iterator[tuple[Array, ...]]:
        """Nodes, their pools, those nodes' nearness, and the alike. Small blocks share a batch."""
        size = min(size, max(self.known.shape))
        step, waiting, count = max(_PAIRS_AT_ONCE // size, 1), [], 0
        for nodes, reach in self._reaches(blocks, incoming):
            for some in np.array_split(nodes, range(step, len(nodes), step)):
                waiting.append((some, *reached(reach, some, size), self._alike(reach, some, size)))
                if (count := count + len(some)) >= step:
                    yield tuple(map(np.concatenate, zip(*waiting, strict=True)))
                    waiting, count = [], 0
        if waiting:
            yield tuple(map(np.concatenate, zip(*waiting, strict=True)))

    def _alike(self, reach: Reach, nodes: Array, size: int) -> Array:
        if not self.alike:
            return np.empty((len(nodes), 0), np.int32)
        found = self.alike(nodes, reach.allowed, max(size // (2 * POOL), USUAL_COUNT))
        for node, own in zip(nodes.tolist(), found, strict=True):
            own[(own == node) | (find(reach.barred.of_node(node), own) >= 0)] = -1
        return found

    def _rated(self, rating: Rating, nodes: Array, pool: Array, incoming: bool) -> Array:
        ends = Pairs.of(nodes.repeat((pool >= 0).sum(axis=1)), pool[pool >= 0])
        scores = np.full(pool.shape, -np.inf)
        scores[pool >= 0] = rating(pairs_of(self.known, ends.mirrored() if incoming else ends))
        return scores

    @once
    def _busiest(self) -> Array:
        return np.argsort(-self.busy, kind="stable")


def pairs_of(data: Data, ends: Pairs) -> Pairs:
    """Rows and columns, from nodes that are numbered together."""
    if not data.column_shift:
        return ends
    ends = ends.upper()
    return Pairs.of(ends.rows, ends.columns - data.column_shift)


@once
def neighbours(data: Data) -> Adjacency:
    return Adjacency.both_ways(data.ends, data.n_nodes)


@once
def is_one_way(data: Data) -> bool:
    """Where no pair is mutual, the file may list undirected links once, so a reverse is no news."""
    return data.kind == "directed" and not mutual_share(data.links, data.shape[0])


@once
def barred(data: Data, incoming: bool = False) -> Adjacency:
    """For each node, those that would be no news to it."""
    listed = joined(data.links, data.ordinary)
    ends = Pairs(listed.rows, listed.columns + data.column_shift)
    if data.kind == "directed" and not is_one_way(data):
        return Adjacency.of(ends.mirrored() if incoming else ends, data.n_nodes)
    return Adjacency.both_ways(ends, data.n_nodes) if data.ordinary.size else neighbours(data)


def _places(scores: Array) -> Array:
    """In each row, from 0 for the highest."""
    places = np.empty(scores.shape, np.float32)
    np.put_along_axis(places, np.argsort(-scores), np.arange(scores.shape[1]), axis=1)
    return places


def _best(values: Array, scores: Array, count: int) -> Array:
    return np.take_along_axis(values, np.argsort(-scores, kind="stable")[:, :count], axis=1)
