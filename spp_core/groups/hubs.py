"""Nodes that link far and wide without regard to any group. Their links say nothing of groups."""

import math

import numpy as np

from spp_core.data.masked import Data
from spp_core.numerics.arrays import Array
from spp_core.numerics.graph import Graph
from spp_core.posterior.memo import once

LEAST_REACH = 0.1
"""A hub links to this share of the nodes, and to half as many again as the median node."""
LEAST_TASTE = 0.08
"""Or two standard errors, if that is more."""
MOST_HUBS = 0.05


@once
def hubs(data: Data) -> Array:
    """For each node. In a bipartite network, generalists are a part of the structure.

    A node shows a taste if links tend to join its neighbours to each other, and the other nodes to
    each other: a correlation over the links. The busiest are judged, and taken out, first.
    """
    found = np.zeros(data.n_nodes, bool)
    least = max(LEAST_REACH * data.n_nodes, 1.5 * np.median(data.degrees))
    if data.kind == "bipartite" or data.degrees.max() <= least or is_tiny(data):
        return found
    links = Graph.of(data.kind, data.shape, data.links, np.ones(data.links.size)).ties
    degrees = data.degrees.astype(float)
    for node in np.argsort(-degrees, kind="stable")[: math.ceil(MOST_HUBS * data.n_nodes)]:
        if degrees[node] <= least:
            continue
        own = links[[node]].toarray()[0] * ~found
        rest = (degrees - own) * ~found
        rest[node], near = 0, own > 0
        total, share = rest.sum(), rest[near].sum() / max(rest.sum(), 1)
        if 0 < share < 1:
            taste = (links[near] @ near).sum() / total / (share * (1 - share)) - share / (1 - share)
        if not 0 < share < 1 or taste < max(LEAST_TASTE, 2 / math.sqrt(total / 2)):
            found[node], degrees = True, rest
    return found


@once
def telling(data: Data) -> Array:
    """For each link: whether neither end is a hub."""
    return np.asarray(~hubs(data)[data.ends.rows] & ~hubs(data)[data.ends.columns])


def is_tiny(data: Data) -> bool:
    """So few links cannot tell any pattern from chance."""
    return data.links.size < 30
