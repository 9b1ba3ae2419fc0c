"""A network with named nodes, in a form that does not depend on the order of a file's lines."""

from dataclasses import dataclass, field
from typing import Literal

from spp_core.arrays import Array, Pairs

Kind = Literal["directed", "undirected", "bipartite"]


@dataclass(frozen=True, eq=False)
class Nodes:
    """The nodes of one axis, numbered in the sorted order of their names."""

    names: tuple[str, ...]
    file_order: Array
    """Node numbers in the order in which the file first names them."""
    labels: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """For each attribute, one text a node; empty where the node has none."""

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

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    @property
    def n_nodes(self) -> int:
        return sum(self.shape) if self.kind == "bipartite" else len(self.rows)

    @property
    def n_links(self) -> int:
        return self.links.size
