"""An update's default level. Many partitions are about as good, so it keeps near the old one."""

import numpy as np
from numpy.random import Generator
from scipy import sparse

from spp_core.groups.partitions import strongest
from spp_core.numerics.arrays import Array
from spp_core.numerics.graph import Graph, crossed
from spp_core.numerics.louvain import louvain

LEAST_BACKING = 0.2
TO_SPLIT, TO_MERGE = 1.5, 3.0
"""The evidence to change old groups must be this many times what a fresh fit would ask."""
LIKENESS_WORTH = 0.75
"""In the units of a rung's worth."""


def bonus(old: Array, groups: Array) -> float:
    """For a rung, by the share of the old members that it leaves together, and apart."""
    placed = old >= 0
    common = sparse.csr_array((np.ones(placed.sum()), (old[placed], groups[placed])))
    largest = strongest(common)[0].sum() + strongest(common.T.tocsr())[0].sum()
    return float(LIKENESS_WORTH * largest / (2 * placed.sum()))


def near_the_old(
    rng: Generator, graph: Graph, old: Array, fresh: Array, resolution: float
) -> Array:
    """From the pieces on which both partitions agree, with more weight on ties in old groups."""
    placed = old >= 0
    # A node with no old group counts with most of its fresh one: an old group, or a new one.
    votes = sparse.csr_array(
        (np.ones(placed.sum()), (fresh[placed], old[placed])), (graph.size,) * 2
    )
    backing, favourite = strongest(votes)
    grown = backing[fresh] >= LEAST_BACKING * np.bincount(fresh)[fresh]
    homes = np.where(placed, old, np.where(grown, favourite[fresh], old.max() + 1 + fresh))
    loyal = graph._replace(ties=graph.ties + (TO_SPLIT * TO_MERGE - 1) * graph.within(homes).ties)
    pieces = crossed(homes, fresh)
    return _fused(graph, louvain(rng, loyal, TO_MERGE * resolution, pieces), fresh)


def _fused(graph: Graph, groups: Array, fresh: Array) -> Array:
    """A group joins another if more ties join them inside `fresh` groups than it has itself."""
    from scipy.sparse.csgraph import connected_components  # slow to import

    inside = np.bincount(groups, graph.within(groups).ties.sum(axis=1)) / 2
    outside, other = strongest(graph.within(fresh).merged(groups).ties)
    joining = np.flatnonzero(outside > inside)
    joins = sparse.csr_array((outside[joining], (joining, other[joining])), (len(inside),) * 2)
    return np.asarray(connected_components(joins, directed=False)[1][groups])
