"""Networks with planted groups, and with none."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from spp_core.numerics.arrays import Array


class Generated(NamedTuple):
    links: Array
    """One row a link: distinct, and without self-loops."""
    groups: list[Array]


def blocks(
    sizes: list[int], chances: Array, unevenness: float = 0, directed: bool = False, seed: int = 0
) -> Generated:
    """A blockmodel, with nodes in a random order and their activities lognormal of mean 1."""
    rng = np.random.default_rng(seed)
    groups = rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
    activity = rng.lognormal(-(unevenness**2) / 2, unevenness, len(groups))
    chance = chances[np.ix_(groups, groups)] * np.outer(activity, activity)
    linked = rng.random(chance.shape) < chance
    np.fill_diagonal(linked, False)
    links = np.argwhere(linked if directed else np.triu(linked))
    return Generated(links, [np.flatnonzero(groups == group) for group in range(len(sizes))])


def erdos_renyi(nodes: int, links: int, seed: int = 0) -> Generated:
    return Generated(_simple(np.random.default_rng(seed).integers(nodes, size=(links, 2))), [])


def configuration(nodes: int, least: int, most: int, seed: int = 0) -> Generated:
    """Degrees follow a power law with exponent 2.5."""
    rng = np.random.default_rng(seed)
    degrees = _power_law(rng, 2.5, least, most, nodes)
    return Generated(_simple(_paired(rng, np.arange(nodes), degrees)), [])


def lfr(
    nodes: int, mixing: float, overlap: float, sizes: tuple[int, int] = (20, 100), seed: int = 0
) -> Generated:
    """After Lancichinetti and Fortunato (2009). Degrees run from 10 to 50, with exponent 2.

    A share `mixing` of each node's links is random, and a share `overlap` of the nodes divide the
    others between two groups.
    """
    rng = np.random.default_rng(seed)
    degrees, counts = _power_law(rng, 2, 10, 50, nodes), 1 + (rng.random(nodes) < overlap)
    inner = np.round((1 - mixing) * degrees / counts).astype(int)
    capacity = _power_law(rng, 1, *sizes, nodes)
    capacity = capacity[: np.searchsorted(capacity.cumsum(), counts.sum()) + 1]
    free, groups = capacity.astype(float), [[] for _ in capacity]  # type: ignore[var-annotated]
    for node in np.argsort(-inner, kind="stable"):
        odds = free * (capacity > inner[node]) + 1e-9
        for group in rng.choice(len(free), counts[node], replace=False, p=odds / odds.sum()):
            groups[group].append(node)
            free[group] = max(free[group] - 1, 0)
    members = [np.array(group) for group in groups if group]
    strays = _paired(rng, np.arange(nodes), np.maximum(degrees - inner * counts, 0))
    return Generated(_simple(strays, *(_weighted(rng, g, inner[g]) for g in members)), members)


def _power_law(rng: Generator, exponent: float, least: int, most: int, count: int) -> Array:
    values = np.arange(least, most + 1)
    odds = values ** -float(exponent)
    return np.asarray(rng.choice(values, count, p=odds / odds.sum()))


def _paired(rng: Generator, nodes: Array, degrees: Array) -> Array:
    stubs = rng.permutation(np.repeat(nodes, degrees))
    return stubs[: len(stubs) // 2 * 2].reshape(-1, 2)


def _weighted(rng: Generator, nodes: Array, degrees: Array) -> Array:
    """Distinct pairs, by the product of their degrees: stubs would repeat in a small group."""
    first, second = np.triu_indices(len(nodes), 1)
    waits = rng.exponential(size=len(first)) / (degrees[first] * degrees[second])
    return np.asarray(
        nodes[np.column_stack([first, second])[np.argsort(waits)[: degrees.sum() // 2]]]
    )


def _simple(*parts: Array) -> Array:
    links = np.sort(np.vstack(parts), axis=1)
    return np.asarray(np.unique(links[links[:, 0] != links[:, 1]], axis=0))
