"""Tables whose cells are values, not text: data frames, Parquet, arrays and lists of pairs."""

import datetime
import json
import re
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any

import numpy as np

from spp_core.data.network import Caution
from spp_core.errors import InputError
from spp_core.numerics.arrays import Array
from spp_core.reading import limits
from spp_core.reading.findings import Findings
from spp_core.reading.listing import Listing, Vocabulary, coded
from spp_core.reading.matrices import from_matrix
from spp_core.reading.options import ReadOptions
from spp_core.reading.tables.layout import from_table
from spp_core.reading.tables.table import Table, table_of

Cells = Sequence[Any]


def from_array(array: Any, first: int, options: ReadOptions, found: Findings) -> Listing:
    """A matrix whose nodes are numbered from `first`, or one link a row, or one link a column."""
    if type(array) is not np.ndarray or array.ndim != 2 or not is_table(array, options):
        return from_matrix(array, first, options, found)
    cells = array.T if len(array) == 2 and array.shape[1] > 2 else array
    if array.dtype.kind in "US":
        limits.check_links(len(array))
        rows = ([*map(cell_text, row.tolist())] for row in (cells if array.shape[1] > 3 else array))
        return from_table(table_of(enumerate(rows, 1)), options, found)
    if options.layout is None and array.dtype.kind != "O":
        note = "Read the array as a list of links. If it is a matrix, set layout to matrix."
        found.notes.append(Caution(note) if cells.shape[1] > 2 else note)
    columns = (column.tolist() for column in cells.T)
    return from_columns(None, columns, options.model_copy(update={"layout": "edges"}), found)


def is_table(array: Array, options: ReadOptions) -> bool:
    """Text, or two or three long columns that begin with node numbers."""
    if array.dtype.kind in "USO" or options.layout == "edges" or options.columns:
        return True
    n_rows, n_columns = array.shape
    narrow = n_columns in (2, 3) and n_rows > n_columns
    if options.layout or array.dtype.kind not in "iuf" or not (narrow or n_rows == 2 < n_columns):
        return False
    ends = array[:, :2].T if narrow else array
    are_numbers = (ends == np.round(ends)).all() and ends.min() >= 0 and ends.max() > 1
    # The counts of a matrix are often equal, and most of all zero. The ends of a link are not.
    return bool(are_numbers and (ends[0] == ends[1]).mean() < 0.3)


def from_rows(rows: Sequence[Sequence[Any]], options: ReadOptions, found: Findings) -> Listing:
    return from_columns(None, zip_longest(*rows), options, found)


def from_arrow(schema: Any, batches: list[Any], options: ReadOptions, found: Findings) -> Listing:
    """pandas stores a frame's index last, and notes which columns it is. It belongs in front."""
    names = schema.names
    index = json.loads((schema.metadata or {}).get(b"pandas", "{}")).get("index_columns", [])
    header = [re.sub(r"^__index_level_\d+__$", "", name) for name in names]
    order = sorted(range(len(names)), key=lambda k: names[k] not in index and bool(header[k]))
    columns = ([cell for batch in batches for cell in batch.column(k).to_pylist()] for k in order)
    return from_columns([header[k] for k in order], columns, options, found)


def from_columns(
    header: Sequence[str] | None, columns: Iterable[Cells], options: ReadOptions, found: Findings
) -> Listing:
    """No row is a title here, and whether there is a header is known."""
    texts = Vocabulary()
    texts.encode([""])
    codes = [_codes(column, texts) for column in columns]
    if len(codes) < 2 or not len(codes[0]):
        raise InputError("A table of links needs two columns of names, and at least one row.")
    cells = np.column_stack(codes)
    if header:
        cells = np.vstack([texts.encode(header), cells])
    height, width = cells.shape
    filled = np.where(cells.any(axis=1), width - (cells[:, ::-1] > 0).argmax(axis=1), 0)
    rows, widths = np.arange(height), np.full(height, width)
    table = Table(texts.texts, cells.ravel(), rows * width, widths, filled, rows + 1)
    table = table.take(filled > 0)
    if not len(table):
        raise InputError("The table has no rows: every cell is empty.")
    known = {"skip": 0, "decimal": options.decimal or "point", "header": bool(header)}
    return from_table(table, options.model_copy(update=known), found)


def _codes(column: Sequence[Any], texts: Vocabulary) -> Array:
    limits.check(len(column), limits.MOST_LINKS, "lines")
    try:
        values = coded(column)  # each distinct value is spelled once
    except TypeError:
        values = coded(map(cell_text, column))
    return texts.encode(map(cell_text, values.texts))[values.codes]


def cell_text(cell: Any) -> str:
    """As a sheet shows it: sheets and frames keep the id 7 as 7.0.

    >>> [cell_text(cell) for cell in (7.0, 0.5, float("nan"), None, ["ash", "elm"])]
    ['7', '0.5', '', '', 'ash; elm']
    """
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float | np.floating):
        return "" if cell != cell else str(int(cell)) if cell.is_integer() else repr(float(cell))
    if isinstance(cell, list | set | np.ndarray):
        return "; ".join(map(cell_text, cell))
    if isinstance(cell, bytes):  # text, or a binary id
        text = cell.decode(errors="surrogateescape")
        return text if text.isprintable() else f"0x{cell.hex()}"
    if isinstance(cell, datetime.date):
        return cell.isoformat()
    return "" if cell is None else str(cell)
