"""Rows of cells. Each distinct text is kept once, so it is trimmed and parsed only once."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np

from spp_core.errors import InputError
from spp_core.numerics.arrays import Array
from spp_core.reading import limits
from spp_core.reading.listing import Vocabulary

SAMPLE = 300
_BATCH_CELLS = 1 << 18
_NOT_NODES = 1000  # room for headings, titles and other spellings, until nodes are counted exactly
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how a CSV file stops a spreadsheet from changing 007


@dataclass(frozen=True, eq=False)
class Table:
    """No row is empty. The code 0 is the empty cell."""

    texts: list[str]
    cells: Array
    starts: Array
    widths: Array
    filled: Array
    """Each row's width up to its last cell that is not empty."""
    lines: Array
    comments: tuple[str, ...] = ()
    """The comment lines above the first row."""
    separator: str | None = None

    def __len__(self) -> int:
        return len(self.starts)

    @cached_property
    def width(self) -> int:
        return int(self.filled.max(initial=0))

    @cached_property
    def usual_width(self) -> int:
        """The commonest number of cells; of equally common ones, that of the earliest row."""
        times = np.bincount(self.widths)
        return int(self.widths[times[self.widths].argmax()])

    @cached_property
    def times(self) -> Array:
        """How often each text stands in the file, in rows that were taken out too."""
        times = np.zeros(len(self.texts), np.int64)
        np.add.at(times, self.cells, 1)
        return times

    @cached_property
    def code_of(self) -> dict[str, int]:
        return {text: code for code, text in enumerate(self.texts)}

    def codes(self, row: int) -> Array:
        return self.cells[self.starts[row] : self.starts[row] + self.filled[row]]

    def row(self, row: int) -> list[str]:
        return self.spelled(self.codes(row))

    def column(self, column: int) -> Array:
        there = column < self.filled
        return np.where(there, self.cells[np.where(there, self.starts + column, 0)], 0)

    def sample(self, column: int) -> list[str]:
        """A column's texts in rows spread over the table."""
        return self.spelled(self.spread().column(column))

    def spread(self, size: int = SAMPLE) -> "Table":
        return self.take(slice(None, None, len(self) // size + 1))

    def spelled(self, codes: Array) -> list[str]:
        return [self.texts[code] for code in codes.tolist()]

    def take(self, rows: Array | slice) -> "Table":
        starts, widths, filled = self.starts[rows], self.widths[rows], self.filled[rows]
        return replace(self, starts=starts, widths=widths, filled=filled, lines=self.lines[rows])

    def below(self, count: int) -> "Table":
        return self.take(slice(count, None))

    def right_of(self, count: int) -> "Table":
        widths, filled = np.maximum(self.widths - count, 0), np.maximum(self.filled - count, 0)
        return replace(self, starts=self.starts + count, widths=widths, filled=filled)

    def select(self, columns: list[int]) -> "Table":
        return self.of_columns([self.column(column) for column in columns])

    def of_columns(self, columns: list[Array]) -> "Table":
        """With these codes in its rows."""
        cells = np.column_stack(columns)
        widths = np.full(len(self), len(columns))
        starts = np.arange(len(self)) * len(columns)
        return replace(self, cells=cells.ravel(), starts=starts, widths=widths, filled=widths)

    def entries(self, blank: Array) -> Iterator[tuple[Array, Array, Array]]:
        """Rows, columns and codes of the cells whose text is not `blank`, a batch at a time."""
        ends = np.cumsum(self.filled)
        first = 0
        while first < len(self):
            last = int(np.searchsorted(ends, ends[first] + _BATCH_CELLS, "right"))
            filled = self.filled[first:last]
            rows = np.repeat(np.arange(first, last), filled)
            columns = np.arange(len(rows)) - np.repeat(np.cumsum(filled) - filled, filled)
            codes = self.cells[self.starts[rows] + columns]
            kept = ~blank[codes]
            yield rows[kept], columns[kept], codes[kept]
            first = last

    def links(self, blank: Array) -> list[Array]:
        """The same in one piece, where each is to be a link."""
        batches, total = [(np.empty(0, np.int32),) * 3], 0
        for batch in self.entries(blank):
            limits.check_links(total := total + len(batch[0]))
            batches.append(batch)
        return list(map(np.concatenate, zip(*batches, strict=True)))

    def fault(self, row: int, cause: str) -> InputError:
        shown = " | ".join(self.row(row)[:6])
        return InputError(f"Line {self.lines[row]:,} ({shown[:80]!r}) {cause}")


NodeColumns = Callable[[Table], tuple[int, ...]]
_Rows = Iterable[tuple[int, Sequence[str]]]
_Batch = tuple[Array, Array, Array]  # codes, the width of each row, and line numbers


def table_of(rows: _Rows, node_columns: NodeColumns = lambda start: ()) -> Table:
    """From each row's line number and cells.

    Once there are more texts than there may be nodes, `node_columns` is shown the start of the
    table, and the names in the columns that it gives are counted as they come.
    """
    raw = Vocabulary()
    raw.encode([""])
    batches: list[_Batch] = []
    total = counted = 0
    columns, is_node = None, np.zeros(0, bool)
    for cells, widths, lines in _batches(rows):
        total += len(cells)
        limits.check(total, limits.MOST_CELLS, "cells")
        batches.append((raw.encode(cells), np.array(widths, np.int32), np.array(lines, np.int32)))
        if len(raw.numbers) > limits.MOST_NODES:
            if columns is None:
                first_texts = islice(raw.numbers, int(batches[0][0].max()) + 1)
                columns = node_columns(_joined(batches[:1], first_texts).take(slice(5000)))
            is_node = np.pad(is_node, (0, len(raw.numbers) - len(is_node)))
            for codes, sizes, _ in batches[counted:]:
                for column in columns:
                    is_node[codes[(np.cumsum(sizes) - sizes + column)[sizes > column]]] = True
            counted = len(batches)
            limits.check_nodes(int(np.count_nonzero(is_node)) - _NOT_NODES)
    return _joined(batches, raw.numbers)


def _joined(batches: list[_Batch], texts: Iterable[str]) -> Table:
    """Empties `batches`, so that the cells are not held twice."""
    trimmed = Vocabulary()
    trimmed_code = trimmed.encode(map(_trim, texts))
    parts = []
    while batches:
        codes, sizes, numbers = batches.pop()
        codes, starts = trimmed_code[codes], np.cumsum(sizes) - sizes
        ends = np.maximum.reduceat(np.where(codes, np.arange(1, len(codes) + 1), 0), starts)
        parts.append((codes, sizes, (ends - starts).astype(np.int32), numbers))
    if not parts:
        raise InputError("The file has no rows: it is empty, or holds only comments.")
    codes, sizes, filled, numbers = map(np.concatenate, zip(*reversed(parts), strict=True))
    table = Table(trimmed.texts, codes, np.cumsum(sizes) - sizes, sizes, filled, numbers)
    if not (filled > 0).any():
        raise InputError("The file has no rows: every cell is empty.")
    return table.take(filled > 0)


def _batches(rows: _Rows) -> Iterator[tuple[list[str], list[int], list[int]]]:
    cells: list[str] = []
    widths, lines = [], []
    for line, row in rows:
        if row:
            cells += row
            widths.append(len(row))
            lines.append(line)
            if len(cells) > _BATCH_CELLS:
                yield cells, widths, lines
                cells, widths, lines = [], [], []
    if cells:
        yield cells, widths, lines


def _trim(text: str) -> str:
    text = text.strip().strip("\u200b")
    if text.startswith('="') and (inner := _KEPT_AS_TEXT.fullmatch(text)):
        return inner[1]
    return text
