"""Networks from Python objects: graphs, frames, pairs, matrices, paths and other networks."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from spp_core.data.network import Layers, Network
from spp_core.errors import InputError
from spp_core.numerics.arrays import Kind
from spp_core.reading.assemble import assemble
from spp_core.reading.files import read_network
from spp_core.reading.findings import Findings
from spp_core.reading.link_values import numbers_as_types, sorted_types
from spp_core.reading.listing import listing_of
from spp_core.reading.objects import from_object
from spp_core.reading.options import ReadOptions
from spp_core.settings import Values


def as_network(
    source: Any, kind: Kind | None = None, values: Values = "binary", **more: Any
) -> Network:
    """A network from a graph, a frame, pairs, a matrix, a path or a `Network`.

    A node's name is `str(node)`; a matrix's nodes are named by their numbers from 0.

    >>> as_network([[0, 1], [1, 0]]).kind
    'undirected'
    """
    options, found = ReadOptions.checked(kind=kind, values=values, **more), Findings()
    if isinstance(source, str | os.PathLike):
        return read_network(Path(source), options, found)
    if isinstance(source, Network):
        return _adapted(source, options)
    return assemble(from_object(source, options, found), options, found)


def _adapted(network: Network, options: ReadOptions) -> Network:
    if options.kind not in (None, network.kind):
        network = _as_kind(network, options)
    network = replace(network, values=options.values)
    typed = options.values in ("category", "layer")
    if typed and network.types is None and network.weights is not None:
        types, type_names = sorted_types(numbers_as_types(network.weights))
        network = replace(network, types=types, type_names=type_names)
    if options.values == "layer" and network.layers is None and network.types is not None:
        links = np.arange(network.n_links, dtype=np.int32)
        network = replace(network, layers=Layers(links, network.types, network.type_names))
    return network


def _as_kind(network: Network, options: ReadOptions) -> Network:
    if "bipartite" in (network.kind, options.kind):
        advice = f"Read it again with kind={options.kind!r}."
        raise InputError(f"This network was read as {network.kind}. {advice}")
    listing, found = listing_of(network, options.values == "layer"), Findings()
    found.notes += network.notes
    listing = listing.both_ways(np.full(len(listing.sources), network.kind == "undirected"))
    changed = assemble(listing, options, found)
    kept = replace(changed, unknown=network.unknown, features=network.features)
    return replace(
        kept, rows=network.rows, columns=network.rows, unknown_layers=network.unknown_layers
    )
