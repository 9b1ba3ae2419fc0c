"""The evidence on a pair in one layer: what that layer says of it, and what the others do.

Its pairs are those of the layers `side_by_side`.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import sparse

from spp_core.data.cells import Stack, side_by_side
from spp_core.data.masked import Data
from spp_core.data.walks import (
    Adjacency,
    Sample,
    count_pairs,
    distinct,
    random_pairs,
    with_near_pairs,
)
from spp_core.links.evidence import learning, surroundings
from spp_core.links.evidence.features import Evidence
from spp_core.links.evidence.perceptron import Perceptron, train
from spp_core.numerics.arrays import Array, Kind, Pairs, find

_PRIOR_LINKS = 5


def learn(data: Data, seed: int) -> Perceptron:
    """One net for all layers, so that a small one gains from the others."""
    (copied, stack), rng = side_by_side(data), np.random.default_rng([seed, data.links.size])
    teacher = learning.Teacher(partial(LayerEvidence, stack), partial(_non_links, stack))
    return train(*learning.examples(copied, rng, teacher=teacher), rng)


class LayerEvidence:
    """Takes the arguments of `Evidence`, for the layers side by side."""

    def __init__(
        self, stack: Stack, kind: Kind, shape: tuple[int, int], links: Pairs, masked: Array
    ) -> None:
        self._stack, self._kind = stack, kind
        self._within = Evidence(kind, shape, links, masked, factored=False)
        pairs, layers = stack.originals(links)
        self._codes, which = np.unique(pairs.codes(stack.shape[1]), return_inverse=True)
        # With a last row for the pairs that are in no layer.
        size = len(self._codes) + 1, stack.n_layers
        self._layers = sparse.csr_array((np.ones(links.size, np.float32), (which, layers)), size)
        self._sizes = np.bincount(layers, minlength=stack.n_layers)
        merged = Pairs.from_codes(self._codes, stack.shape[1])
        shift = stack.shape[0] * (kind == "bipartite")
        self._any = Adjacency.both_ways(
            Pairs(merged.rows, merged.columns + shift), shift + stack.shape[1]
        )
        self._shift, self._ways = (
            shift,
            [lambda pairs: pairs, Pairs.mirrored][: 1 + (kind == "directed")],
        )
        self._follows = [self._following(way(merged)) for way in self._ways]

    def __call__(self, copies: Pairs) -> Array:
        pairs, layers = self._stack.originals(copies)
        ends = Pairs(pairs.rows, pairs.columns + self._shift)
        degrees = np.log1p([self._any.degrees[nodes] for nodes in ends])
        found = [np.log1p(self._sizes[layers])]
        found += list(np.sort(degrees, axis=0) if self._kind == "undirected" else degrees)
        for weights in (np.ones(len(self._any.degrees)), 1 / self._any.degrees.clip(1)):
            shared = surroundings.common_neighbours(self._any, self._any, ends, weights)
            found += [np.log(shared + 0.01), shared / np.exp(degrees.mean(axis=0))]
        for way, follows in zip(self._ways, self._follows, strict=True):
            found += self._of_other_layers(self._of(way(pairs)), layers, follows)
        return np.column_stack([self._within(copies), *found]).astype(np.float32)

    def _of(self, pairs: Pairs) -> sparse.csr_array:
        """[pair, layer]"""
        places = find(self._codes, pairs.codes(self._stack.shape[1]))
        return self._layers[places % self._layers.shape[0]]

    def _following(self, pairs: Pairs) -> Array:
        """[layer, other]: the chance of a link in the one, where these pairs have the other."""
        both = (self._layers[:-1].T @ self._of(pairs)).toarray()
        density = (self._sizes[:, None] + 1) / (count_pairs(self._kind, self._stack.shape) + 2)
        return np.asarray((both + _PRIOR_LINKS * density) / (self._sizes + _PRIOR_LINKS))

    def _of_other_layers(self, has: sparse.csr_array, layers: Array, follows: Array) -> list[Array]:
        """How many hold each pair, and how surely they bring its own layer with them."""
        counts = np.diff(has.indptr)
        pair = np.repeat(np.arange(len(layers)), counts)
        chances = follows[layers[pair], has.indices]
        most, least = np.zeros(len(layers)), np.where(counts, 1.0, 0)
        np.maximum.at(most, pair, chances)
        np.minimum.at(least, pair, chances)
        summed = np.bincount(pair, chances, len(layers))
        # The layers that as a rule come with its own, and that the pair lacks.
        others = follows.T * (1 - np.eye(len(follows)))
        lacking = others.sum(axis=1)[layers] - np.bincount(
            pair, others[layers[pair], has.indices], len(layers)
        )
        logs = np.log(np.array([most, least]) + 1e-3)
        return [
            counts > 0,
            np.log1p(counts),
            most,
            np.log1p(summed),
            *logs,
            lacking,
            follows[layers, layers],
        ]


class _Sample(NamedTuple):
    """A `Sample`, and some of the copies of pairs that are linked in another layer."""

    codes: Array
    plain: Sample
    stack: Stack
    linked: Array
    share: float

    def chance(self, codes: Array) -> Array:
        width = self.stack.shape[1]
        pairs, _ = self.stack.originals(Pairs.from_codes(codes, width * self.stack.n_layers))
        elsewhere = find(self.linked, pairs.codes(width)) >= 0
        return np.asarray(1 - (1 - self.plain.chance(codes)) * (1 - self.share * elsewhere))


def _non_links(stack: Stack, data: Data, links: Pairs, count: int, rng: Generator) -> _Sample:
    width, n_pairs = stack.shape[1], count_pairs(data.kind, stack.shape)
    each = min(-(-count // stack.n_layers), n_pairs)

    def copied(codes: Array, layers: Array) -> Array:
        return stack.copies(Pairs.from_codes(codes, width), layers).codes(data.shape[1])

    drawn = [random_pairs(data.kind, stack.shape, each, rng) for _ in range(stack.n_layers)]
    uniform = copied(np.concatenate(drawn), np.arange(stack.n_layers).repeat(each))
    plain = with_near_pairs(uniform, data.kind, data.shape, links, count, rng)
    linked = distinct(stack.originals(links)[0].codes(width))[0]
    total = len(linked) * stack.n_layers
    which, layers = np.divmod(rng.choice(total, min(count, total), replace=False), stack.n_layers)
    codes = distinct(np.append(plain.codes, copied(linked[which], layers)))[0]
    plain = plain._replace(uniform=each / n_pairs)
    return _Sample(codes, plain, stack, linked, len(which) / max(total, 1))
