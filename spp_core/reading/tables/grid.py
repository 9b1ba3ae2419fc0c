"""Tell a matrix from an edge list, and find its row and column names."""

import re
from typing import NamedTuple

import numpy as np

from spp_core.arrays import Array
from spp_core.reading import words
from spp_core.reading.numbers import is_missing, is_number, parse_number
from spp_core.reading.tables.quantities import is_counting
from spp_core.reading.tables.table import Table

TICKS = {"x", "X", "✓", "✔", "•", "*"}
WIDEST_EDGE_LIST = 8


class Grid(NamedTuple):
    """A table taken as a matrix. Names are empty where it has none."""

    row_names: list[str]
    column_names: list[str]
    block: Table
    width: int


def as_grid(table: Table, header: bool | None) -> Grid:
    head, below = table.row(0), table.below(1)
    if header is None:
        header = len(below) > 0 and _is_header(head, below)
    if not header:
        labelled = not any(map(_is_value, table.sample(0)))
        block = table.right_of(labelled)
        return Grid(table.spelled(table.column(0)) if labelled else [], [], block, block.width)
    labels = below.spelled(below.column(0))
    if head[0] and table.widths[0] == below.width - 1:
        head = ["", *head]  # R leaves out the corner
    labelled = (
        not head[0]
        or not all(map(_is_value, labels[:1000]))
        or same_nodes(labels, head[1:])
        or (len(set(labels)) == len(labels) and _is_corner(head, labels))
    )
    names = head[labelled:]
    return Grid(labels if labelled else [], names, below.right_of(labelled), len(names))


def is_matrix(table: Table, grid: Grid) -> bool:
    head = table.row(0)
    if grid.width < 2 or len(grid.block) < 1 or words.named_ends(head):
        return False
    if same_nodes(grid.row_names, grid.column_names):
        return True
    if sum(map(words.is_known, head[:4])) >= 2:
        return False
    sample = grid.block.take(slice(100))
    columns = [sample.spelled(sample.column(k)) for k in range(min(grid.width, 100))]
    readable = np.array([[_is_value(cell) for cell in column] for column in columns])
    if readable.mean() < 0.9 or readable[0].mean() < 0.9:
        return False
    values = np.array([[_value(cell) for cell in column] for column in columns]).T
    named_rows = grid.row_names and not any(map(is_number, grid.row_names[:100]))
    if named_rows and grid.column_names and len(set(grid.row_names)) == len(grid.row_names):
        return grid.width > 2 or not head[0] or not any(map(words.is_known, head[1:]))
    if grid.row_names and grid.column_names and grid.width == 2:
        return False
    return _has_matrix_values(values, len(grid.block) == grid.width, grid.width)


def same_nodes(row_names: list[str], column_names: list[str]) -> bool:
    return 1 < len(row_names) == len(column_names) and (
        set(map(as_r_name, row_names)) == set(map(as_r_name, column_names))
    )


def as_r_name(name: str) -> str:
    """A name as it survives R's column names: "1 a" becomes "X1.a"."""
    return re.sub(r"^X(?=[\d._])", "", re.sub(r"\W", ".", name))


def _is_header(head: list[str], below: Table) -> bool:
    if not head[0]:
        return all(head[1:]) and len(set(head)) > 2
    if not all(map(_is_value, head[1:])):
        return True
    labels = below.spelled(below.column(0)[: len(head) + 1])
    distinct = len(set(head[1:])) == len(head) - 1
    if not _is_value(head[0]):
        return distinct and (all(map(is_number, labels)) or same_nodes(labels, head[1:]))
    if len(head) > 4 and labels == head[1:] and distinct:
        return True
    # pandas numbers the columns, and R numbers them without a corner
    binary = {cell for k in range(min(len(head), 3)) for cell in below.right_of(1).sample(k)}
    is_binary = {_value(cell) for cell in binary} <= {0, 1}
    return (
        len(head) > 2
        and is_counting(head)
        and (is_binary and 0 in map(_value, below.sample(2)) or len(below) == len(head) > 3)
    )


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
        return False
    ends = values[:, :2]
    return bool(
        width > WIDEST_EDGE_LIST
        or (ends % 1 != 0).any()
        or (ends[:, 0] == ends[:, 1]).mean() > 0.3
        or min((values[:, 1] == 0).mean(), (values == 0).mean()) > 0.3
    )


def _is_value(text: str) -> bool:
    return is_missing(text) or text in TICKS or is_number(text) or text.lower() in ("true", "false")


def _value(text: str) -> float:
    numbers = (parse_number(text), parse_number(text, ","), float(text in TICKS))
    return next(number for number in numbers if np.isfinite(number))
