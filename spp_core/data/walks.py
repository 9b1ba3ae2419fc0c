"""Draw pairs of nodes: any pair, or pairs that a short walk joins.

Most missing links join nodes that are near each other, and in a large network a uniform sample
holds next to no such pair. So samples of non-links favour them, by a known factor.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import sparse

from spp_core.numerics.arrays import Array, Kind, Pairs, find

WALKS_PER_NEAR_PAIR = 40
MOST_WALKS = 4_000_000


class Adjacency(NamedTuple):
    """Node i's neighbours are `neighbours[starts[i]:starts[i + 1]]`, sorted."""

    starts: Array
    neighbours: Array

    @staticmethod
    def of(links: Pairs, n_nodes: int) -> "Adjacency":
        """From each row to its columns."""
        nodes, neighbours = np.divmod(distinct(links.codes(n_nodes))[0], n_nodes)
        starts = np.append(0, np.bincount(nodes, minlength=n_nodes).cumsum())
        return Adjacency(starts, neighbours.astype(np.int32))

    @staticmethod
    def both_ways(links: Pairs, n_nodes: int) -> "Adjacency":
        return Adjacency.of(Pairs(np.concatenate(links), np.concatenate(links[::-1])), n_nodes)

    @property
    def degrees(self) -> Array:
        return np.diff(self.starts)

    def matrix(self) -> sparse.csr_array:
        size, ones = len(self.starts) - 1, np.ones(len(self.neighbours))
        return sparse.csr_array((ones, self.neighbours, self.starts), (size, size))

    def quieter_first(self, pairs: Pairs) -> Pairs:
        """The end with fewer links first, however an undirected pair is named."""
        degrees, pairs = self.degrees, pairs.upper()
        return Pairs(*np.where(degrees[pairs.rows] > degrees[pairs.columns], pairs[::-1], pairs))

    def of_node(self, node: int) -> Array:
        return self.neighbours[self.starts[node] : self.starts[node + 1]]


class Near(NamedTuple):
    """The sorted codes of pairs, and how many walks joined each."""

    codes: Array
    walks: Array

    def mixed_with(self, codes: Array) -> "Near":
        """These other pairs together count as much as all walks."""
        walks = np.append(self.walks, np.full(len(codes), self.walks.sum() / len(codes)))
        merged, places = np.unique(np.append(self.codes, codes), return_inverse=True)
        return Near(merged, np.bincount(places, walks))


class Sample(NamedTuple):
    """Sorted codes of pairs, each drawn with a known chance."""

    codes: Array
    uniform: float
    near: Near
    per_walk: float

    def chance(self, codes: Array) -> Array:
        """That each of these pairs would be drawn."""
        walks = np.append(self.near.walks, 0)[find(self.near.codes, codes)]
        return np.asarray(1 - (1 - self.uniform) * (1 - np.minimum(walks * self.per_walk, 1)))


def count_pairs(kind: Kind, shape: tuple[int, int]) -> int:
    if kind == "bipartite":
        return shape[0] * shape[1]
    return shape[0] * (shape[0] - 1) // (2 if kind == "undirected" else 1)


def distinct(codes: Array) -> tuple[Array, Array]:
    """Sorted, with counts. `np.unique` without counts hashes, which is many times slower."""
    return np.unique(codes, return_counts=True)


def random_pairs(kind: Kind, shape: tuple[int, int], count: int, rng: Generator) -> Array:
    """Codes of distinct pairs, drawn uniformly without listing them all."""
    n, total = shape[1], count_pairs(kind, shape)
    numbers = rng.choice(total, min(count, total), replace=False)
    if kind == "bipartite":
        return numbers
    # Pair number t joins node t mod n to the node 1 + t div n steps further round a ring.
    steps, rows = np.divmod(numbers, n)
    pairs = Pairs.of(rows, (rows + steps + 1) % n)
    return (pairs.upper() if kind == "undirected" else pairs).codes(n)


def near_pairs(
    kind: Kind, shape: tuple[int, int], links: Pairs, count: int, rng: Generator
) -> Near:
    """The unlinked pairs at the ends of `count` random walks of two or three links.

    A walk grows from a random link, so one of two links joins a pair in proportion to its resource
    allocation. Direction is ignored, but that a link's reverse is near too.
    """
    if links.size == 0:
        return Near(np.empty(0, np.int64), np.empty(0, np.int64))
    offset = shape[0] * (kind == "bipartite")
    graph = Adjacency.both_ways(Pairs(links.rows, links.columns + offset), offset + shape[1])
    degrees = graph.degrees

    def step(nodes: Array) -> Array:
        turn = (rng.random(len(nodes)) * degrees[nodes]).astype(np.int64)
        return graph.neighbours[graph.starts[nodes] + turn]

    seeds = links.take(np.sort(rng.integers(links.size, size=count)))
    ends = Pairs(step(seeds.columns + offset), step(seeds.rows) - offset)
    if kind != "bipartite":
        ends.rows[::3], ends.columns[1::3] = seeds.columns[::3], seeds.rows[1::3]
        if kind == "directed":
            ends = Pairs(*np.where(rng.random(count) < 0.5, ends[::-1], ends))
            ends.rows[::8], ends.columns[::8] = seeds.columns[::8], seeds.rows[::8]
        ends = ends.take(ends.rows != ends.columns)
    codes, walks = distinct((ends.upper() if kind == "undirected" else ends).codes(shape[1]))
    unlinked = find(links.codes(shape[1]), codes) < 0
    return Near(codes[unlinked], walks[unlinked])


def with_near_pairs(
    uniform: Array,
    kind: Kind,
    shape: tuple[int, int],
    links: Pairs,
    count: int,
    rng: Generator,
    alike: Array | None = None,
) -> Sample:
    """These `random_pairs`, and about `count` near ones. The codes `alike` count as near too."""
    near = near_pairs(kind, shape, links, min(WALKS_PER_NEAR_PAIR * count, MOST_WALKS), rng)
    near = near.mixed_with(alike) if alike is not None and len(alike) else near
    per_walk = count / max(near.walks.sum(), 1)
    drawn = near.codes[rng.random(len(near.codes)) < near.walks * per_walk]
    share = len(uniform) / count_pairs(kind, shape)
    return Sample(distinct(np.append(uniform, drawn))[0], share, near, per_walk)
