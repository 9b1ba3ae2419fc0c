"""Tell a header from a first link."""

import re
from collections.abc import Container
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spp_core.data.network import Caution
from spp_core.reading import headings, words
from spp_core.reading.dates import is_date
from spp_core.reading.findings import Findings
from spp_core.reading.numbers import is_missing, is_number, is_whole, mostly_numbers
from spp_core.reading.tables.quantities import is_counting
from spp_core.reading.tables.separators import split_line
from spp_core.reading.tables.table import Table
from spp_core.reading.wording import counted, listed, quoted

SHOWN_ROWS, SHOWN_COLUMNS, SHOWN_CHARACTERS = 10, 30, 200


class Frame(NamedTuple):
    header: list[str]
    """Empty if there is none."""
    body: Table

    def heading(self, column: int) -> str:
        return self.header[column] if column < len(self.header) else ""

    def title(self, column: int) -> str:
        return self.heading(column) or str(column + 1)

    def called(self, column: int) -> str:
        return quoted(self.heading(column)) if self.heading(column) else f"column {column + 1}"

    def show(self, found: Findings) -> None:
        first = self.body.take(slice(SHOWN_ROWS))
        columns = range(min(max(first.width, len(self.header)), SHOWN_COLUMNS))
        cells = [first.spelled(first.column(column)) for column in columns]
        found.header = bool(self.header)
        found.column_names = [self.title(column)[:SHOWN_CHARACTERS] for column in columns]
        found.rows = [[c[:SHOWN_CHARACTERS] for c in row] for row in zip(*cells, strict=True)]


def find_header(
    table: Table, wanted: bool | None, found: Findings, nodes: Container[str] = ()
) -> Frame:
    """`nodes` are names that are known to be no headings."""
    head, body = table.row(0), table.below(1)
    first_line = f"Read line {table.lines[0]} ({listed(head, 3)})"
    if wanted is False:
        return Frame([], table)
    if wanted is None and not _is_header(table, nodes):
        if commented := _commented_header(table):
            return Frame(commented, table)
        stands_alone = (table.times[table.codes(0)[:2]] == 1).all()
        if stands_alone and not any(is_number(cell) or cell in nodes for cell in head[:2]):
            note = f"{first_line} as a link. If it names the columns, "
            alone = Caution(f"{note}the file has no links: that is its only row.")
            found.notes.append(f"{note}set header to true." if len(body) else alone)
        return Frame([], table)
    if wanted is None and not headings.named_ends(head):
        found.notes.append(f"{first_line} as the header. If it is a link, set header to false.")
    repeated = _copies_of_first_row(table)[1:]
    if repeated.any():
        found.notes.append(f"Skipped {counted(int(repeated.sum()), 'repeat')} of the header.")
        body = body.take(~repeated)
    if len(body) and table.widths[0] == body.filled.min() - 1 and _has_row_numbers(body):
        head = ["", *head]
    return Frame(head, body)


def _is_header(table: Table, nodes: Container[str]) -> bool:
    head, body = table.row(0)[:SHOWN_COLUMNS], table.below(1)
    if len(head) < 2:
        return False
    recurs = table.times[table.codes(0)] > _copies_of_first_row(table).sum()
    recurs[: len(head)] |= [cell in nodes for cell in head]
    if ends := headings.named_ends(head):
        return not recurs[list(ends)].all() or words.plain(head[ends[0]]) == "source"
    if not head[0]:
        return all(head[1:3]) and len(head) > 2
    samples = [[cell for cell in body.sample(k) if cell] for k in range(len(head))]
    numeric = [bool(sample) and all(map(is_number, sample)) for sample in samples]
    if is_counting(head) and head[0] == "0":  # pandas, for columns without names
        return any(sample and not any(map(is_number, sample)) for sample in samples[:2]) and (
            not any(map(is_number, samples[0])) and not (numeric[1] and recurs[0])
        )
    if any(map(is_number, head[:2])):
        return False
    numeric[2:] = map(mostly_numbers, samples[2:])
    over_numbers = [
        cell
        for cell, is_numeric, sample in zip(head, numeric, samples, strict=True)
        if (is_numeric or (sample and all(map(is_date, sample))))
        and not (is_number(cell) or is_missing(cell) or is_date(cell))
    ]
    if any(map(words.is_known, over_numbers)):
        return True
    second = body.row(0) if over_numbers else []
    is_continued = second[:2] == head[:2] and not any(map(is_number, second))
    if recurs[:2].any() and not is_continued:
        return False
    known = sum(map(words.is_known, head))
    only_words = not len(body) and len(head) > 3 and not any(map(is_number, head))
    if over_numbers or only_words or known >= 2 or (known == 1 and len(body) >= 5):
        return True
    return _has_twin_headings(head, samples) or _stands_out(table, samples)


def _has_twin_headings(head: list[str], samples: list[list[str]]) -> bool:
    """Such as V1 and V2, but not above the names V3 and V4."""
    for k, (one, other) in enumerate(pairwise(head)):
        if headings.are_twins(one, other) and (len(one) > 2 or one[0] in "VX"):
            sibling = re.compile(re.escape(one[:-1]) + r"(\d+|\w)", re.I)
            if not any(map(sibling.fullmatch, samples[k] + samples[k + 1])):
                return True
    return False


def _stands_out(table: Table, samples: list[list[str]]) -> bool:
    """Whether the first two cells are unlike the many names below them."""
    head, body = table.row(0), table.below(1)
    if len(body) < 8 or any(letter.isdigit() for letter in "".join(head)):
        return False
    if all(_look(head[k]) not in map(_look, samples[k]) for k in (0, 1)):
        return True
    lone = (table.times[body.column(0)] == 1) & (table.times[body.column(1)] == 1)
    return len(body) >= 20 and not lone.any()


def _look(name: str) -> tuple[bool, ...]:
    return name[:1].isupper(), name.isupper(), " " in name, "@" in name, name.isalpha()


def _copies_of_first_row(table: Table) -> np.ndarray:
    columns = [table.column(k) for k in range(min(table.filled[0], 3))]
    return np.all([column == column[0] for column in columns], axis=0)


def _has_row_numbers(body: Table) -> bool:
    numbers = body.sample(0)
    unique = len(np.unique(body.column(0))) == len(body)
    named = not any(map(is_number, body.sample(2)))
    counting = numbers[0] == "1" and is_counting(body.spelled(body.column(0)[:1000]))
    return unique and all(map(is_whole, numbers)) and (named or counting)


def _commented_header(table: Table) -> list[str]:
    """SNAP and NumPy put the header in the last comment."""
    for comment in table.comments[-1:]:
        for separator in (table.separator or " ", "\t", ",", " "):
            head = [cell.strip() for cell in split_line(comment.lstrip("#% \t"), separator)]
            if len(head) == table.usual_width > 1 and (
                headings.named_ends(head)
                or headings.are_twins(*head[:2])
                or all(map(words.is_known, head))
            ):
                return head
    return []
