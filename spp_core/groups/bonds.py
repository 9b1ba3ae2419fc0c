"""The weights that communities are cut by: what the chains say of a link, steadied by the data."""

import numpy as np

from spp_core.data.masked import Data
from spp_core.groups.hubs import telling
from spp_core.groups.ties import mean_weights
from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import kernel
from spp_core.numerics.graph import Graph
from spp_core.posterior.chains import Final
from spp_core.posterior.memo import once

CHAINS_SAY = 0.4
"""With more, the groups follow the seed; with less, groups within groups are missed."""


@once
def bonds(final: Final) -> Array:
    return steadied(final.data, mean_weights(final))


def steadied(data: Data, weights: Array) -> Array:
    """A link's weight differs by a good factor from seed to seed, and a low one most of all."""
    return np.asarray((1 + weights) ** CHAINS_SAY * closeness(data))


@once
def closeness(data: Data) -> Array:
    """The root of the cosine of the neighbourhoods of a link's ends, with them and without hubs."""
    if data.kind == "bipartite":
        return np.ones(data.links.size, np.float32)
    ties = Graph.of(data.kind, data.shape, data.links, telling(data).astype(float)).ties
    ties.eliminate_zeros()
    ties.sort_indices()
    rows, columns = (np.asarray(nodes, np.int64) for nodes in data.links)
    shared = _shared(ties.indptr.astype(np.int64), ties.indices.astype(np.int32), rows, columns)
    sizes = np.diff(ties.indptr) + 1.0
    return np.sqrt((shared + 2) / np.sqrt(sizes[rows] * sizes[columns]), dtype=np.float32)


@kernel
def _shared(offsets: Array, neighbours: Array, rows: Array, columns: Array) -> Array:
    counts = np.zeros(len(rows), np.int32)
    for link in range(len(rows)):
        few = neighbours[offsets[rows[link]] : offsets[rows[link] + 1]]
        many = neighbours[offsets[columns[link]] : offsets[columns[link] + 1]]
        if len(few) > len(many):
            few, many = many, few
        for node in few:
            at = np.searchsorted(many, node)
            counts[link] += at < len(many) and many[at] == node
    return counts
