"""Groups by links and attributes together: clusters of the nodes' `portraits`."""

from collections.abc import Callable

import numpy as np
from scipy.spatial.distance import cdist

from spp_core.groups.clusters import centres, resized
from spp_core.groups.hierarchy import Hierarchy, Partition, doubted
from spp_core.groups.modularity import modularity
from spp_core.groups.partitions import variation
from spp_core.groups.portraits import portraits, some_clustering
from spp_core.groups.rungs import READABLE
from spp_core.groups.tries import shaken_count
from spp_core.numerics.arrays import Array
from spp_core.posterior.chains import Final
from spp_core.posterior.memo import once
from spp_core.settings import GroupKind

COUNTS = (2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 19, 24, 30, 40)
"""For the default level."""
SIZE_PRICE = 0.33
LEAST_MODULARITY = 0.25
"""Of communities. Groups that keep to themselves less are roles."""
MOST_TRIES, NODES_IN_ALL_TRIES = 24, 200_000
_MOST_COMPARED = 3_000


@once
def _default(final: Final) -> Array:
    counts = [count for count in COUNTS if 2 * count <= max(len(portraits(final).nodes), 4)]
    return _most_typical(final, max(counts, key=lambda count: _worth(final, count)))


def informed_kind(final: Final) -> GroupKind:
    main = np.full(final.data.n_nodes, -1)
    main[portraits(final).nodes] = _default(final)
    return "communities" if modularity(final.data, main) >= LEAST_MODULARITY else "roles"


def find_informed(final: Final) -> Hierarchy:
    points, default = portraits(final).points, _default(final)
    count = int(default.max()) + 1
    levels = [default]
    if count >= 4:
        levels.insert(0, resized(points, default, count // 2))
    place = len(levels)
    while len(levels) < place + 2 and 16 * (levels[-1].max() + 1) <= len(points):
        levels.append(resized(points, levels[-1], 2 * (levels[-1].max() + 1)))
    found = [_level(final, groups) for groups in levels]
    return Hierarchy.of(informed_kind(final), final.data, found, place, "attributes")


def so_many_informed(final: Final, count: int) -> Partition:
    return _level(final, resized(portraits(final).points, _most_typical(final, count), count))


def _worth(final: Final, count: int) -> float:
    """How much nearer a node is to its own centre than to the next: a simplified silhouette."""
    points, clarity = portraits(final).points, []
    for cut in _clusterings(final)[:3]:
        groups, some = cut(count), _compared(points)
        distances, sizes = cdist(points[some], centres(points, groups)), np.bincount(groups)
        at_home = groups[some, None] == np.arange(len(sizes))
        # A node is left out of its own centre, or small groups would always look clear.
        own = distances[at_home] * (sizes / (sizes - 1).clip(1))[groups[some]]
        other = np.where(at_home, np.inf, distances).min(axis=1).clip(1e-9, 2)
        clarity.append(np.mean((1 - own / other) * (sizes[groups[some]] > 1)) * (len(sizes) > 1))
    return float(np.mean(clarity) * np.exp(-SIZE_PRICE * abs(np.log(count) - READABLE)))


def _most_typical(final: Final, count: int) -> Array:
    """The try that differs least from the others, by the variation of information."""
    tries = np.array([cut(count) for cut in _clusterings(final)])
    some = tries[:, _compared(tries.T)]
    distances = [sum(variation(own, other) for other in some) for own in some]
    return np.asarray(tries[np.argmin(distances)])


def _level(final: Final, groups: Array) -> Partition:
    data, nodes, count = final.data, portraits(final).nodes, int(groups.max()) + 1
    rng = np.random.default_rng([final.settings.seed, count])
    tries = [cut(shaken_count(rng, count)) for cut in _clusterings(final)]
    return doubted(data, nodes, groups, np.array(tries))


@once
def _clusterings(final: Final) -> list[Callable[[int], Array]]:
    rng, points = np.random.default_rng(final.settings.seed), portraits(final).points
    count = int(np.clip(NODES_IN_ALL_TRIES // len(points), 3, MOST_TRIES))
    return [some_clustering(rng, points) for _ in range(count)]


def _compared(rows: Array) -> slice:
    return slice(None, None, len(rows) // _MOST_COMPARED + 1)
