"""What the times of the links say about a pair. Time is counted in events, so any unit will do."""

import numpy as np

from spp_core.data.history import History
from spp_core.data.walks import Adjacency
from spp_core.links.evidence.surroundings import common_neighbours
from spp_core.numerics.arrays import Array, Pairs, find

SPANS = (0.004, 0.02, 0.1, 0.4)
"""Each is a share of all events so far, over which an event's weight falls to 1 / e."""
RECENT = 0.1


class Recency:
    def __init__(self, history: History) -> None:
        self._history, events = history, history.events
        self._shift = history.shape[0] * (history.kind == "bipartite")
        self._size = self._shift + history.shape[1]
        self._ages, self._links = _ages(events.times), self._ends(history.links)
        self._events = self._links.take(events.links)
        self._idle, self._oldness = np.ones(history.links.size), np.zeros(history.links.size)
        np.minimum.at(self._idle, events.links, self._ages)
        np.maximum.at(self._oldness, events.links, self._ages)
        self._nodes = np.column_stack(self._of_nodes()).astype(np.float32)
        self._all, self._alive = (
            Adjacency.both_ways(links, self._size)
            for links in (self._links, self._links.take(self._idle < 2 * RECENT))
        )
        self.activity = 0.1 + self._sums(self._events, self._ages <= RECENT).sum(axis=0)
        """By node, columns after rows if bipartite: 0.1 and its events among the latest tenth."""

    def of_both(self, pairs: Pairs) -> Array:
        """The geometric mean of the two nodes' activities."""
        rows, columns = self._ends(pairs)
        return np.asarray(np.sqrt(self.activity[rows] * self.activity[columns]))

    def __call__(self, pairs: Pairs) -> Array:
        """[pair, feature], for pairs that are not among the links.

        The last is a rule in itself: the log of resource allocation times recent activity.
        """
        ends, kind = self._ends(pairs), self._history.kind
        own, other = self._nodes[ends.rows], self._nodes[ends.columns]
        parts = [own + other, np.abs(own - other)] if kind == "undirected" else [own, other]
        share = 1 / np.maximum(self._all.degrees, 1)
        if kind != "bipartite":
            ways = [(self._all, self._alive), (self._alive, self._all)]
            half = sum(common_neighbours(*way, ends, share) for way in ways)
            alive = common_neighbours(self._alive, self._alive, ends, share)
            parts += [np.log(half + 0.01), np.log(alive + 0.01)]
        if kind == "directed":
            reverse = find(self._history.codes, pairs.mirrored().codes(self._size))
            parts += [np.where(reverse >= 0, np.exp(-self._idle[reverse] / s), 0) for s in SPANS]
        allocation = common_neighbours(self._all, self._all, ends, share)
        parts.append(np.log((allocation + 0.002) * self.of_both(pairs)))
        return np.column_stack(parts).astype(np.float32)

    def _of_nodes(self) -> list[Array]:
        """Each one's events and new links in each span, and when it was last and first seen."""
        found = []
        for span in SPANS:
            for pairs, ages in ((self._events, self._ages), (self._links, self._oldness)):
                sums = self._sums(pairs, np.exp(-ages / span))
                apart = self._history.kind == "directed"
                found += list(np.log(0.1 + (sums if apart else sums.sum(axis=0, keepdims=True))))
        last, first = np.ones(self._size), np.zeros(self._size)
        for nodes in self._links:
            np.minimum.at(last, nodes, self._idle)
            np.maximum.at(first, nodes, self._oldness)
        return [*found, np.log(last + 1e-3), np.log(first + 1e-3)]

    def _sums(self, pairs: Pairs, weights: Array) -> Array:
        return np.array([np.bincount(nodes, weights, self._size) for nodes in pairs])

    def _ends(self, pairs: Pairs) -> Pairs:
        return Pairs(pairs.rows, pairs.columns + np.int32(self._shift))


def _ages(times: Array) -> Array:
    """For each event: the share of all events that came after it."""
    return np.asarray(1 - np.searchsorted(np.sort(times), times, "right") / len(times))
