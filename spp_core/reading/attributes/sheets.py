"""A table about nodes: with a row a node, or as a long list of nodes and their features."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from spp_core.data.features import Features
from spp_core.errors import InputError
from spp_core.numerics.arrays import Array
from spp_core.reading import limits, words
from spp_core.reading.attributes.columns import MOST_NUMBER_COLUMNS, Cells, how_read, read_columns
from spp_core.reading.attributes.encoding import pooled
from spp_core.reading.listing import Coded, Labels, coded
from spp_core.reading.spellings import composed
from spp_core.reading.wording import counted, listed, quoted

_LIST_HEADINGS = ("feature", "attribute", "variable", "word", "term", "token", "tag", "keyword")
_VALUE_HEADINGS = ("value", "count", "weight", "frequency", "score", "tfidf", "n")
_ROWS_IN_A_LIST = 1.2
"""For a node, on average. Fewer are a table in which some nodes were entered twice."""
_SIDES = {"row": 0, "column": 1}


class Sheet(NamedTuple):
    """Features by the names of nodes, before they are matched with a network."""

    nodes: Sequence[str]
    features: Features
    heading: str = ""
    """What stands above the nodes."""
    sides: Array | None = None
    """For a bipartite network, where the source says so: 0 for a row node, and 1 for a column."""
    labels: Labels | None = None
    """The columns that one can colour by."""


def sheet_of(heading: str, nodes: Coded, table: list[Cells], notes: list[str]) -> Sheet:
    if not table:
        raise InputError("There is no column of attributes beside the node names.")
    if "" in nodes.texts:
        named = nodes.codes != nodes.texts.index("")
        notes.append(f"Skipped {counted(int((~named).sum()), 'row')} with no node.")
        nodes = Coded(nodes.texts, nodes.codes[named])
        table = [Cells.of(c.title, Coded(c.texts, c.codes[named]), c.kind) for c in table]
    sides = next((c for c in table if c.title == "side" and set(c.texts) <= set(_SIDES)), None)
    table = [cells for cells in table if cells is not sides]
    side_of = np.array([_SIDES[text] for text in sides.texts])[sides.codes] if sides else 0
    keys, node_of = np.unique(nodes.codes * 2 + side_of, return_inverse=True)
    names = [nodes.texts[code] for code in (keys // 2).tolist()]
    if long_list := _as_long_list(table, node_of, notes):
        features, table = _from_long_list(long_list, node_of, notes)
        node_of = np.arange(len(names))
    else:
        features = _folded(Features.side_by_side(read_columns(table, notes)), node_of, notes)
    shown = {column.name for column in features.columns if column.kind == "category"}
    rows = [names[node] for node in node_of.tolist()] if shown else []
    labels = {
        cells.title: {n: cells.texts[code] for n, code in zip(rows, cells.codes, strict=True)}
        for cells in table
        if cells.title in shown
    }
    return Sheet(names, features, heading, keys % 2 if sides else None, labels)


def _as_long_list(table: list[Cells], node_of: Array, notes: list[str]) -> list[Cells]:
    """The column of the features, and any of their values. Neither, if a row is a node."""
    rows_a_node = len(node_of) / (node_of.max() + 1)
    entries, values = (
        [cells for cells in table if words.plain(cells.title).removesuffix("s") in headings][:1]
        for headings in (_LIST_HEADINGS, _VALUE_HEADINGS)
    )
    used = [cells.title for cells in entries + values]
    same_throughout = any(len(cells.texts) == 1 for cells in table if cells.title not in used)
    if (len(table) > 2 or same_throughout) and entries and rows_a_node > _ROWS_IN_A_LIST:
        others = listed(cells.title for cells in table if cells.title not in used)
        notes.append(f"Left out {others}: a long list has only a feature and a value.")
        return entries + values
    if len(table) > 2 or rows_a_node <= (1 if entries else _ROWS_IN_A_LIST):
        return []
    return sorted(table, key=lambda cells: bool(values) and cells is values[0])


def _folded(features: Features, node_of: Array, notes: list[str]) -> Features:
    """From a row for each row of the table to one for each node."""
    if repeats := len(node_of) - (int(node_of.max()) + 1):
        notes.append(f"{counted(repeats, 'row repeats', 'rows repeat')} a node, which has all.")
    folding = csr_array((np.ones(len(node_of)), (node_of, np.arange(len(node_of)))))
    return replace(features, matrix=folding @ features.matrix).of_nodes(np.unique(node_of))


def _from_long_list(
    table: list[Cells], node_of: Array, notes: list[str]
) -> tuple[Features, list[Cells]]:
    """The features, and the columns if the list turns out to be a table that was melted."""
    entries, beside = _spelled_alike(table[0]), table[1:]
    n_nodes, there = int(node_of.max()) + 1, entries.times[entries.codes] > 0
    if not there.any():
        raise InputError(f"The column {quoted(entries.title)} is empty.")
    amounts = beside[0].numbers() if beside else np.ones(len(node_of))
    is_full = there.sum() > 0.5 * n_nodes * len(entries.texts)
    if amounts is None or (beside and is_full and len(entries.texts) <= MOST_NUMBER_COLUMNS):
        is_melted = amounts is not None or len(entries.texts) <= limits.MOST_ATTRIBUTES
        if not is_melted:
            return _folded(Features.side_by_side(read_columns(table, notes)), node_of, notes), []
        notes.append(
            f"Took each {quoted(entries.title)} for a column, and its value from beside it."
        )
        wide = _unmelted(entries, beside[0], node_of)
        return Features.side_by_side(read_columns(wide, notes)), wide
    if beside and (gaps := int(np.isnan(amounts[there]).sum())):
        notes.append(f"Skipped {counted(gaps, 'row')} with no number in {quoted(beside[0].title)}.")
    there &= ~np.isnan(amounts)
    limits.check_features(len(entries.texts), int(there.sum()))
    places = node_of[there], entries.codes[there]
    matrix = csr_array((amounts[there], places), (n_nodes, len(entries.texts)))
    features = pooled(
        entries.title, [text[: limits.LONGEST_NAME] for text in entries.texts], matrix
    )
    notes.append(how_read(features))
    return features, []


def _spelled_alike(cells: Cells) -> Cells:
    """Texts that differ only in case, or in how their letters are composed, are one."""
    first: dict[str, str] = {}
    alike = coded(first.setdefault(composed(text).casefold(), text) for text in cells.texts)
    return Cells.of(cells.title, Coded(alike.texts, alike.codes[cells.codes]), cells.kind)


def _unmelted(entries: Cells, values: Cells, node_of: Array) -> list[Cells]:
    table = []
    for code in sorted(np.flatnonzero(entries.times), key=entries.texts.__getitem__):
        cells: list[list[str]] = [[] for _ in range(node_of.max() + 1)]
        for row in np.flatnonzero(entries.codes == code).tolist():
            cells[node_of[row]].append(values.texts[values.codes[row]])
        table.append(Cells.of(entries.texts[code], coded(map("; ".join, cells))))
    return table
