"""The links propose, and the tries choose.

Where two partitions are about as good, the chains prefer one by luck, and another seed the other.
A partition that was found from the links alone settles each such case in the same way.
"""

import math

import numpy as np
from numpy.random import Generator

from spp_core.groups.bonds import closeness
from spp_core.groups.hubs import telling
from spp_core.groups.partitions import connected_parts, variation
from spp_core.groups.rungs import modularity_of, shares_lost
from spp_core.groups.ties import graph_of
from spp_core.groups.tries import starts_among
from spp_core.numerics.arrays import Array
from spp_core.numerics.louvain import recombined
from spp_core.posterior.chains import Final

STEPS = (-1, 0, 1, 2, 3)
"""In half octaves from the tries' resolution. The links alone mostly need a higher one."""
LEEWAY = 0.1
"""In nats: how much further from the tries a proposal may be than they are from each other."""
MODULARITYS_SAY = 2.0
"""For each nat by which the tries differ. A coarse proposal is nearest to tries that disagree."""
_MOST_JUDGES = 32


def chosen_proposal(rng: Generator, final: Final, tries: Array, resolution: float) -> Array | None:
    """None if the chains see what the links alone do not, as when groups lie in their types."""
    graph = graph_of(final, closeness(final.data) * telling(final.data))
    starts, nearest = starts_among(rng, tries), round(2 * math.log2(resolution))
    proposals = [
        connected_parts(graph, recombined(rng, graph, 2 ** ((nearest + step) / 2), starts))
        for step in STEPS
    ]
    judges = rng.permutation(tries)[:_MOST_JUDGES]
    distances = [np.mean([variation(groups, own) for own in judges]) for groups in proposals]
    among_them = np.mean(list(map(variation, judges, np.roll(judges, 1, axis=0))))
    if min(distances) > among_them + LEEWAY:
        return None
    lost = shares_lost([modularity_of(final, groups) for groups in proposals])
    return proposals[np.argmin(distances + MODULARITYS_SAY * among_them * lost)]
