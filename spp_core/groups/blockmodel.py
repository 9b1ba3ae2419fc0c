"""How briefly a partition describes the links, under a blockmodel with rates summed out.

Between two groups the number of links is negative binomial. Within a group, each node's share of
them is Dirichlet. Both spreads are summed out over a grid, so that one model covers nodes of equal
activity as well as very unequal ones (compare Peixoto 2017).
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy import sparse
from scipy.special import gammaln, logsumexp, xlogy

from spp_core.groups.partitions import indicator, renumbered
from spp_core.groups.tries import shaken
from spp_core.numerics.arrays import Array

_EVENNESS = np.array([0.3, 0.5, 1, 2, 4, 10, 30, 100, 1000])[:, None]
"""Of the nodes in a group."""
_SAMENESS = np.array([0.1, 0.2, 0.4, 0.8, 1.6, 4, 10, 30])[:, None]
"""Of the rates between groups."""


class Blockmodel:
    """Over the nodes that have a link. Each type of link has its own rates."""

    def __init__(self, layers: list[sparse.csr_array], sides: Array, symmetric: bool) -> None:
        """A layer is [node, node]. `sides` is 1 for the columns of a bipartite network, else 0."""
        self.layers, self.sides, self.symmetric = layers, sides, symmetric
        self._ways = [way for x in layers for way in ([x] if symmetric else [x, x.T.tocsr()])]

    def shaken(self, rng: Generator) -> "Blockmodel":
        layers = [x.copy() for x in self.layers]
        for layer in layers:
            layer.data = layer.data * shaken(rng, layer.data.shape)
        return Blockmodel(layers, self.sides, self.symmetric)

    def log_probability(self, groups: Array) -> float:
        """Of the links and the partition together, up to a constant."""
        member, sizes = indicator(groups), np.bincount(groups)
        rows, columns = (np.bincount(groups, self.sides == side) for side in (0, self.sides.max()))
        pairs = np.outer(rows, columns)
        total = sum(_naming(np.bincount(groups[self.sides == s])) for s in np.unique(self.sides))
        for layer in self.layers:
            links = (member.T @ layer @ member).toarray()
            if self.symmetric:
                total += np.trace(links) / 2 * np.log(2)
            total += _between(*(_once_each(x) if self.symmetric else x for x in (links, pairs)))
        for way in self._ways:
            total += logsumexp(_within(groups, sizes, way.sum(axis=1)))
        return float(total)

    def votes(self, groups: Array) -> Array:
        """[node, group]: the log-odds of each node's group, were all other nodes to stay."""
        member, sizes = indicator(groups), np.bincount(groups)
        side = np.bincount(groups, self.sides) / sizes
        votes = np.where(self.sides[:, None] == side, np.log(sizes), -np.inf)
        for way in self._ways:
            reach, degrees = way @ member, way.sum(axis=1)
            links = (member.T @ reach).toarray()
            totals, usual = links.sum(axis=1), (links.sum(axis=0) + 0.1) / (links.sum() + 0.1)
            votes += reach @ np.log((links + usual / 2) / (totals[:, None] + 0.5)).T
            even, mean = (
                _EVENNESS[_within(groups, sizes, degrees).argmax()],
                (totals + 0.01) / sizes,
            )
            votes += even * np.log(even / (even + mean))
            votes += np.outer(degrees, np.log(mean / (even + mean)))
        return votes

    def improved(
        self, groups: Array, rounds: int = 10, more: Callable[[Array], Array] | None = None
    ) -> Array:
        """Nodes move to their best group: two in three at a time, or whole groups would swap.

        `more` gives further votes, from something other than the links.
        """
        for turn in range(rounds):
            best = (self.votes(groups) + (more(groups) if more else 0)).argmax(axis=1)
            if np.mean(best != groups) < 0.001:
                break
            groups = renumbered(np.where((np.arange(len(best)) + turn) % 3 > 0, best, groups))
        return groups

    def gain_from_degrees(self) -> float:
        """What any law of the degrees with a single peak would gain over the model's own.

        Groups that only sort a heavy tail into classes gain as much, and are no structure.
        """
        from scipy.optimize import isotonic_regression  # slow to import

        gain, degrees = 0.0, np.sum([way.sum(axis=1) for way in self._ways], axis=0)
        for side in np.unique(self.sides):
            own = degrees[self.sides == side].round().astype(int)
            counts = np.bincount(own)
            peak = np.convolve(counts, [1, 2, 3, 2, 1])[2:-2].argmax()
            halves = counts[: peak + 1], counts[peak + 1 :]
            fitted = [isotonic_regression(x, increasing=not at).x for at, x in enumerate(halves)]
            ours = _spread_counts(own, own.mean(), _EVENNESS) - gammaln(own + 1).sum()
            gain += max(np.log(np.concatenate(fitted)[own] / len(own)).sum() - ours.max(), 0)
        return gain


def _once_each(table: Array) -> Array:
    return np.asarray(np.triu(table) - np.diag(np.diag(table)) / 2)


def _between(links: Array, pairs: Array) -> float:
    links, pairs = links[pairs > 0], pairs[pairs > 0]
    mean = pairs * max(links.sum(), 1e-9) / pairs.sum()
    return float(logsumexp(_spread_counts(links, mean, _SAMENESS)))


def _spread_counts(counts: Array, mean: Array, shape: Array) -> Array:
    """For each shape: the negative binomial log-probability, without the counts' factorials."""
    terms = gammaln(counts + shape) - gammaln(shape) + shape * np.log(shape / (shape + mean))
    return np.asarray((terms + xlogy(counts, mean / (shape + mean))).sum(axis=1))


def _within(groups: Array, sizes: Array, degrees: Array) -> Array:
    """For each evenness: the log-probability of the links' ends, given their groups."""
    values, counts = np.unique(degrees.round(1), return_counts=True)
    whole = sizes * _EVENNESS
    of_groups = gammaln(whole) - gammaln(whole + np.bincount(groups, degrees.round(1)))
    of_nodes = (gammaln(_EVENNESS + values) - gammaln(_EVENNESS)) @ counts
    return np.asarray(of_groups.sum(axis=1) + of_nodes)


def _naming(sizes: Array) -> float:
    """The log-probability of a partition with these sizes, whatever its groups are called."""
    sizes = sizes[sizes > 0]
    count = len(sizes)
    return float(gammaln([*sizes + 1, count, count + 1]).sum() - gammaln(sizes.sum() + count))
