"""How alike two nodes are: as they stand, and once their attributes have spread along the links."""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from spp_core.attributes.traits import Traits, unit
from spp_core.data.walks import Adjacency
from spp_core.links.attributes.overlap import overlap
from spp_core.links.evidence.perceptron import Perceptron
from spp_core.numerics.arrays import Array, Kind, Pairs
from spp_core.numerics.compiled import kernel

STEPS = (1, 2, 5)
_RIDGE = 0.3
"""Times the mean variance of a factor."""
_PRODUCTS = np.array(
    [(0, 0), (1, 1), (2, 2), (3, 3), (0, 2), (2, 0), (0, 4), (4, 0), (5, 0), (0, 6), (5, 2), (2, 6)]
)
"""Which of the two nodes' `views` are multiplied."""


def width_of(traits: Traits | None) -> int:
    """How many numbers a `Likeness` gives for a pair."""
    return len(_PRODUCTS) + 19 + 3 * len(traits.apart) if traits else 0


def as_asked(net: Perceptron, traits: Traits | None) -> Perceptron:
    """With a share below 1, the likeness at the start of its evidence stands out that much less."""
    scale = net.scale.copy()
    scale[: width_of(traits)] /= max(traits.share, 1e-6) if traits else 1
    return net._replace(scale=scale)


class Likeness:
    def __init__(self, traits: Traits, kind: Kind, shape: tuple[int, int], links: Pairs) -> None:
        self.traits, self.kind = traits, kind
        self.shift = np.int32(shape[0] * (kind == "bipartite"))
        self.ends = Pairs(links.rows, links.columns + self.shift)
        self.graph = Adjacency.both_ways(self.ends, int(self.shift) + shape[1])

    def __call__(self, pairs: Pairs) -> list[Array]:
        ends, size = Pairs.of(pairs.rows, pairs.columns + self.shift), pairs.size
        products = np.empty((size, len(_PRODUCTS)), np.float32)
        _multiply(self.views, _PRODUCTS, ends.rows, ends.columns, products)
        both = overlap(self.traits, self.graph, Pairs(*map(np.concatenate, (ends, ends[::-1]))))
        alike, around = both.with_target[:size], both.with_neighbours.sum(axis=1)
        lengths = np.sqrt(1 + 2 * both.with_own + both.among_own)
        mixed = alike.sum(axis=1) + around[:size] + around[size:] + both.of_neighbours[:size]
        overlaps = [
            alike.sum(axis=1),
            both.of_neighbours[:size],
            mixed / lengths[:size] / lengths[size:],
        ]
        found = [products]
        for own, nodes in zip((slice(size), slice(size, None)), ends, strict=True):
            overlaps += [
                around[own],
                both.with_nearest[own],
                both.with_own[own],
                both.among_own[own],
            ]
            overlaps.append(both.with_neighbours[own, :-1] / self._scales)
            found.append(self._of_nodes[nodes])
        overlaps.append(alike[:, :-1] / self._scales)
        return found + [np.sign(each) * np.sqrt(np.abs(each)) for each in overlaps]

    @cached_property
    def views(self) -> Array:
        """[node, view, factor].

        View 0 is a node's own factors, 1 to 3 are those after `STEPS` along the links, and 4 is its
        neighbours' mean. 5 and 6 are what nodes like it link to, and what they are linked from.
        """
        own = self.traits.factors
        views = np.empty((len(own), 7, own.shape[1]), np.float32)
        views[:, 0] = spread = own
        degrees, links = (
            self.graph.degrees.astype(np.float32),
            self.graph.matrix().astype(np.float32),
        )
        roots = 1 / np.sqrt(degrees + 1)[:, None]
        for step in range(1, STEPS[-1] + 1):
            spread = roots * (links @ (roots * spread) + roots * spread)
            if step in STEPS:
                views[:, 1 + STEPS.index(step)] = unit(spread)
        views[:, 4] = links @ own / degrees.clip(1)[:, None]
        if self.kind == "directed":
            sent = csr_array((np.ones(self.ends.size, np.float32), tuple(self.ends)), links.shape)
            views[:, 5], views[:, 6] = _expected(own, sent), _expected(own, sent.T)
        else:
            views[:, 5] = views[:, 6] = _expected(own, links)
        return views

    @property
    def spread(self) -> Array:
        return self.views[:, 2]

    @property
    def expected(self) -> Array:
        return self.views[:, 5]

    @cached_property
    def _scales(self) -> Array:
        return self.traits.weights[self.traits.apart].astype(np.float32)

    @cached_property
    def _of_nodes(self) -> Array:
        """Whether anything is known of it, how much, how usual that is, and how well it fits in."""
        rows, views = self.traits.rows, self.views
        usual = rows @ (rows.sum(axis=0) / self.traits.known.sum())
        fitting = np.einsum("ij,ij->i", views[:, 0], views[:, 4])
        found = self.traits.known, np.log1p(np.diff(rows.indptr)), np.sqrt(np.abs(usual)), fitting
        return np.column_stack(found).astype(np.float32)


def _expected(own: Array, links: csr_array) -> Array:
    """The mean factors of each node's neighbours, as its own predict them."""
    degrees = links.sum(axis=1)
    return unit(regressed(own, links @ own / degrees.clip(1)[:, None], np.sqrt(degrees)))


def regressed(factors: Array, targets: Array, weights: Array) -> Array:
    """Each node's targets, as ridge regression on its factors predicts them."""
    weighted = factors * weights[:, None]
    gram = weighted.T @ factors
    ridge = (_RIDGE * np.trace(gram) / len(gram) + 1) * np.eye(len(gram), dtype=np.float32)
    return np.asarray(factors @ np.linalg.solve(gram + ridge, weighted.T @ targets))


@kernel
def _multiply(views: Array, products: Array, rows: Array, columns: Array, found: Array) -> None:
    for pair in range(len(rows)):
        for place in range(len(products)):
            own, other = (
                views[rows[pair], products[place, 0]],
                views[columns[pair], products[place, 1]],
            )
            total = np.float32(0)
            for factor in range(len(own)):
                total += own[factor] * other[factor]
            found[pair, place] = total
