"""Layers whose communities cross, as departments and floors do. The merged links blur both.

Each large layer is divided by itself. If two divisions have little in common, and the pieces on
which they agree describe all links far better than either does, those pieces are the groups.
"""

import numpy as np
from numpy.random import Generator

from spp_core.data.cells import layer_of
from spp_core.data.masked import Data
from spp_core.groups.hierarchy import Hierarchy, doubted
from spp_core.groups.partitions import entropy, indicator, renumbered, strongest
from spp_core.groups.roles import RoleSearch, role_search
from spp_core.groups.tries import shaken
from spp_core.numerics.arrays import Array
from spp_core.numerics.graph import Graph, crossed
from spp_core.numerics.louvain import louvain
from spp_core.posterior.chains import Final

MOST_LAYERS, MOST_PIECES, MOST_NODES, TRIES = 8, 150, 20_000, 8
MOST_SHARED = 0.25
"""Of the information in the coarser of two divisions that cross."""
LEAST_GAIN = 1.2
"""A crossing must save so many times what is saved without it."""


def crossing_communities(final: Final, found: Hierarchy) -> Hierarchy | None:
    """Two levels: one layer's communities, and the pieces. None where no layers cross."""
    data = final.data
    if not data.cells or final.live or data.n_nodes > MOST_NODES or data.kind == "bipartite":
        return None
    search, rng = role_search(final), np.random.default_rng(final.settings.seed)
    sizes = np.bincount(data.cells.links.columns // data.shape[1] - 1)
    largest = np.argsort(-sizes, kind="stable")[: min(MOST_LAYERS, np.count_nonzero(sizes))]
    layers = [layer_of(data, layer)[0] for layer in largest]
    own = [_divided(rng, search, layer, shake=False) for layer in layers]
    first = int(np.argmax([search.saving(groups) for groups in own]))
    used, pieces = [first], own[first]
    for at, groups in enumerate(own):
        finer = crossed(pieces, groups)
        if _unrelated(pieces, groups) and finer.max() < min(MOST_PIECES, len(pieces) / 3):
            finer = search.model.improved(finer)
            if search.saving(finer) > LEAST_GAIN * max(search.saving(pieces), 0):
                used, pieces = [*used, at], finer
    levels = (renumbered(found.main(at)[search.nodes] + 1) for at in range(found.n_levels + 1))
    if len(used) < 2 or search.saving(pieces) <= max(map(search.saving, levels)):
        return None

    tries = np.array([[_divided(rng, search, layers[at]) for at in used] for _ in range(TRIES)])
    unions = renumbered(strongest((indicator(pieces).T @ indicator(own[first])).tocsr())[1][pieces])
    fine = [
        search.model.improved(np.unique(x, axis=1, return_inverse=True)[1].ravel()) for x in tries
    ]
    levels_and_tries = (unions, tries[:, 0]), (pieces, np.array(fine))
    both = [doubted(data, search.nodes, *each) for each in levels_and_tries]
    return Hierarchy.of("communities", data, both, 2, "layers")


def _divided(rng: Generator, search: RoleSearch, layer: Data, shake: bool = True) -> Array:
    """Of the nodes that have a link in any layer. Those with none in this one are one group."""
    weights = shaken(rng, (layer.links.size,)) if shake else np.ones(layer.links.size)
    groups = louvain(rng, Graph.of(layer.kind, layer.shape, layer.links, weights), 1.0)
    return renumbered(np.where(layer.degrees, groups + 1, 0)[search.nodes])


def _unrelated(one: Array, other: Array) -> bool:
    first, second, both = (entropy(x, np.ones(len(one))) for x in (one, other, crossed(one, other)))
    return first + second - both < MOST_SHARED * min(first, second)
