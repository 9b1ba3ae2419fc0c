"""A network drawn from the model, with its truth."""

from itertools import compress
from string import ascii_uppercase

import networkx as nx
import numpy as np

from spp_core.prior.constructions import sample_prior
from spp_core.prior.draw import PriorDraw
from spp_core.prior.links import Planted

SIZE = 300
SEED = 10051  # picked for its picture: patches of many shapes that overlap, some on the diagonal


def truth() -> tuple[PriorDraw, Planted]:
    """The patches, and the network with the node at each of their positions."""
    draw = sample_prior((SIZE, SIZE), theta=0.985, tau=0.35, gamma=1.1e-5, seed=SEED)
    return draw, draw.sample_network(kind="directed", order="shared", seed=SEED)


def graph() -> nx.DiGraph:
    """A node's label is its true role: the patches that it sends links in, and receives them in.

    Patches have letters, from the strongest, since a fit uses numbers.
    """
    draw, (network, order, _) = truth()
    names = network.rows.names
    planted = nx.DiGraph()
    planted.add_nodes_from(names)
    planted.add_edges_from((names[i], names[j]) for i, j in zip(*network.links, strict=True))
    strongest_first = np.argsort(-draw.volumes * np.tanh(draw.rates / 2))
    starts, ends = draw.starts[strongest_first], (draw.starts + draw.lengths)[strongest_first]
    for position, node in enumerate(order):
        holds = (starts <= position) & (position < ends)
        sides = ("".join(compress(ascii_uppercase, side)) for side in holds.T)
        parts = zip(("sends", "gets"), sides, strict=True)
        planted.nodes[names[node]]["planted"] = ", ".join(f"{a} {b}" for a, b in parts if b)
    return planted
