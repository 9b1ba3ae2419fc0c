"""Partitions of a graph: a ladder of them, and ways to tidy them. Group -1 is no group."""

import math

import numpy as np
from numpy.random import Generator
from scipy import sparse

from spp_core.numerics.arrays import Array
from spp_core.numerics.graph import Graph
from spp_core.numerics.louvain import louvain

LOWEST_RESOLUTION = 1 / 256


def ladder(rng: Generator, graph: Graph, highest: float) -> tuple[Array, list[Array]]:
    """Resolutions and distinct partitions, each of which merges groups of the last.

    The resolution halves, from about the `highest` to where a few camps are left.
    """
    resolution = 2.0 ** math.ceil(math.log2(highest))
    resolutions: list[float] = []
    rungs = [np.arange(graph.size, dtype=np.int32)]
    while resolution >= LOWEST_RESOLUTION:
        unions = louvain(rng, graph, resolution)
        if not resolutions or unions.max() + 1 < graph.size:
            graph = graph.merged(unions)
            rungs.append(unions[rungs[-1]])
            resolutions.append(resolution)
        resolution /= 2
    return np.array(resolutions), rungs[1:]


def spans(resolutions: Array) -> Array:
    """For each rung of a ladder: over how many resolutions it lasts."""
    return np.asarray(np.log2(resolutions / np.append(resolutions[1:], LOWEST_RESOLUTION / 2)))


def connected_parts(graph: Graph, groups: Array) -> Array:
    from scipy.sparse.csgraph import connected_components  # slow to import

    return np.asarray(connected_components(graph.within(groups).ties, directed=False)[1])


def indicator(groups: Array) -> sparse.csr_array:
    """[node, group]. A node of group -1 has an empty row."""
    placed, count = groups >= 0, groups.max() + 1
    parts = np.ones(placed.sum()), groups[placed], np.append(0, placed.cumsum())
    return sparse.csr_array(parts, (len(groups), count))


def strongest(table: sparse.csr_array) -> tuple[Array, Array]:
    """Each row's largest entry and its column; 0 and -1 for an empty row."""
    rows = np.repeat(np.arange(table.shape[0]), np.diff(table.indptr))
    largest, column = np.zeros(table.shape[0]), np.full(table.shape[0], -1)
    np.maximum.at(largest, rows, table.data)
    top = table.data == largest[rows]
    column[rows[top]] = table.indices[top]
    return largest, column


def spread(graph: Graph, groups: Array, least: float = 0) -> Array:
    """Nodes of group -1 join the group to which they have most ties, if those exceed `least`."""
    groups = groups.copy()
    waiting = np.flatnonzero(groups < 0)
    while len(waiting) and groups.max() >= 0:
        ties, group = strongest(graph.ties[waiting] @ indicator(groups))
        if not (ties > least).any():
            break
        groups[waiting[ties > least]] = group[ties > least]
        waiting = waiting[ties <= least]
    return groups


def kept(groups: Array, keep: Array) -> Array:
    """The groups to keep, numbered without gaps; the others' nodes get -1."""
    return np.append(np.where(keep, np.cumsum(keep) - 1, -1), -1)[groups]


def renumbered(groups: Array) -> Array:
    return kept(groups, np.bincount(groups + 1)[1:] > 0)
