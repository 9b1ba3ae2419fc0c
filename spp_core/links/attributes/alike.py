"""For each node, the others that its attributes point to. Walks along the links would miss them."""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, diags_array

from spp_core.attributes.traits import Traits, largest_of_rows
from spp_core.links.attributes.likeness import Likeness
from spp_core.links.densest import top
from spp_core.numerics.arrays import Array, Pairs
from spp_core.posterior.memo import once

_MOST_SEARCHED = 10_000
"""Among more nodes, only those are searched that lie round the same centre."""
_NODES_A_CENTRE = 3_000
_MOST_HOLDERS, _RARE_FEATURES = 300, 24
_POPULARITY = 0.25
_NODES_AT_ONCE = 500
_ALIKE_A_NODE, _MOST_CELLS = 20, 12_000_000


@once
def most_alike(traits: Traits) -> Pairs:
    """Of a sample of nodes, by attributes alone. Such non-links look most like links."""
    rows, size = traits.brief, len(traits.known)
    nodes = np.random.default_rng(0).permutation(np.flatnonzero(traits.known))[
        : _MOST_CELLS // size
    ]
    count = min(_ALIKE_A_NODE, size - 1)
    others = np.argpartition(-(rows[nodes] @ rows.T).toarray(), count)[:, : count + 1]
    pairs = Pairs.of(nodes.repeat(count + 1), others.ravel())
    return pairs.take(pairs.rows != pairs.columns)


class Alike:
    def __init__(self, likeness: Likeness) -> None:
        self.likeness = likeness

    def __call__(self, nodes: Array, allowed: Array, count: int) -> Array:
        """[node, place], with -1 for nobody: `count` by the factors, and as many by rare features.

        They may repeat, and be linked to the node already.
        """
        found = np.full((len(nodes), 2, count), -1, np.int32)
        is_few = np.count_nonzero(allowed) <= _MOST_SEARCHED
        centres = np.zeros(len(nodes), int) if is_few else self._nearest(self._tastes[nodes])
        for centre in np.unique(centres):
            among = np.flatnonzero(allowed if is_few else allowed & (self._centre_of == centre))
            among = among[top(self._popularity[among], _MOST_SEARCHED)]
            own = np.flatnonzero(centres == centre)
            for some in np.array_split(own, range(_NODES_AT_ONCE, len(own), _NODES_AT_ONCE)):
                found[some, 0, : len(among)] = self._by_factors(nodes[some], among, count)
                found[some, 1] = self._by_rare_features(nodes[some], allowed, count)
        return found.reshape(len(nodes), -1)

    def _by_factors(self, nodes: Array, among: Array, count: int) -> Array:
        if len(among) <= count:
            return among
        scores = self._tastes[nodes] @ self.likeness.spread[among].T + self._popularity[among]
        return np.asarray(among[np.argpartition(scores, -count)[:, -count:]])

    def _by_rare_features(self, nodes: Array, allowed: Array, count: int) -> Array:
        rare, around, holders = self._rare
        shared = largest_of_rows(rare[nodes] + around[nodes] @ rare, _RARE_FEATURES) @ holders
        found = np.full((len(nodes), count), -1, np.int32)
        for own, start, end in zip(found, shared.indptr, shared.indptr[1:], strict=False):
            others = shared.indices[start:end]
            best = others[top(shared.data[start:end] * allowed[others], count)]
            own[: len(best)] = np.where(allowed[best], best, -1)
        return found

    def _nearest(self, vectors: Array) -> Array:
        described = np.flatnonzero(self.likeness.traits.known)
        step = max(len(described) * _NODES_A_CENTRE // len(self._tastes), 1)
        return np.asarray((vectors @ self.likeness.spread[described[::step]].T).argmax(axis=1))

    @cached_property
    def _centre_of(self) -> Array:
        return self._nearest(self.likeness.spread)

    @cached_property
    def _tastes(self) -> Array:
        return np.asarray(self.likeness.spread + self.likeness.expected)

    @cached_property
    def _popularity(self) -> Array:
        return _POPULARITY * np.log1p(self.likeness.graph.degrees, dtype=np.float32)

    @cached_property
    def _rare(self) -> tuple[csr_array, csr_array, csr_array]:
        """[node, feature]; the mean over a node's neighbours; and [feature, node]."""
        traits, graph = self.likeness.traits, self.likeness.graph
        is_rare = diags_array(traits.features.holders <= _MOST_HOLDERS, dtype=np.float32)
        rare, around = (
            traits.brief @ is_rare,
            diags_array(1 / graph.degrees.clip(1)) @ graph.matrix(),
        )
        return rare, largest_of_rows(around, _RARE_FEATURES), csr_array(rare.T)
