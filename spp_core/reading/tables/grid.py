"""Tell a matrix from an edge list, and find its row and column names."""

import re
import unicodedata
from typing import NamedTuple

import numpy as np

from spp_core.numerics.arrays import Array
from spp_core.reading import headings, words
from spp_core.reading.findings import Findings
from spp_core.reading.numbers import TICKS, is_missing, is_number, is_whole, parse_number
from spp_core.reading.options import ReadOptions
from spp_core.reading.tables.quantities import is_counting
from spp_core.reading.tables.table import Table
from spp_core.reading.wording import listed

WIDEST_EDGE_LIST = 8


class TextGrid(NamedTuple):
    """A table taken as a matrix. Names are empty where it has none."""

    row_names: list[str]
    column_names: list[str]
    block: Table
    width: int
    corner: str = ""


def find_matrix(table: Table, options: ReadOptions, found: Findings) -> TextGrid | None:
    """The table as a matrix, if it is one or was said to be."""
    if options.layout != "matrix" and headings.named_ends(table.row(0)):
        return None  # at once, since its millions of rows need not be spelled out
    grid = _as_grid(table, options.header)
    if same_nodes(grid.row_names, grid.column_names) and _is_matrix(table, grid):
        return grid
    if options.header is not False and (numeric := _without_text_columns(table, found)):
        return numeric
    return grid if options.layout == "matrix" or _is_matrix(table, grid) else None


def _without_text_columns(table: Table, found: Findings) -> TextGrid | None:
    """A matrix can have remarks or traits beside it, or its row names at the right."""
    head, sample = table.row(0), table.below(1).take(slice(20))
    if len(head) < 4 or not len(sample) or (table.widths != table.widths[0]).any():
        return None
    cells = [sample.spelled(sample.column(k)) for k in range(len(head))]
    filled = [list(filter(None, column)) for column in cells]
    texts = [k for k, column in enumerate(filled) if column and not any(map(_is_value, column))]
    if texts in ([], [0]) or len(texts) > min(len(head) - 3, len(head) / 2, 20):
        return None
    trimmed = table.select([texts[0], *(k for k in range(len(head)) if k not in texts)])
    grid = _as_grid(trimmed, None)
    if not grid.column_names or headings.named_ends(head) or not _is_matrix(trimmed, grid):
        return None
    values = [_value(cell) for k, column in enumerate(cells) if k not in texts for cell in column]
    two_ends = texts[1:] and not set(cells[texts[0]]).isdisjoint(cells[texts[1]])
    sparse = values.count(0) > len(values) / 4 and len(set(grid.row_names)) == len(grid.row_names)
    if not same_nodes(grid.row_names, grid.column_names) and (two_ends or not sparse):
        return None
    if texts[1:]:
        found.notes.append(f"Skipped the columns of text: {listed(head[k] for k in texts[1:])}.")
    return grid


def _as_grid(table: Table, header: bool | None) -> TextGrid:
    head, below = table.row(0), table.below(1)
    if header is None:
        header = len(below) > 0 and _is_header(head, below)
    if not header:
        labels = table.sample(0)
        labelled = 2 * sum(map(_is_value, labels)) < len(labels)
        block = table.right_of(labelled)
        return TextGrid(table.spelled(table.column(0)) if labelled else [], [], block, block.width)
    labels = below.spelled(below.column(0))
    if head[0] and table.widths[0] == below.width - 1:
        head = ["", *head]  # R leaves out the corner
    labelled = (
        not head[0]
        or 2 * sum(map(_is_value, labels[:1000])) < len(labels[:1000])
        or same_nodes(labels, head[1:])
        or (len(set(labels)) == len(labels) and _is_corner(head, labels))
    )
    names = head[labelled:]
    corner, labels = (head[0], labels) if labelled else ("", [])
    return TextGrid(labels, names, below.right_of(labelled), len(names), corner)


