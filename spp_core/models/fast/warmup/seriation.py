"""An order in which like stands beside like. It settles what `nesting` leaves open."""

import math

import numpy as np
from numpy.random import Generator
from scipy.cluster.hierarchy import leaves_list, linkage
from scipy.sparse import csr_array, hstack

from spp_core.data.cells import of_cells
from spp_core.data.masked import Data
from spp_core.models.effort import HUGE
from spp_core.numerics.arrays import Array
from spp_core.numerics.embedding import projected_rows

RANK, HUGE_RANK = 24, 8
"""In a huge network this order decides next to nothing."""
MOST_CLUSTERS = 120
LLOYD_STEPS = 5
_SAMPLED = 20_000


def first_orders(rng: Generator, data: Data) -> tuple[Array, Array]:
    """A one-mode network gets one order, so that communities start on the diagonal."""
    outgoing, incoming = _profiles(data), _profiles(data, mirrored=True)
    if data.kind == "bipartite":
        return _seriate(rng, _embed(rng, outgoing)), _seriate(rng, _embed(rng, incoming))
    profiles = outgoing + incoming if data.kind == "undirected" else hstack([outgoing, incoming])
    order = _seriate(rng, _embed(rng, profiles.tocsr()))
    return order, order


def _profiles(data: Data, mirrored: bool = False) -> csr_array:
    """One row a node: its links, with columns of their own for each type."""
    links, types = (
        of_cells(data.cells.links, data.shape[1])
        if data.cells
        else (data.links, data.link_values - 1)
    )
    rows, columns = links.mirrored() if mirrored else links
    height, width = data.shape[::-1] if mirrored else data.shape
    if data.n_types:
        columns, width = columns + width * types, width * data.n_types
    weights = np.ones(len(rows)) if data.n_types else np.log2(1 + data.link_values)
    return csr_array((weights, (rows, columns)), shape=(height, width))


def _embed(rng: Generator, profiles: csr_array) -> Array:
    """Unit vectors from a randomised low-rank factor of the degree-normalised profiles."""
    row_degree, column_degree = profiles.sum(axis=1), profiles.sum(axis=0)
    left, right = ((each + each.mean() + 1e-9) ** -0.5 for each in (row_degree, column_degree))
    values = left.repeat(np.diff(profiles.indptr)) * profiles.data * right[profiles.indices]
    parts = values.astype(np.float32), profiles.indices, profiles.indptr
    matrix, rank = csr_array(parts, profiles.shape), RANK if len(left) <= HUGE else HUGE_RANK
    start = rng.standard_normal((matrix.shape[0], min(rank, *matrix.shape)), np.float32)
    vectors = matrix @ projected_rows(matrix.T, start)
    return vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-20)


def _seriate(rng: Generator, vectors: Array) -> Array:
    """Cluster the nodes, order the clusters along a dendrogram, and each between its neighbours."""
    count = min(MOST_CLUSTERS, len(vectors), round(2.5 * math.sqrt(len(vectors))))
    centres = vectors[rng.choice(len(vectors), count, replace=False)]
    # On a large network, the first steps need no more than a sample.
    for sample in [*[vectors[:: 1 + len(vectors) // _SAMPLED]] * (LLOYD_STEPS - 1), vectors]:
        batches = np.array_split(sample, 1 + len(sample) // 4096)
        nearest = np.concatenate([(batch @ centres.T).argmax(axis=1) for batch in batches])
        used, cluster = np.unique(nearest, return_inverse=True)
        members = csr_array((np.ones(len(sample), np.float32), (cluster, np.arange(len(sample)))))
        centres = members @ sample
        centres /= np.maximum(np.linalg.norm(centres, axis=1, keepdims=True), 1e-20)
    if len(used) < 2:
        return rng.permutation(len(vectors)).astype(np.int32)
    ranked = leaves_list(linkage(centres, "average", optimal_ordering=True))
    place, line = np.argsort(ranked)[cluster], centres[ranked]
    onwards = line[np.minimum(place + 1, len(line) - 1)] - line[np.maximum(place - 1, 0)]
    return np.lexsort([(vectors * onwards).sum(axis=1), place]).astype(np.int32)
