"""Links from Python objects. Their libraries are known by their methods, and never imported."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from spp_core.errors import InputError
from spp_core.numerics.arrays import Array
from spp_core.reading import words
from spp_core.reading.findings import Findings
from spp_core.reading.graphs import GraphBuilder
from spp_core.reading.headings import named_ends, pairing
from spp_core.reading.listing import Listing
from spp_core.reading.matrices import from_matrix, with_names
from spp_core.reading.options import ReadOptions
from spp_core.reading.tables import typed

_NUMBER = int | float | np.number | np.bool_


def from_object(source: Any, options: ReadOptions, found: Findings) -> Listing:
    if hasattr(source, "is_multigraph"):
        return _from_networkx(source, options, found)
    if hasattr(source, "get_edgelist"):
        return _from_igraph(source, options, found)
    if hasattr(source, "tocoo") or isinstance(source, np.ndarray):
        return typed.from_array(source, 0, options, found)
    if hasattr(source, "reset_index"):
        return _from_pandas(source, options, found)
    if hasattr(source, "get_columns"):  # polars
        columns = (column.to_list() for column in source.get_columns())
        return typed.from_columns(source.columns, columns, options, found)
    if hasattr(source, "column_names"):  # Arrow
        return typed.from_arrow(source.schema, [source], options, found)
    if isinstance(source, Iterable) and not isinstance(source, dict | bytes):
        return _from_sequence(list(source), options, found)
    raise InputError(
        "Give a networkx or igraph graph, a list of pairs, a data frame, a SciPy or NumPy matrix, "
        f"a path, or the result of read(), not a {type(source).__name__}."
    )


def _from_networkx(source: Any, options: ReadOptions, found: Findings) -> Listing:
    if options.kind == "directed":
        source = source.to_directed(as_view=True)
    nodes, links = source.nodes(data=True), source.edges(data=True)
    return _graph(list(nodes), links, source.is_directed()).listing(options, found)


def _from_igraph(source: Any, options: ReadOptions, found: Findings) -> Listing:
    if options.kind == "directed":
        source = source.as_directed()
    nodes = [vertex.attributes() for vertex in source.vs]
    given = [node.pop("name", None) for node in nodes]
    names = [number if name is None else name for number, name in enumerate(given)]
    links = ((names[link.source], names[link.target], link.attributes()) for link in source.es)
    graph = _graph(list(zip(names, nodes, strict=True)), links, source.is_directed())
    return graph.listing(options, found)


def _graph(nodes: list[tuple[Any, Any]], links: Iterable[Any], directed: bool) -> GraphBuilder:
    if len({str(node) for node, _ in nodes}) < len(nodes):
        raise InputError("Two nodes of the graph have the same name as text, such as 1 and '1'.")
    graph = GraphBuilder(directed, name_attributes=())
    for node, attributes in nodes:
        graph.add_node(str(node), attributes)
    for one, other, *_, attributes in links:
        graph.add_link(str(one), str(other), attributes)
    return graph


def _from_sequence(rows: list[Any], options: ReadOptions, found: Findings) -> Listing:
    """Pairs, perhaps with a weight or attributes, or the rows of a matrix."""
    if not rows or not all(isinstance(row, tuple | list | np.ndarray) for row in rows):
        raise InputError("A list must hold pairs of nodes, or the rows of a matrix.")
    if len(set(map(len, rows))) > 1:
        raise InputError("The rows of the list differ in length.")
    if isinstance(rows[0], tuple) and len(rows[0]) == 3 and _are_keyed(rows):
        rows = [row[:2] for row in rows]
    if len(rows[0]) > 2 and all(isinstance(row[-1], Mapping) for row in rows):
        listing = _graph([], rows, directed=True).listing(options, found)
        return replace(listing, kind=None) if listing.kind == "directed" else listing
    is_numeric = all(isinstance(cell, _NUMBER) for row in rows for cell in row)
    are_tuples = isinstance(rows[0], tuple) and len(rows[0]) in (2, 3)
    is_square = len(rows) == len(rows[0]) and is_numeric and not np.diagonal(rows).any()
    if is_numeric and (not are_tuples or is_square or options.layout == "matrix"):
        return typed.from_array(np.asarray(rows), 0, options, found)
    in_order = options.columns or ("1", "2", "3")[: len(rows[0])]
    return typed.from_rows(rows, options.model_copy(update={"columns": in_order}), found)


def _are_keyed(rows: list[Any]) -> bool:
    """The links of a multigraph end in a key, which numbers the repeats of a pair from 0."""
    repeats: Counter[str] = Counter()
    for one, other, key in rows:
        if type(key) is not int or key != repeats[pair := repr((one, other))]:
            return False
        repeats[pair] += 1
    return len(rows) != 3 or any(row[k] != 0 for k, row in enumerate(rows))  # or else a matrix


def _from_pandas(frame: Any, options: ReadOptions, found: Findings) -> Listing:
    if frame.ndim == 1 or frame.index.nlevels > 1:  # as groupby gives them
        frame = frame.reset_index()
    rows, columns = ([typed.cell_text(name) for name in axis.tolist()] for axis in frame.axes)
    is_numbered = frame.index.dtype.kind in "iu"
    is_nameless = columns == [str(k) for k in range(len(columns))]
    is_numeric = all(dtype.kind in "biuf" for dtype in frame.dtypes)
    if is_numeric and not options.columns and options.layout in (None, "matrix"):
        same_nodes, values = set(rows) == set(columns), frame.to_numpy(float, na_value=np.nan)
        if is_nameless and is_numbered and not same_nodes and not frame.index.name:
            exact = frame.to_numpy(object) if (values > 2**53).any() else values  # for long ids
            return typed.from_array(exact, 0, options, found)
        is_matrix = same_nodes or options.layout or frame.columns.name
        if is_matrix or not (is_numbered or _may_list_links(frame, columns, values, found)):
            headings = tuple(typed.cell_text(axis.name) for axis in frame.axes)
            listing = replace(from_matrix(values, None, options, found), headings=headings)
            return with_names(listing, rows, columns, options, found)
    if frame.index.name or not is_numbered:
        frame = frame.reset_index(names=frame.index.name or "", allow_duplicates=True)
        columns, is_nameless = [typed.cell_text(name) for name in frame.columns], False
    cells = (each.astype(object).where(each.notna(), None).tolist() for _, each in frame.items())
    return typed.from_columns(None if is_nameless else columns, cells, options, found)


def _may_list_links(frame: Any, columns: list[str], values: Array, found: Findings) -> bool:
    """Two columns of counts look like the ends of links, so something else must speak for it."""
    if named_ends(columns) or not typed.is_table(values[:, :2], ReadOptions()):
        return bool(named_ends(columns))
    are_ends = pairing(columns[0], columns[1], columns)[0] or all(map(words.is_known, columns[:2]))
    is_lettered = "".join(columns[:3]).lower() == "abc"
    if (are_ends and not is_lettered) or frame.index.dtype.kind == "M" or not frame.index.is_unique:
        return True
    found.notes.append("Read the frame as a matrix. If a row is a link, set layout to edges.")
    return False
