"""Add unknown pairs and node labels to a network."""

import os
from collections.abc import Iterable
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from spp_core.data.network import Network, Nodes
from spp_core.errors import InputError
from spp_core.numerics.arrays import Array, Pairs, find
from spp_core.reading import limits
from spp_core.reading.listing import labels_in_order
from spp_core.reading.side_files import read_labels, read_pairs
from spp_core.reading.subsets import with_nodes
from spp_core.reading.wording import counted, listed

NamePairs = Iterable[tuple[Any, ...]]
_Pair = tuple[str, str]


def with_unknown(network: Network, unknown: str | Path | NamePairs) -> Network:
    """Mark pairs, from a file or by name, as unknown. A node named only there joins the network."""
    notes = list(network.notes)
    if isinstance(unknown, str | os.PathLike):
        rows_given = read_pairs(Path(unknown), network, notes)
    else:
        rows_given = _name_pairs(unknown, 3 if network.values == "layer" else 2)
    pairs, layers = [(row[0], row[1]) for row in rows_given], _layers(network, rows_given)
    if network.kind == "bipartite":
        pairs = _rows_first(pairs, network, notes)
        row_names, column_names = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
    else:
        row_names = column_names = [name for pair in pairs for name in pair]
    rows, columns = _extended(network.rows, row_names), _extended(network.columns, column_names)
    larger = with_nodes(network, rows, columns)
    limits.check_nodes(larger.n_nodes)
    row_of, column_of = (dict(zip(nodes.names, count())) for nodes in (larger.rows, larger.columns))
    added = Pairs.of([row_of[pair[0]] for pair in pairs], [column_of[pair[1]] for pair in pairs])
    notes.append(f"Marked {counted(added.size, 'pair')} as unknown.")
    if joined := larger.n_nodes - network.n_nodes:
        new = dict.fromkeys(_new(network.rows, row_names) + _new(network.columns, column_names))
        notes.append(f"Added {counted(joined, 'node')} from the unknown pairs: {listed(new, 3)}.")
    codes = (added.upper() if network.kind == "undirected" else added).codes(larger.shape[1])
    places = find(larger.links.codes(larger.shape[1]), codes)
    if layers is not None and (known := larger.layers):
        size = len(known.names)
        there = find(known.links.astype(np.int64) * size + known.numbers, places * size + layers)
        places[(layers >= 0) & (there < 0)] = -1
    if linked := int((places >= 0).sum()):
        notes.append(f"The fit will not see {counted(linked, 'link')} also listed as unknown.")
    together = Pairs.of(*map(np.append, larger.unknown, added))
    if layers is not None:
        larger = replace(larger, unknown_layers=np.append(network.layers_of_unknown, layers))
    return replace(larger, unknown=together, notes=tuple(notes))


def with_labels(network: Network, path: str | Path) -> Network:
    """Add the attributes in a table with one row a node."""
    notes = list(network.notes)
    labels = read_labels(Path(path), {*network.rows.names, *network.columns.names}, notes)

    def labelled(nodes: Nodes) -> Nodes:
        return replace(nodes, labels=nodes.labels | labels_in_order(labels, nodes.names))

    rows = labelled(network.rows)
    columns = labelled(network.columns) if network.kind == "bipartite" else rows
    return replace(network, rows=rows, columns=columns, notes=tuple(notes))


def named_unknown(network: Network) -> list[tuple[str, ...]]:
    """The inverse of `with_unknown`."""
    sources, targets = network.rows.names, network.columns.names
    pairs = [(sources[row], targets[column]) for row, column in zip(*network.unknown, strict=True)]
    if network.layers is None or network.unknown_layers is None:
        return list(pairs)
    names = (*network.layers.names, "")
    return [(*pair, names[at]) for pair, at in zip(pairs, network.unknown_layers, strict=True)]


def _name_pairs(given: NamePairs, longest: int) -> list[tuple[str, ...]]:
    refusal = InputError("unknown must be a path, or pairs of node names.")
    try:
        rows = [tuple(map(str, row)) for row in given]
    except TypeError:
        raise refusal from None
    if not all(2 <= len(row) <= longest for row in rows):
        raise refusal
    return rows


def _layers(network: Network, rows: list[tuple[str, ...]]) -> Array | None:
    """A third name is that of a layer. Without one, a pair is unknown in all."""
    if network.layers is None or not (
        network.values == "layer" or network.unknown_layers is not None
    ):
        return None
    numbers = {"": -1} | dict(zip(network.layers.names, count()))
    named = ["".join(row[2:]) for row in rows]
    if strangers := [name for name in dict.fromkeys(named) if name not in numbers]:
        raise InputError(
            f"Unknown pairs: no link lies in a layer called {listed(strangers, 3)}. "
            f"The layers are {listed(network.layers.names)}."
        )
    return np.array([numbers[name] for name in named], np.int32)


def _new(nodes: Nodes, names: list[str]) -> list[str]:
    known = set(nodes.names)
    return [name for name in dict.fromkeys(names) if name not in known]


def _extended(nodes: Nodes, names: list[str]) -> list[str]:
    return [nodes.names[node] for node in nodes.file_order] + _new(nodes, names)


def _rows_first(pairs: list[_Pair], network: Network, notes: list[str]) -> list[_Pair]:
    rows, columns = set(network.rows.names), set(network.columns.names)
    only_rows, only_columns = rows - columns, columns - rows
    turned = [(b, a) if a in only_columns and b in only_rows else (a, b) for a, b in pairs]
    if changed := sum(old != new for old, new in zip(pairs, turned, strict=True)):
        notes.append(f"Turned round {counted(changed, 'unknown pair')} with the column node first.")
    return turned
