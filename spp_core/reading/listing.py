"""Links as a file lists them, before anything is merged. Every format is read into this."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress, count
from typing import NamedTuple

import numpy as np

from spp_core.data.network import Clock, Network
from spp_core.numerics.arrays import Array, Kind, Pairs

Labels = dict[str, dict[str, str]]  # for each attribute, texts by node name
Rows = tuple["Listing", Array]  # links from a table, and what picks the row of each


class Coded(NamedTuple):
    """A column of texts, as numbers into a vocabulary."""

    texts: Sequence[str]
    codes: Array


class Vocabulary:
    """Numbers texts in the order in which they come."""

    def __init__(self) -> None:
        self.numbers: dict[str, int] = defaultdict(count().__next__)

    def encode(self, texts: Iterable[str]) -> Array:
        return np.fromiter(map(self.numbers.__getitem__, texts), np.int32)

    @property
    def texts(self) -> list[str]:
        return list(self.numbers)


def coded(texts: Iterable[str]) -> Coded:
    vocabulary = Vocabulary()
    codes = vocabulary.encode(texts)
    return Coded(vocabulary.texts, codes)


@dataclass(frozen=True)
class Listing:
    """Nodes are numbers into `names`, which are distinct; a name that nothing uses is no node."""

    names: Sequence[str]
    sources: Array
    targets: Array
    weights: Array | None = None
    """NaN where a link has none."""
    types: Coded | None = None
    kind: Kind | None = None
    """What the file says."""
    row_nodes: Array = field(default_factory=lambda: np.empty(0, np.int32))
    """Nodes that the file declares, linked or not."""
    column_nodes: Array = field(default_factory=lambda: np.empty(0, np.int32))
    labels: Labels = field(default_factory=dict)
    times: Array | None = None
    clock: Clock | None = None
    unobserved: Array | None = None
    """Marks the rows that list a pair whose state nobody knows."""
    headings: tuple[str, ...] = ("", "")
    """What the file writes above the sources and above the targets."""

    @property
    def links(self) -> Pairs:
        return Pairs(self.sources, self.targets)

    def renumbered(self, names: Sequence[str], row_of: Array, column_of: Array) -> "Listing":
        ends = replace(self, sources=row_of[self.sources], targets=column_of[self.targets])
        rows, columns = row_of[self.row_nodes], column_of[self.column_nodes]
        return replace(ends, names=names, row_nodes=rows, column_nodes=columns)

    def take(self, which: Array) -> "Listing":
        return replace(
            self,
            sources=self.sources[which],
            targets=self.targets[which],
            weights=None if self.weights is None else self.weights[which],
            types=self.types and Coded(self.types.texts, self.types.codes[which]),
            times=None if self.times is None else self.times[which],
            unobserved=None if self.unobserved is None else self.unobserved[which],
        )

    def turned(self, which: Array) -> "Listing":
        """With the chosen links pointing the other way."""
        sources, targets = np.where(which, self.links.mirrored(), self.links)
        return replace(self, sources=sources, targets=targets)

    def both_ways(self, which: Array) -> "Listing":
        """With the chosen links listed a second time, pointing the other way."""
        size = len(self.sources)
        again = np.flatnonzero(which & (self.sources != self.targets))
        doubled = self.take(np.concatenate([np.arange(size), again]))
        return doubled.turned(np.arange(size + len(again)) >= size)


def listing_of(network: Network, by_layer: bool = False) -> Listing:
    """A network's links, listed once for each of their times, or else of their layers."""
    axes, names, events = (network.rows, network.columns), Vocabulary(), network.events
    rows, columns = (names.encode(nodes.names) for nodes in axes)
    labels: Labels = defaultdict(dict)
    for nodes in axes:
        for attribute, texts in nodes.labels.items():
            labels[attribute].update(compress(zip(nodes.names, texts, strict=True), texts))
    listing = Listing(
        names.texts,
        rows[network.links.rows],
        columns[network.links.columns],
        weights=network.weights,
        types=None if network.types is None else Coded(network.type_names, network.types),
        kind=network.kind,
        row_nodes=rows[network.rows.file_order],
        column_nodes=columns[network.columns.file_order],
        labels=dict(labels),
        headings=(network.rows.heading, network.columns.heading),
    )
    if by_layer and (layers := network.layers):
        types = Coded(layers.names, layers.numbers)
        return replace(listing.take(layers.links), weights=None, types=types)
    if not events:
        return listing
    listing, weights = listing.take(events.links), events.weights
    if listing.weights is not None:  # two directions that agreed have counted once
        weights = np.ones(len(events.links)) if weights is None else weights
        totals = np.bincount(events.links, weights)[events.links]
        weights = weights * np.where(totals, listing.weights / np.where(totals, totals, 1), 1)
    return replace(listing, weights=weights, times=events.times, clock=events.clock)


def with_directions(listing: Listing, undirected: Array, notes: list[str]) -> Listing:
    """Set the kind of a file that says for each link whether it has a direction."""
    if undirected.all():
        return replace(listing, kind="undirected")
    if undirected.any():
        notes.append("The file mixes directed and undirected links: the latter go both ways.")
        listing = listing.both_ways(undirected)
    return replace(listing, kind="directed")


def labels_in_order(labels: Labels, names: Sequence[str]) -> dict[str, tuple[str, ...]]:
    return {key: tuple(texts.get(name, "") for name in names) for key, texts in labels.items()}


def in_first_order(codes: Array, n_codes: int) -> Array:
    """The distinct codes, in the order in which they first stand."""
    first = np.full(n_codes, len(codes))
    np.minimum.at(first, codes, np.arange(len(codes)))
    return codes[np.sort(first[first < len(codes)])]
