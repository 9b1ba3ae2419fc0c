"""A look at a file before it is fitted."""

from pathlib import Path

import numpy as np
from pydantic import BaseModel, Field

from spp_core.data.features import ColumnKind
from spp_core.data.network import Network
from spp_core.data.walks import count_pairs
from spp_core.errors import InputError
from spp_core.numerics.arrays import Kind
from spp_core.reading.assemble import degrees
from spp_core.reading.files import read_network
from spp_core.reading.findings import Findings, Reading
from spp_core.reading.options import ReadOptions
from spp_core.settings import Values
from spp_core.values import FAMILIES
from spp_core.values.categories import MOST_TYPES


class DegreeCount(BaseModel):
    degree: int
    nodes: int


class Preview(Findings):
    """What a file holds. With an `error` the counts are null, but rows and choices may be known."""

    error: str | None = None
    cautions: list[str] = Field(default=[], description="The notes that change what a fit means.")
    kind: Kind | None = None
    n_nodes: int | None = None
    n_links: int | None = None
    shape: tuple[int, int] | None = None
    density: float | None = None
    degrees: list[DegreeCount] = Field(default=[], description="Nodes by their number of links.")
    weight_range: tuple[float, float] | None = None
    type_names: list[str] = Field(default=[], description="The types of link.")
    labels: list[str] = Field(default=[], description="The node attributes.")
    features: dict[str, ColumnKind] = Field(
        default={}, description="The attributes that will inform a fit, and how each was read."
    )
    possible_values: list[Values] = Field(default=[], description="The values that suit the file.")


def preview(path: str | Path, options: ReadOptions | None = None) -> Preview:
    """Describe a file. What is wrong with it is reported in `error`, not raised."""
    return examine(path, options)[1]


def examine(path: str | Path, options: ReadOptions | None = None) -> tuple[Network | None, Preview]:
    """The network, or None if the file is refused, and its preview, from one reading."""
    found = Findings()
    try:
        network = read_network(Path(path), options or ReadOptions(), found)
    except InputError as error:
        return None, Preview(**dict(found), error=str(error))
    for reading in found.readings:
        if other := network if reading.in_use else _read_as(reading, Path(path), options):
            reading.kind, reading.n_nodes = other.kind, other.n_nodes
            reading.n_links = other.n_links
    found.readings = [reading for reading in found.readings if reading.kind]
    return network, describe(network, found)


def _read_as(reading: Reading, path: Path, options: ReadOptions | None) -> Network | None:
    changes = {"layout": reading.layout, "columns": reading.columns, "kind": None}
    try:
        return read_network(path, (options or ReadOptions()).model_copy(update=changes), Findings())
    except InputError:
        return None


def describe(network: Network, found: Findings | None = None) -> Preview:
    weights, found = network.weights if network.n_links else None, found or Findings()
    layers = network.layers if network.values == "layer" else None
    distribution = zip(*np.unique(degrees(network), return_counts=True), strict=True)
    shown = Preview(
        **{**dict(found), "notes": list(network.notes)},
        cautions=network.cautions,
        kind=network.kind,
        n_nodes=network.n_nodes,
        n_links=network.n_links,
        shape=network.shape,
        density=network.n_links / max(count_pairs(network.kind, network.shape), 1),
        degrees=[DegreeCount(degree=int(degree), nodes=int(n)) for degree, n in distribution],
        weight_range=None if weights is None else (weights.min(), weights.max()),
        type_names=list(layers.names if layers else network.type_names[:MOST_TYPES]),
        labels=list({**network.rows.labels, **network.columns.labels}),
        features=dict(network.features.columns) if network.features else {},
        possible_values=[
            name
            for name, family in FAMILIES.items()
            if family.suits(network) or name == found.likelier_values
        ],
    )
    if not shown.rows:
        first = zip(*network.links.take(slice(10)), strict=True)
        shown.column_names = ["source", "target"]
        shown.rows = [[network.rows.names[i], network.columns.names[j]] for i, j in first]
    return shown
