"""Where attributes come from: a file, a frame, a matrix, a mapping, or a graph's own."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from spp_core.data.features import Features
from spp_core.data.network import Network
from spp_core.errors import InputError
from spp_core.reading import limits
from spp_core.reading.attributes.columns import MOST_NUMBER_COLUMNS, Cells, how_read, read_columns
from spp_core.reading.attributes.encoding import pooled
from spp_core.reading.attributes.sheets import Sheet, sheet_of
from spp_core.reading.findings import Findings
from spp_core.reading.listing import Coded, coded
from spp_core.reading.numbers import is_whole
from spp_core.reading.side_files import node_table
from spp_core.reading.tables.typed import cell_text
from spp_core.reading.wording import counted, listed, quoted

_Records = dict[str, dict[str, Any]]  # for each attribute, values by node
_SEVERAL = list | tuple | set | frozenset | np.ndarray


def sheet_from(given: Any, network: Network, graph: Any, found: Findings) -> Sheet:
    """`graph` is what the network was made from. Its attributes may be more than texts."""
    notes = found.notes
    if isinstance(given, str) and names_labels(given):
        names = [given] if given in _labels(network) else list(map(str.strip, given.split(",")))
        given = names if set(names) & set(_labels(network)) else given
    if isinstance(given, str | os.PathLike):
        return _from_file(Path(given), network, found)
    if names_labels(given):
        return _from_own(network, _graph_records(graph), None if given is True else given, notes)
    if records := _graph_records(given):
        return _from_records(records, notes)
    if hasattr(given, "tocoo") or isinstance(given, np.ndarray):
        return _from_matrix(given, network, notes)
    if hasattr(given, "reset_index") or hasattr(given, "get_columns"):
        return _from_frame(given, network, notes)
    if isinstance(given, Mapping) and given:
        rows = {n: x if isinstance(x, Mapping) else {"feature": x} for n, x in given.items()}
        return _from_records(_records(rows.items()), notes)
    raise InputError(
        "Give a path, a data frame, a SciPy or NumPy matrix, a dict by node, or the names of the "
        f"graph's attributes. This {type(given).__name__} holds none."
    )


def names_labels(given: Any) -> bool:
    """Whether it may pick from the labels that the nodes have already. True picks all."""
    if isinstance(given, list | tuple):
        return bool(given) and all(isinstance(name, str) for name in given)
    return given is True or (isinstance(given, str) and not os.path.exists(given))


def _from_file(path: Path, network: Network, found: Findings) -> Sheet:
    frame, key, names = node_table(path, _names(network), found)
    body = frame.body
    limits.check(len(body) * body.width, limits.MOST_CELLS, "cells")
    has_row_numbers = bool(frame.header) and not frame.heading(0)
    columns = [k for k in range(has_row_numbers, max(body.width, len(frame.header))) if k != key]
    titles = _distinct(frame.heading(k) or f"column {k + 1}" for k in columns)
    table = [
        Cells.of(title, Coded(body.texts, body.column(k)))
        for title, k in zip(titles, columns, strict=True)
    ]
    return sheet_of(frame.heading(key), names, table, found.notes)


def _from_frame(frame: Any, network: Network, notes: list[str]) -> Sheet:
    if hasattr(frame, "get_columns"):  # polars
        given = [(each.name, each.to_list(), str(each.dtype)) for each in frame.get_columns()]
    else:
        frame = frame.to_frame(frame.name or "feature") if frame.ndim == 1 else frame
        given = [
            (cell_text(title), each.astype(object).where(each.notna(), None), str(each.dtype))
            for title, each in frame.items()
        ]
        given.append((cell_text(frame.index.name), frame.index, ""))
    if not len(frame):
        raise InputError("The frame has no rows.")
    titles = _distinct(title for title, _, _ in given)
    table = [
        _cells(title, list(values), dtype.lower().startswith(("categor", "enum")))
        for title, (_, values, dtype) in zip(titles, given, strict=True)
    ]
    nodes = _names(network)
    matches = [len(nodes.intersection(cells.texts)) for cells in table]
    if not max(matches):
        examples = listed(sorted(nodes), 3)
        raise InputError(f"Neither the index nor a column names any node, such as {examples}.")
    likely = (k for k, count in enumerate(matches) if count >= max(matches) / 2)
    key = max(likely, key=lambda k: (titles[k].lower() in ("node", "id", "name"), matches[k]))
    names = coded(map(cell_text, given[key][1]))
    others = [cells for k, cells in enumerate(table) if k != key and cells.title]
    return sheet_of(titles[key], names, others, notes)


def _from_matrix(given: Any, network: Network, notes: list[str]) -> Sheet:
    given = given.reshape(-1, 1) if given.ndim == 1 else given
    if given.ndim != 2 or given.dtype.kind not in "biuf" or not min(given.shape):
        raise InputError("A matrix must hold numbers, with a row a node and a column a feature.")
    limits.check_nodes(given.shape[0])
    limits.check_features(given.shape[1], 0)
    nodes, sides = _in_matrix_order(network, given.shape[0], notes)
    features = _from_numbers("feature", csr_array(given, dtype=float), notes)
    return Sheet(nodes, features, sides=sides)


def _from_numbers(title: str, matrix: csr_array, notes: list[str]) -> Features:
    names = [f"{title} {k}" for k in range(matrix.shape[1])]
    if len(names) > MOST_NUMBER_COLUMNS:
        notes.append(how_read(features := pooled(title, names, matrix)))
        return features
    columns = zip(names, matrix.toarray().T.tolist(), strict=True)
    return Features.side_by_side(read_columns([_cells(*each) for each in columns], notes))


def _in_matrix_order(network: Network, height: int, notes: list[str]) -> tuple[list[str], Any]:
    axes = [network.rows, network.columns][: 1 + (network.kind == "bipartite")]
    if len(axes) == 1 and all(map(is_whole, network.rows.names)):
        numbers = list(map(int, network.rows.names))
        first = int(max(numbers) == height and min(numbers) > 0)
        if max(numbers) < first + height:
            notes.append(
                f"Took the rows for the nodes {first}, {first + 1}, {first + 2} and so on."
            )
            return [str(first + k) for k in range(height)], None
    for sides in ([0], [1], [0, 1])[: 2 * len(axes) - 1]:
        if sum(len(axes[side]) for side in sides) == height:
            names = [axes[side].names[k] for side in sides for k in axes[side].file_order]
            notes.append(f"Took the rows for the nodes in their given order: {listed(names, 3)}")
            return names, np.repeat(sides, [len(axes[side]) for side in sides])
    sizes = " and ".join(f"{len(nodes):,}" for nodes in axes)
    raise InputError(f"The matrix has {counted(height, 'row')}, and the network {sizes} nodes.")


def _from_own(
    network: Network, records: _Records, wanted: Sequence[str] | None, notes: list[str]
) -> Sheet:
    records = {title: records.get(title, texts) for title, texts in _labels(network).items()} | {
        title: values for title, values in records.items() if title in (wanted or ())
    }
    if not records:
        raise InputError("The network's nodes have no attributes. Give a table of them.")
    if strange := [title for title in wanted or () if title not in records]:
        raise InputError(
            f"The nodes have no attribute {quoted(strange[0])}, only {listed(records)}."
        )
    return _from_records({title: records[title] for title in wanted or records}, notes)


def _from_records(records: _Records, notes: list[str]) -> Sheet:
    nodes = list(dict.fromkeys(node for values in records.values() for node in values))
    table, vectors = [], []
    for title, values in records.items():
        cells = [values.get(node) for node in nodes]
        if (matrix := _stacked(cells)) is None:
            table.append(_cells(title, cells))
        else:
            vectors.append(_from_numbers(title, csr_array(matrix), notes))
    if not table and vectors:
        return Sheet(nodes, Features.side_by_side(vectors))
    sheet = sheet_of("", coded(nodes), table, notes)
    return sheet._replace(features=Features.side_by_side([sheet.features, *vectors]))


def _stacked(cells: list[Any]) -> np.ndarray | None:
    """If each node has equally many numbers."""
    there = [cell for cell in cells if cell is not None]
    if not there or not all(isinstance(cell, list | tuple | np.ndarray) for cell in there):
        return None
    if len(set(map(len, there))) > 1 or any(np.asarray(c).dtype.kind not in "biuf" for c in there):
        return None
    gap = np.full(np.size(there[0]), np.nan)
    return np.array([gap if cell is None else np.ravel(cell) for cell in cells], float)


def _cells(title: str, values: list[Any], is_category: bool = False) -> Cells:
    is_list = any(isinstance(value, _SEVERAL) for value in values)
    texts = (cell_text(list(value) if isinstance(value, _SEVERAL) else value) for value in values)
    return Cells.of(title, coded(texts), "list" if is_list else "category" * is_category)


def _graph_records(graph: Any) -> _Records:
    return _records(graph.nodes(data=True)) if hasattr(graph, "is_multigraph") else {}


def _records(rows: Iterable[tuple[Any, Mapping[Any, Any]]]) -> _Records:
    records: _Records = {}
    for node, attributes in rows:
        for title, value in attributes.items():
            records.setdefault(str(title), {})[str(node)] = value
    return records


def _labels(network: Network) -> _Records:
    sides = network.rows, network.columns
    records: _Records = {title: {} for nodes in sides for title in nodes.labels}
    for nodes in sides:
        for title, texts in nodes.labels.items():
            records[title] |= {n: text for n, text in zip(nodes.names, texts, strict=True) if text}
    return records


def _names(network: Network) -> set[str]:
    return {*network.rows.names, *network.columns.names}


def _distinct(titles: Iterable[str]) -> list[str]:
    seen: dict[str, None] = {}
    for number, title in enumerate(titles, 1):
        seen[f"{title} {number}" if title in seen else title] = None
    return list(seen)
