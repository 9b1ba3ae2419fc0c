"""What stands round a table: empty columns, titles, a line of counts, and footers."""

import re

import numpy as np

from spp_core.errors import InputError
from spp_core.reading import headings
from spp_core.reading.findings import Findings
from spp_core.reading.numbers import TICKS, is_missing, is_number, is_whole
from spp_core.reading.options import ReadOptions
from spp_core.reading.tables.table import Table
from spp_core.reading.wording import counted, quoted

MOST_TITLES = 30
TOTAL = re.compile(r"(grand |row |col(umn)? )?(totals?|sum|summe|gesamt):?|all", re.I)
_REMARK = re.compile(r"[^\W\d][\w ]*: ")
_ROW_COUNT = re.compile(r"\(?\d+ (rows?|records?)\b.*", re.I)


def without_margins(table: Table, options: ReadOptions, found: Findings) -> Table:
    if table.width < 2:
        raise _one_column(table)
    titles = 0 if options.skip is not None else _count_titles(table)
    _note_skipped(table.take(slice(titles)), "title line", found)
    table = table.below(titles)
    footers = _count_footers(table)
    _note_skipped(table.below(len(table) - footers), "footer line", found)
    table = table.take(slice(len(table) - footers))
    if not table.column(0).any():
        indents = (table.codes(row).astype(bool).argmax() for row in range(len(table)))
        table = table.right_of(int(min(indents)))
    if table.width < 2:
        raise _one_column(table)
    return table


def without_count_line(table: Table, found: Findings) -> Table:
    """Drop a first row that gives the numbers of nodes and links."""
    first, body = table.row(0), table.below(1)
    if len(body) < 2 or len(first) not in (2, 3) or not all(map(is_whole, first)):
        return table
    *sides, n_links = map(int, first)
    n_rows = len(body)
    agrees = n_rows in (n_links, 2 * n_links)
    if not agrees and not (n_rows > 100 and n_rows / 2 < n_links < 2 * n_rows):
        return table
    names = body.spelled(np.union1d(body.column(0), body.column(1)))
    largest = max((int(name) for name in names if is_whole(name)), default=0)
    # Two counts that both fit are no chance; a bound that merely holds could be, in a short file.
    exact = {len(names), largest, largest + 1}.intersection([*sides, sum(sides)])
    sure = n_rows > 100 or table.widths[0] != body.usual_width
    if agrees:
        is_count = (exact and n_rows == n_links) or (sure and sum(sides) >= len(names))
    else:
        is_count = exact and n_links > largest + 1
    if is_count:
        if not agrees:
            found.notes.append(f"The file announces {n_links:,} links, but lists {n_rows:,}.")
        found.notes.append(
            f"Line {table.lines[0]} ({quoted(' '.join(first))}) counts the nodes and links, and is "
            "no link. If it is one, set header to false."
        )
        return body
    return table


def _count_titles(table: Table) -> int:
    if (table.widths == np.arange(1, len(table) + 1)).all() and len(table) > 3:
        return 0  # the lower triangle of a matrix
    candidates = range(min(MOST_TITLES, len(table) - 1))
    for row in candidates:
        if headings.named_ends(table.row(row)) and table.widths[row] >= table.widths[-1] - 1:
            if all(_is_text(table, above) for above in range(row)):
                return row
            break
    return next((row for row in candidates if not _is_title(table, row)), len(candidates))


def _is_text(table: Table, row: int) -> bool:
    """Whether a row begins with something that the file says only once."""
    codes = table.codes(row)
    return bool(table.times[codes[codes > 0][0]] == 1)


def _is_title(table: Table, row: int) -> bool:
    cells, below = [cell for cell in table.row(row) if cell], table.below(row + 1)
    if len(cells) == 1 and is_whole(cells[0]):
        return below.usual_width > 1 and table.widths[row] == 1  # a count of nodes
    if not _is_text(table, row) or all(map(is_number, cells)):
        return False
    if len(cells) == 1:
        return below.width > 1
    following = table.row(row + 1)
    groups_columns = not all(table.row(row)[:2]) and not any(map(is_number, cells + following))
    if groups_columns and len(cells) < sum(map(bool, following)) - (not table.row(row)[0]):
        return not any(cell in TICKS or is_missing(cell) for cell in following[1:])
    widths = table.widths[row], below.spread().take(slice(None, None, -1)).usual_width
    if len(below) > 1 and _gap_after(table, row) and not _gap_after(table, row + 1):
        return not (widths[0] == widths[1] and _may_be_header(table, row))
    if widths[0] == widths[1] or (widths[0] == widths[1] - 1 and _names_row_labels(below)):
        return False
    # Prose that the separator happens to split.
    is_prose = table.separator == " " or (widths[0] < widths[1] and " " in "".join(cells))
    return is_prose and (table.times[table.codes(row)] == 1).mean() > 0.6


def _may_be_header(table: Table, row: int) -> bool:
    """A row above a gap is kept if it fills the columns as the next row does, and is no prose."""
    cells = table.row(row)
    return (
        len(cells) >= table.filled[row + 1]
        and table.row(row + 1)[0] != ""
        and not any(cell.endswith(":") or cell.count(" ") > 2 for cell in cells)
    )


def _names_row_labels(below: Table) -> bool:
    """R leaves out the heading of the column of row names."""
    labels = below.column(0)
    return below.usual_width > 2 and len(np.unique(labels)) == len(labels)


def _gap_after(table: Table, row: int) -> bool:
    return bool(table.lines[row + 1] > table.lines[row] + 1)


def _count_footers(table: Table) -> int:
    count = 0
    while count < min(MOST_TITLES, len(table) - 2) and _is_footer(table, len(table) - 1 - count):
        count += 1
    return count


def _is_footer(table: Table, row: int) -> bool:
    cells = table.row(row)
    text = " ".join(cell for cell in cells if cell)
    if not _is_text(table, row):
        return False
    if _ROW_COUNT.fullmatch(text) or (TOTAL.fullmatch(cells[0]) and not any(cells[1:2])):
        return True
    apart = any(_gap_after(table, above) for above in range(max(row - 3, 0), row))
    is_remark = bool(_REMARK.match(text))
    if sum(map(bool, cells)) == 1:
        return is_remark or (apart and " " in text)
    return is_remark and table.widths[row] != table.usual_width


def _note_skipped(rows: Table, thing: str, found: Findings) -> None:
    if len(rows):
        text = " ".join(cell for cell in rows.row(0) if cell)
        skipped = counted(len(rows), thing)
        found.notes.append(f"Skipped {skipped}, from line {rows.lines[0]:,}: {quoted(text)}.")


def _one_column(table: Table) -> InputError:
    cause = "and the rest have only one column, and a link needs two names."
    return table.fault(0, f"{cause} If they are there, set the separator.")