def _is_matrix(table: Table, grid: TextGrid) -> bool:
    head = table.row(0)
    if grid.width < 2 or len(grid.block) < 1 or headings.named_ends(head):
        return False
    # pandas numbers both the rows and the columns of a short edge list
    is_numbered = grid.width < 4 and is_counting(grid.column_names)
    if same_nodes(grid.row_names, grid.column_names) and not is_numbered:
        return True
    if sum(map(words.is_known, head[:4])) >= 2:
        return False
    sample = grid.block.take(slice(100))
    columns = [sample.spelled(sample.column(k)) for k in range(min(grid.width, 100))]
    readable = np.array([[_is_value(cell) for cell in column] for column in columns])
    if readable.mean() < 0.8 or readable[0].mean() < 0.6:
        return False
    values = np.array([[_value(cell) for cell in column] for column in columns]).T
    named_rows = grid.row_names and not any(map(is_number, grid.row_names[:100]))
    if named_rows and grid.column_names and len(set(grid.row_names)) == len(grid.row_names):
        return grid.width > 2 or not head[0] or not any(map(words.is_known, head[1:]))
    if grid.row_names and grid.column_names and np.isin(values, (0, 1)).all():
        return True
    return _has_matrix_values(values, len(grid.block) == grid.width, grid.width)


def same_nodes(row_names: list[str], column_names: list[str]) -> bool:
    is_square = 1 < len(row_names) == len(column_names)
    return is_square and set(map(loosely, row_names)) == set(map(loosely, column_names))


def loosely(name: str) -> str:
    """What is left of a name in a header: R makes "X1.a" of "1 a", and people change the case."""
    dotted = re.sub(r"\W", ".", unicodedata.normalize("NFC", name))
    return re.sub(r"^X(?=[\d._])", "", dotted).casefold()


def _is_header(head: list[str], below: Table) -> bool:
    names = head[1:]
    distinct = len(set(names)) == len(names)
    if 2 * sum(map(_is_value, names)) < len(names):
        return True
    if not head[0]:
        return distinct and len(names) > 1
    labels = below.spelled(below.column(0)[: len(head) + 1])
    if not _is_value(head[0]):
        numbered = all(map(is_number, labels)) or (is_counting(names) and len(names) > 3)
        periods = all(map(is_whole, names)) and names == sorted(names, key=int)
        years = periods and len(names) > 3 and all(1500 < int(name) < 2200 for name in names)
        numbered |= years or (periods and words.is_known(head[0]))
        return (distinct and numbered) or same_nodes(labels, names)
    if labels == head and distinct and all(map(is_whole, head)):
        return below.width == len(head) + 1  # R leaves out the corner
    if len(head) > 4 and labels == names and distinct and all(map(is_whole, names)):
        # The first row of any symmetric matrix is also its first column.
        cells = [_value(cell) for k in range(1, 5) for cell in below.sample(k)]
        return max(cells) < min(map(int, names)) or (is_counting(names) and cells.count(0) > 4)
    if len(head) < 3 or not is_counting(head):
        return False
    # pandas numbers the columns, and so does R, with no corner
    values = {_value(cell) for k in (1, 2) for cell in below.sample(k)}
    return values == {0, 1} or (len(below) == len(head) and len(head) > 3)


def _is_corner(head: list[str], labels: list[str]) -> bool:
    """Whether a first column of distinct numbers names the rows."""
    return (
        (all(map(is_number, head[1:])) and not is_number(head[0]))
        or words.plain(head[0]) in words.INDEX[:-1] + words.NODE
        or len(labels) == len(head) - 1
    )


def _has_matrix_values(values: Array, square: bool, width: int) -> bool:
    """In an edge list, the first two columns are whole numbers that seldom agree or are zero."""
    if width < 3 or len(values) < 2:
        return False
    if np.isin(values, (-1, 0, 1)).all():
        return values.size > 6
    if square:
        diagonal = np.diagonal(values)
        symmetric = np.array_equal(values, values.T) and (diagonal == diagonal[0]).all()
        if symmetric or not diagonal.any() or width > 4:
            return True
    if width == 3:
        return len(values) > 3 and bool((values == 0).mean(axis=0).min() >= 0.25)
    ends = values[:, :2]
    are_no_ends = (ends % 1 != 0).any() or (ends[:, 0] == ends[:, 1]).mean() > 0.3
    is_sparse = min((values[:, 1] == 0).mean(), (values == 0).mean()) > 0.3
    return bool(width > WIDEST_EDGE_LIST or are_no_ends or is_sparse)


def _is_value(text: str) -> bool:
    return is_missing(text) or text in TICKS or is_number(text) or text.lower() in ("true", "false")


def _value(text: str) -> float:
    numbers = (parse_number(text), parse_number(text, ","), float(text in TICKS))
    return next(number for number in numbers if np.isfinite(number))
