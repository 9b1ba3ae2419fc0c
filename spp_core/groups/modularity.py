"""The modularity of a partition, as it is usually reported: on all links, each counted once."""

import numpy as np

from spp_core.data.masked import Data
from spp_core.numerics.arrays import Array


def modularity(data: Data, main: Array) -> float:
    """The share of the links within groups, less the share that the degrees would put there.

    That is Newman and Girvan's (2004) if the network is undirected, Leicht and Newman's (2008) if
    it is directed, and Barber's (2007) if it is bipartite. A node of group -1 is a group by itself.
    A link with a negative weight is left out.
    """
    inside, by_chance = shares_inside(data, main, np.ones(data.links.size))
    return inside - by_chance


def shares_inside(data: Data, main: Array, weights: Array) -> tuple[float, float]:
    """The two terms of the modularity, with a weight for each link."""
    groups = np.where(main < 0, main.max() + 1 + np.arange(len(main)), main)
    (own, other), whole = (groups[ends] for ends in data.ends), max(weights.sum(), 1e-150)
    sent, received = (np.bincount(ends, weights, groups.max() + 1) / whole for ends in (own, other))
    if data.kind == "undirected":
        sent = received = (sent + received) / 2
    return float(weights[own == other].sum() / whole), float(sent @ received)
