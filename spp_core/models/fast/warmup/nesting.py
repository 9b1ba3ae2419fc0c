"""The first order and patches: a tree of partitions, and a square on each group that is worth one.

A link belongs to the smallest group that holds both its ends, and each group has its own rate. The
tree is cut where smaller groups would cost more, in the prior of the order, than they gain; then
the groups that differ little from their parent are dropped. So a random network starts bare.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.special import gammaln, xlog1py, xlogy

from spp_core.data.masked import Data
from spp_core.models.effort import HUGE
from spp_core.numerics.arrays import Array, positions
from spp_core.numerics.graph import Graph, by_group
from spp_core.numerics.louvain import ladder, louvain

LOWEST_RESOLUTION = 0.35
RESOLUTION_STEP = 3.0
GROUP_PRICE = 4.0
"""In nats: about what the prior charges for a square."""
ORDER_WEIGHT = 0.8
"""Below 1, since many orders near this one are about as good, and the sampler sums over them."""

WEIGHT, EXPOSURE, LINKS, PAIRS = range(4)
"""The rows of a *tally*: what a set of ordered pairs holds."""


class Nest(NamedTuple):
    orders: tuple[Array, Array]
    boxes: Array
    rates: Array
    """Events for each ordered pair, at activities of 1."""
    gains: Array
    background: float


class _Level(NamedTuple):
    """One partition. All arrays but the first are by group."""

    group: Array
    parent: Array
    size: Array
    tally: Array
    """Of all pairs inside the group."""

    def by_parent(self, values: Array) -> Array:
        if values.ndim == 2:
            return np.array([self.by_parent(row) for row in values])
        return np.bincount(self.parent, values)


class _Choice(NamedTuple):
    """For each group of one level."""

    kept: Array
    together: Array
    """Whether its nodes stand side by side in the order."""
    gain: Array
    tally: Array
    """Of its pairs that no kept group below it holds."""


def nested_patches(
    rng: Generator, data: Data, weights: Array, activities: list[Array], orders: tuple[Array, Array]
) -> Nest:
    """`orders` decide what the tree leaves open. Each chain draws its own resolutions."""
    graph = Graph.of(data.kind, data.shape, data.links, weights)
    resolution = LOWEST_RESOLUTION * RESOLUTION_STEP ** rng.random()
    partitions = _partitions(rng, graph, resolution)
    levels = _measured([np.zeros(graph.size, np.int32), *partitions], data, weights, activities)
    choices = _pruned(levels, _cut(levels))

    shift, place = graph.size - data.shape[1], np.empty(graph.size)
    for first, order in zip((0, shift), orders, strict=True):
        place[first : first + len(order)] = positions(order) / len(order)
    ranked = _ranked(levels, choices, place)
    rows, columns = ranked[ranked < data.shape[0]], ranked[ranked >= shift]

    x = _rate(choices[0].tally)
    background, found = float(x[0]), [(np.empty((0, 4), np.int64), np.empty(0), np.empty(0))]
    for level, choice in zip(levels[1:], choices[1:], strict=True):
        above = x[level.parent]
        x = np.maximum(above, choice.kept * _rate(choice.tally))
        boxes = np.hstack([spans_of(level.group[nodes], len(x)) for nodes in (rows, columns)])
        found.append((boxes[x > above], (x - above)[x > above], choice.gain[x > above]))
    boxes, rates, gains = map(np.concatenate, zip(*found, strict=True))
    orders = rows.astype(np.int32), (columns - shift).astype(np.int32)
    return Nest(orders, boxes.astype(np.int32), rates, gains, background)


def _partitions(rng: Generator, graph: Graph, resolution: float) -> list[Array]:
    """A huge graph is sorted by its first partition, since the rest then fit in the cache."""
    found, place = [], np.arange(graph.size)
    if graph.size > HUGE:
        found.append(louvain(rng, graph, resolution))
        order = by_group(found[0]).astype(np.int32)
        graph, place = graph.within(found[0]).reordered(order), positions(order)
        resolution *= RESOLUTION_STEP**2  # so large groups gain nothing from a level between
    return found + [groups[place] for _, groups in ladder(rng, graph, resolution, RESOLUTION_STEP)]


def _measured(
    partitions: list[Array], data: Data, weights: Array, activities: list[Array]
) -> list[_Level]:
    shift, levels = len(partitions[0]) - data.shape[1], []
    rows, columns = data.links.rows, data.links.columns + shift
    seen = (1 - data.masked.size / max(data.n_pairs, 1)) / (2 if data.kind == "undirected" else 1)

    def products(group: Array, count: int, sent: Array, received: Array) -> Array:
        total = np.bincount(group[: data.shape[0]], sent, count)
        total = total * np.bincount(group[shift:], received, count)
        return total if shift else total - np.bincount(group, sent * received)

    for group, above in zip(partitions, [partitions[0], *partitions], strict=False):
        size = np.bincount(group)
        parent, tally = np.empty(len(size), np.int64), np.empty((4, len(size)))
        parent[group] = above
        inside = group[rows] == group[columns]
        rows, columns, weights = rows[inside], columns[inside], weights[inside]
        tally[WEIGHT] = np.bincount(group[rows], weights, len(size))
        tally[LINKS] = np.bincount(group[rows], minlength=len(size))
        tally[EXPOSURE] = products(group, len(size), *activities)
        tally[PAIRS] = seen * products(group, len(size), *map(np.ones, data.shape))
        levels.append(_Level(group, parent, size, tally))
    return levels


def _cut(levels: list[_Level]) -> list[Array]:
    """For each level: the groups on or above the best cut, which is found from the leaves."""
    best, splits = np.empty(0), []
    for level, below in zip(levels[::-1], [None, *levels[:0:-1]], strict=True):
        whole = _fit(level.tally) + ORDER_WEIGHT * gammaln(level.size + 1)
        parted = np.full(len(whole), -np.inf)
        if below is not None:
            linked = below.tally[LINKS] > 0
            prices = GROUP_PRICE * (below.size < level.size[below.parent])
            parted = below.by_parent((best - prices) * linked)
            parted += _fit(level.tally - below.by_parent(below.tally * linked))
            parted += ORDER_WEIGHT * gammaln(below.by_parent(below.size * ~linked) + 1)
        best = np.maximum(whole, parted)
        splits.append(parted > whole + 1e-9)
    reached = [np.ones(1, bool)]
    for level, split in zip(levels[1:], splits[::-1], strict=False):
        reached.append((reached[-1] & split)[level.parent] & (level.tally[LINKS] > 0))
    return reached


def _pruned(levels: list[_Level], reached: list[Array]) -> list[_Choice]:
    """From the leaves: a group that is dropped leaves its pairs and its parts to its parent.

    A union of groups must also pay for standing them side by side: among many groups, some share
    a few links by chance.
    """
    choices, own, parts = [], levels[-1].tally, np.zeros(len(levels[-1].size))
    for level, above, inside in zip(levels[:0:-1], levels[-2::-1], reached[:0:-1], strict=True):
        rest = above.tally - level.by_parent(level.tally * inside)
        outer = rest[:, level.parent]
        gain = _fit(own) + _fit(outer) - _fit(own + outer)
        denser = own[WEIGHT] * outer[EXPOSURE] > outer[WEIGHT] * own[EXPOSURE]
        placing = parts * np.log(above.size[level.parent] / level.size)
        kept = inside & denser & (gain > GROUP_PRICE + placing)
        together = kept | (inside & (parts == 0))
        choices.append(_Choice(kept, together, gain, own))
        own = rest + level.by_parent(own * (inside & ~kept))
        parts = level.by_parent(np.where(together, 1, parts))
    return [_Choice(reached[0], reached[0], np.zeros(1), own), *choices[::-1]]


def _ranked(levels: list[_Level], choices: list[_Choice], place: Array) -> Array:
    """Each group in one piece, beside its siblings in the order of their mean places."""
    keys, key = [], place
    for level, choice in zip(levels[::-1], choices[::-1], strict=True):
        means = np.bincount(level.group, place) / level.size
        means += np.arange(1, len(means) + 1) * 1e-15  # a tie would mix a group with others
        key = np.where(choice.together[level.group], means[level.group], key)
        keys.append(key)
    return np.lexsort([place, *keys])


def spans_of(groups: Array, count: int) -> Array:
    """Each group's first position, and the one after its last, if it is in one piece."""
    ends = np.zeros(count, np.int64)
    np.maximum.at(ends, groups, np.arange(1, len(groups) + 1))
    return np.column_stack([ends - np.bincount(groups, minlength=count), ends])


def _density(tally: Array) -> Array:
    return np.asarray(np.clip(tally[LINKS] / (np.maximum(tally[PAIRS], 0) + 1), 1e-12, 0.98))


def _rate(tally: Array) -> Array:
    """Where many pairs are linked, a link stands for several events."""
    events = np.maximum(tally[WEIGHT], 0.1) * -np.log1p(-_density(tally)) / _density(tally)
    return np.asarray(events / np.maximum(tally[EXPOSURE], 1e-3))


def _fit(tally: Array) -> Array:
    """The Poisson log-likelihood at the best rate, and what the Bernoulli one adds to it."""
    weight, exposure, links, pairs = np.maximum(tally, 0)
    poisson = xlogy(weight, weight / np.maximum(exposure, 1e-9)) - weight
    return np.asarray(poisson + links + xlog1py(np.maximum(pairs - links, 0), -_density(tally)))
