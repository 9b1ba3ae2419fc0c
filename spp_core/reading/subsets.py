"""Take nodes out of a network, or add some, keeping the numbering by sorted name."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from spp_core.data.network import Network, Nodes
from spp_core.errors import InputError
from spp_core.numerics.arrays import Array, Pairs
from spp_core.reading.assemble import degrees
from spp_core.reading.link_values import sorted_types
from spp_core.reading.listing import Coded, labels_in_order
from spp_core.reading.wording import counted


def top_nodes(network: Network, n: int) -> Network:
    """Keep the `n` nodes with the most links, ties by name, and those of the unknown pairs."""
    if n < 2:
        raise InputError(f"top must be at least 2, not {n}.")
    if n >= network.n_nodes:
        return network
    kept = np.zeros(network.n_nodes, bool)
    kept[np.argsort(-degrees(network), kind="stable")[:n]] = True
    rows, columns = kept[: network.shape[0]], kept[-network.shape[1] :]
    rows[network.unknown.rows] = columns[network.unknown.columns] = True
    smaller = with_nodes(
        network,
        [network.rows.names[node] for node in network.rows.file_order if rows[node]],
        [network.columns.names[node] for node in network.columns.file_order if columns[node]],
    )
    if smaller.n_links == 0:
        raise InputError(f"The {n:,} nodes with the most links have none among them. Raise top.")
    extra = smaller.n_nodes - n
    note = (
        f"Kept the {n:,} nodes with the most links, of {network.n_nodes:,}"
        + (f", and {extra:,} more named in unknown pairs" if extra else "")
        + f", with {counted(smaller.n_links, 'link')} of {network.n_links:,}."
    )
    return replace(smaller, notes=(*network.notes, note))


def with_nodes(network: Network, row_names: Iterable[str], column_names: Iterable[str]) -> Network:
    """The network on just these nodes, given in file order. One-mode networks use `row_names`."""
    rows, row_of = _renumbered(network.rows, list(row_names))
    columns, column_of = rows, row_of
    if network.kind == "bipartite":
        columns, column_of = _renumbered(network.columns, list(column_names))
    links = Pairs(row_of[network.links.rows], column_of[network.links.columns])
    unknown = Pairs(row_of[network.unknown.rows], column_of[network.unknown.columns])
    kept = (links.rows >= 0) & (links.columns >= 0)
    if network.features:
        moves = [(row_of, len(rows)), (column_of, len(columns))][: 1 + (rows is not columns)]
        network = replace(network, features=network.features.of_moved(moves))
    network = replace(network, rows=rows, columns=columns, links=links.take(kept), unknown=unknown)
    if network.weights is not None:
        network = replace(network, weights=network.weights[kept])
    if network.layers:
        network = replace(network, layers=network.layers.of_links(kept))
    if network.events:
        network = replace(network, events=network.events.of_links(kept))
    if network.types is not None:
        types, type_names = sorted_types(Coded(network.type_names, network.types), kept)
        network = replace(network, types=types, type_names=type_names)
    return network


def _renumbered(old: Nodes, in_file_order: list[str]) -> tuple[Nodes, Array]:
    names = tuple(sorted(in_file_order))
    number_of = {name: number for number, name in enumerate(names)}
    by_name = {key: dict(zip(old.names, texts, strict=True)) for key, texts in old.labels.items()}
    file_order = np.array([number_of[name] for name in in_file_order], np.int32)
    new_numbers = np.array([number_of.get(name, -1) for name in old.names], np.int32)
    return Nodes(names, file_order, labels_in_order(by_name, names), old.heading), new_numbers
