"""Ways to tidy and to compare partitions. Group -1 is no group."""

import numpy as np
from scipy import sparse
from scipy.special import entr

from spp_core.numerics.arrays import Array
from spp_core.numerics.graph import Graph, crossed


def connected_parts(graph: Graph, groups: Array) -> Array:
    from scipy.sparse.csgraph import connected_components  # slow to import

    return np.asarray(connected_components(graph.within(groups).ties, directed=False)[1])


def indicator(groups: Array, count: int | None = None) -> sparse.csr_array:
    """[node, group]. A node of group -1 has an empty row."""
    placed, count = groups >= 0, groups.max() + 1 if count is None else count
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


def entropy(groups: Array, weights: Array) -> float:
    """In nats: the logarithm of the effective number of groups."""
    return float(entr(np.bincount(groups + 1, weights) / weights.sum()).sum())


def variation(first: Array, second: Array) -> float:
    """The variation of information, in nats a node (Meilă 2007): 0 for the same partition."""
    ones = np.ones(len(first))
    return 2 * entropy(crossed(first, second), ones) - entropy(first, ones) - entropy(second, ones)


def merged_down(graph: Graph, groups: Array, count: int) -> Array:
    """Merge tied groups, or drop small ones, by what costs the least modularity, down to `count`.

    The resolution is the one that suits the groups as they are (Newman 2016).
    """
    while (size := int(groups.max()) + 1) > count:
        whole, between = graph.ties.sum() / 2, graph.merged(groups + 1)
        sent, received = between.sent[1:] / whole, between.received[1:] / whole
        inside = np.bincount(groups + 1, graph.within(groups).ties.sum(axis=1))[1:] / 2 / whole
        held, by_chance = (np.clip(x, 1e-3, 1 - 1e-3) for x in (inside.sum(), sent @ received))
        high, low = max(held / by_chance, 1.01), min((1 - held) / (1 - by_chance), 1)
        resolution = (high - low) / np.log(high / low)
        pairs = sparse.triu(between.ties[1:, 1:]).tocoo()
        chance = sent[pairs.row] * received[pairs.col] + sent[pairs.col] * received[pairs.row]
        # Dropping a group is to merge it with -1. It costs all its ties, so that it is for crumbs.
        gains = np.append(pairs.data / whole - resolution * chance, -inside - (sent + received) / 2)
        options = np.append(pairs.row, np.arange(size)), np.append(pairs.col, np.full(size, -1))
        target, touched, left = np.append(np.arange(size), -1), set(), max((size - count) // 4, 1)
        for first, second in np.column_stack(options)[np.argsort(-gains)[:left]].tolist():
            if first not in touched and second not in touched:
                target[first] = second
                touched |= {first, second} - {-1}
        groups = renumbered(target[groups])
    return groups
