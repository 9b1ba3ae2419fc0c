"""A table that is an adjacency or incidence matrix."""

import re
from dataclasses import replace

import numpy as np

from spp_core.numerics.arrays import Array
from spp_core.reading.findings import Findings
from spp_core.reading.listing import Coded, Listing
from spp_core.reading.matrices import check_shape, from_entries, note_missing_cells, with_names
from spp_core.reading.numbers import TICKS, is_missing, is_number, mostly_numbers, parse_number
from spp_core.reading.options import ReadOptions
from spp_core.reading.tables.grid import TextGrid, loosely, same_nodes
from spp_core.reading.tables.margins import TOTAL
from spp_core.reading.tables.quantities import first_unread, is_counting, numbers_by_code
from spp_core.reading.wording import counted, quoted

_UNNAMED_COLUMN = re.compile(r"[VX]\d+")


def from_grid(grid: TextGrid, options: ReadOptions, found: Findings) -> Listing:
    if not options.layout and not same_nodes(grid.row_names, grid.column_names):
        found.notes.append("Read the table as a matrix. If a row is a link, set layout to edges.")
    half = _is_half(grid)
    _check_widths(grid, half)
    grid = _without_totals(grid, found)
    shape = len(grid.block), grid.width
    check_shape(shape)
    rows, columns, weights, types = _entries(grid, options, found)
    is_named = bool(grid.row_names or grid.column_names)
    listing = from_entries(shape, (rows, columns, None), None if is_named else 1, options, found)
    if is_named:
        listing = with_names(listing, *_names(grid), options, found)
    if half and listing.kind is None:
        found.notes.append("Only one triangle of the matrix is filled in: links have no direction.")
        listing = replace(listing, kind="undirected")
    down, across, *_ = *re.split(r"\s*[\\/]\s*", grid.corner), ""  # "plant \ visitor"
    return replace(listing, weights=weights, types=types, headings=(down, across))


def _is_half(grid: TextGrid) -> bool:
    """Whether one side of the diagonal is left empty, while the other spells out its zeros."""
    block, size = grid.block, grid.width
    if len(block) != size or size < 3:
        return False
    above = below = 0
    for rows, columns, _ in block.entries(blank=np.arange(len(block.texts)) == 0):
        above, below = above + (columns > rows).sum(), below + (columns < rows).sum()
    return sorted((above, below)) == [0, size * (size - 1) // 2]


def _check_widths(grid: TextGrid, half: bool) -> None:
    block = grid.block
    width = grid.width if grid.column_names else min(grid.width, block.usual_width)
    bad = (block.filled > width) | (block.widths < width)
    if bad.any() and not (half and block.width <= grid.width):
        row = int(bad.argmax())
        cells = counted(int(block.widths[row]), "value")
        raise block.fault(row, f"has {cells}, where the matrix has {counted(width, 'column')}.")


def _without_totals(grid: TextGrid, found: Findings) -> TextGrid:
    row_names, column_names, block, width, corner = grid
    if column_names and TOTAL.fullmatch(column_names[-1]) and _sums_up(grid, axis=1):
        found.notes.append(f"Skipped the column of sums, {quoted(column_names[-1])}.")
        column_names, width = column_names[:-1], width - 1
        block = replace(block, filled=np.minimum(block.filled, width))
    if row_names and TOTAL.fullmatch(row_names[-1]) and _sums_up(grid, axis=0):
        found.notes.append(f"Skipped the row of sums, {quoted(row_names[-1])}.")
        row_names, block = row_names[:-1], block.take(slice(-1))
    return TextGrid(row_names, column_names, block, width, corner)


def _sums_up(grid: TextGrid, axis: int) -> bool:
    """Whether the last row (axis 0) or column is the sum of the others."""
    block = grid.block
    shape = len(block), grid.width
    numbers = np.nan_to_num([parse_number(text.replace(",", ".")) for text in block.texts])
    excess = np.zeros(shape[1 - axis])
    for *places, codes in block.entries(blank=numbers == 0):
        signs = np.where(places[axis] == shape[axis] - 1, -1, 1)
        np.add.at(excess, places[1 - axis], signs * numbers[codes])
    return bool(np.median(np.abs(excess)) < 1e-6)


def _entries(
    grid: TextGrid, options: ReadOptions, found: Findings
) -> tuple[Array, Array, Array | None, Coded | None]:
    block = grid.block
    blank = np.array([parse_number(text.replace(",", ".") or "0") == 0 for text in block.texts])
    rows, columns, codes = block.links(blank)
    missing = np.array([is_missing(text) for text in block.texts])[codes]
    if off_diagonal := int((missing & (rows != columns)).sum()):
        note_missing_cells(off_diagonal, found)
    rows, columns, codes = rows[~missing], columns[~missing], codes[~missing]
    sample = ["1" if text in TICKS else text for text in block.spelled(codes[:1000])]
    if sample and not mostly_numbers(sample):
        return rows, columns, None, Coded(block.texts, codes)
    numbers = numbers_by_code(block, codes, options, found.notes)
    numbers[[code for code, text in enumerate(block.texts) if text in TICKS]] = 1
    if (place := first_unread(block, codes, numbers)) is not None:
        cell = f"{quoted(block.texts[codes[place]])} as value {columns[place] + 1:,}"
        raise block.fault(rows[place], f"has {cell}, which is not a number like the others.")
    return rows, columns, numbers[codes], None


def _names(grid: TextGrid) -> tuple[list[str], list[str]]:
    row_names, column_names, block, width, _ = grid
    if len(block) == width:
        if not row_names or not column_names:
            return (row_names or column_names,) * 2
        from_r = all(map(_UNNAMED_COLUMN.fullmatch, column_names)) and is_counting(row_names)
        if from_r and is_counting([name[1:] for name in column_names]):
            return row_names, row_names
        if is_counting(column_names) and not any(map(is_number, row_names)):
            return row_names, row_names
    if same_nodes(row_names, column_names) and set(row_names) != set(column_names):
        original = {loosely(name): name for name in row_names}
        if len(original) == len(row_names):
            return row_names, [original[loosely(name)] for name in column_names]
    return (
        row_names or [str(number + 1) for number in range(len(block))],
        column_names or [str(number + 1) for number in range(width)],
    )
