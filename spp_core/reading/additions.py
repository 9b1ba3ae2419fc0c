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
from spp_core.numerics.arrays import Pairs, find
from spp_core.reading import limits
from spp_core.reading.listing import labels_in_order
from spp_core.reading.side_files import read_labels, read_pairs
from spp_core.reading.subsets import with_nodes
from spp_core.reading.wording import counted, listed

NamePairs = Iterable[tuple[Any, Any]]
_Pair = tuple[str, str]


def with_unknown(network: Network, unknown: str | Path | NamePairs) -> Network:
    """Mark pairs, from a file or by name, as unknown. A node named only there joins the network."""
    notes = list(network.notes)
    if isinstance(unknown, str | os.PathLike):
        pairs = read_pairs(Path(unknown), network, notes)
    else:
        pairs = _name_pairs(unknown)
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
    if linked := int((find(larger.links.codes(larger.shape[1]), codes) >= 0).sum()):
        notes.append(f"The fit will not see {counted(linked, 'link')} also listed as unknown.")
    together = Pairs.of(*map(np.append, larger.unknown, added))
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


def _name_pairs(given: NamePairs) -> list[tuple[str, str]]:
    try:
        return [(str(source), str(target)) for source, target in given]
    except (TypeError, ValueError):
        raise InputError("unknown must be a path, or pairs of node names.") from None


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
