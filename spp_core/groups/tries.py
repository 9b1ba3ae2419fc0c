"""Doubt, measured by finding the groups again.

A *try* is a partition that was made from one chain alone, with each link's weight shaken, and with
its own choice among the good numbers of groups.
"""

import numpy as np
from numpy.random import Generator
from scipy import sparse

from spp_core.groups.partitions import renumbered, strongest
from spp_core.numerics.arrays import Array
from spp_core.posterior.chains import Final

SHAKING = 4.0
"""The shape of the Gamma law, of mean 1, that multiplies each weight."""
WEAK = 0.7
"""A group with less support is marked. Hennig (2007) calls a group stable from about 0.75."""
MOST_RECOMBINED = 16


def count_of_tries(final: Final, budget: int, most: int) -> int:
    """As many as have `budget` links in all, and at least two. A quick fit makes fewer."""
    share = 4 if final.settings.effort == "quick" else 1
    count = min(budget // max(final.data.links.size, 1), most) // share
    return max(min(count, 4) if final.live else count, 2)


def shaken(rng: Generator, shape: tuple[int, ...]) -> Array:
    return rng.standard_gamma(SHAKING, shape, np.float32) / np.float32(SHAKING)


def shaken_count(rng: Generator, count: int) -> int:
    """A try's own number of groups."""
    return max(round(count * rng.lognormal(0, 0.1)), 2)


def starts_among(rng: Generator, tries: Array) -> list[Array]:
    return [renumbered(own) for own in tries[rng.permutation(len(tries))[:MOST_RECOMBINED]] + 1]


class Tries:
    """Several tries, each matched to one partition."""

    def __init__(self, groups: Array, tries: Array) -> None:
        """`tries` is [try, node]. Nodes without a group count in no comparison."""
        placed, count, self._tries = groups >= 0, groups.max() + 1, tries
        shifts, theirs = np.arange(len(tries))[:, None], tries[:, placed] + 1
        least = theirs.min(axis=1, keepdims=True)
        width = (theirs - least).max() + 1
        # All tries in one table, each in a square of its own.
        cells = (groups[placed] + count * shifts).ravel(), (theirs - least + width * shifts).ravel()
        common = sparse.csr_array((np.ones(theirs.size), cells)).tocoo()
        either = common.sum(axis=1)[common.row] + common.sum(axis=0)[common.col] - common.data
        common.data /= either
        likeness, matches = (each.reshape(len(tries), count) for each in strongest(common.tocsr()))
        self.support: Array = likeness.mean(axis=0)
        """For each group: the mean Jaccard index with the group most like it in a try."""
        self._matches = matches % width + least - 1

    def confirm(self, groups: Array, nodes: Array) -> Array:
        """For each node: the share of the tries that put it in the match of one of its groups.

        One more try, of average success, keeps a few tries from claiming certainty.
        """
        hits = np.zeros(size := self._tries.shape[1])
        for other, match in zip(self._tries, self._matches, strict=True):
            hits += np.bincount(nodes, other[nodes] == match[groups], size) > 0
        count, asked = len(self._tries), np.count_nonzero(np.bincount(nodes))
        return np.asarray((hits + np.sum(hits) / count / asked) / (count + 1))
