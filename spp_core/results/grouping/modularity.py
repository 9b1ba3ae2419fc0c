"""The modularity of a partition, as it is usually reported: on all links, each counted once."""

import numpy as np

from spp_core.data.masked import Data
from spp_core.numerics.arrays import Array
from spp_core.values.grades import NEGATIVE


def modularity(data: Data, main: Array) -> float:
    """The share of the links within groups, less the share that the degrees would put there.

    That is Newman and Girvan's (2004) if the network is undirected, Leicht and Newman's (2008) if
    it is directed, and Barber's (2007) if it is bipartite. A node of group -1 is a group by itself.
    A link with a negative weight is left out.
    """
    groups = np.where(main < 0, main.max() + 1 + np.arange(len(main)), main)
    positive = (data.link_values != NEGATIVE) | (data.coding.grading is None)
    own, other = (groups[ends[positive]] for ends in data.ends)
    sent, received = (np.bincount(at, None, groups.max() + 1) / len(at) for at in (own, other))
    if data.kind == "undirected":
        sent = received = (sent + received) / 2
    return float((own == other).mean() - sent @ received)
