"""A network with named nodes, in a form that does not depend on the order of a file's lines."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from spp_core.data.features import Features
from spp_core.numerics.arrays import Array, Kind, Pairs, find
from spp_core.settings import Values

BETWEEN_LABELS = " | "
"""In the text of a node that has several labels. Not a comma, which one label may hold."""


class Caution(str):
    """A note that changes what a fit means, so that it is also given as a warning."""


class Clock(NamedTuple):
    """Where a network's times come from."""

    column: str
    dated: bool
    """Whether times are seconds since 1970. If not, they are the file's numbers, such as years."""
    asked: bool
    """Whether the user named the column. If not, it was found."""

    def spelled(self, time: float) -> str:
        """
        >>> Clock("sent", True, True).spelled(86_400), Clock("year", False, True).spelled(2019.0)
        ('1970-01-02', '2019')
        """
        if not self.dated:
            return f"{time:.15g}"
        minute = str(np.datetime64(int(time // 60), "m"))
        return minute.replace("T", " ").removesuffix(" 00:00")


class Events(NamedTuple):
    """Each time that a link is listed, repeats included, in no particular order."""

    links: Array
    """Places in the network's `links`."""
    times: Array
    weights: Array | None
    clock: Clock

    def first_times(self, n_links: int) -> Array:
        first = np.full(n_links, np.inf)
        np.minimum.at(first, self.links, self.times)
        return first

    def first_written(self, n_links: int) -> list[float] | list[str]:
        """For a file: dates as ISO text in UTC, and other times as numbers."""
        first = self.first_times(n_links)
        if self.clock.dated:
            moments = (first * 1e6).round().astype(np.int64).astype("datetime64[us]")
            return [str(text) for text in np.datetime_as_string(moments, "auto")]
        return [float(time) for time in first]

    def of_links(self, kept: Array) -> "Events":
        """For the network that keeps only the links marked in `kept`."""
        stays = kept[self.links]
        places = np.cumsum(kept, dtype=np.int32) - 1
        weights = None if self.weights is None else self.weights[stays]
        return Events(places[self.links[stays]], self.times[stays], weights, self.clock)


class Layers(NamedTuple):
    """Each link once for each layer that it is in, sorted by link and then layer."""

    links: Array
    """Places in the network's `links`."""
    numbers: Array
    """Places in `names`."""
    names: tuple[str, ...]

    def of_links(self, kept: Array) -> "Layers":
        """For the network that keeps only the links marked in `kept`."""
        stays, places = kept[self.links], np.cumsum(kept, dtype=np.int32) - 1
        return Layers(places[self.links[stays]], self.numbers[stays], self.names)


@dataclass(frozen=True, eq=False)
class Nodes:
    """The nodes of one axis, numbered in the sorted order of their names."""

    names: tuple[str, ...]
    file_order: Array
    """Node numbers in the order in which the file first names them."""
    labels: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """For each attribute, one text a node; empty where the node has none."""
    heading: str = ""
    """What the file calls this side of a bipartite network, such as "plant", if anything."""

    def __len__(self) -> int:
        return len(self.names)


@dataclass(frozen=True, eq=False)
class Network:
    """Distinct links without self-loops, sorted by row and then column.

    In a one-mode network `rows` is `columns`. An undirected link stands once, lower node first.
    """

    kind: Kind
    rows: Nodes
    columns: Nodes
    links: Pairs
    weights: Array | None = None
    """One float a link, where the file has numbers."""
    types: Array | None = None
    """One index into `type_names` a link, where the file has categories."""
    type_names: tuple[str, ...] = ()
    unknown: Pairs = field(default_factory=Pairs.of)
    """Pairs whose state nobody knows, as listed: repeats and direction are kept."""
    notes: tuple[str, ...] = ()
    events: Events | None = None
    """Where the file has times."""
    values: Values = "binary"
    """What it was read for, and so what a fit models unless it is told otherwise."""
    features: Features | None = None
    """The attributes that are to inform a fit. Labels never do."""
    layers: Layers | None = None
    """Where it was read for them, or a pair has links of several types."""
    unknown_layers: Array | None = None
    """For each of `unknown`: the one layer in which it is unknown, or -1 for all."""

    @property
    def layers_of_unknown(self) -> Array:
        given = self.unknown_layers
        return np.full(self.unknown.size, -1, np.int32) if given is None else given

    @property
    def cautions(self) -> list[str]:
        return [str(note) for note in self.notes if isinstance(note, Caution)]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    @property
    def n_nodes(self) -> int:
        return sum(self.shape) if self.kind == "bipartite" else len(self.rows)

    @property
    def n_links(self) -> int:
        return self.links.size

    def places_of(self, pairs: Pairs) -> Array:
        """Among the `links`, or -1."""
        pairs = pairs.upper() if self.kind == "undirected" else pairs
        return find(self.links.codes(self.shape[1]), pairs.codes(self.shape[1]))
