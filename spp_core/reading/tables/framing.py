"""A table with its header, and without what a spreadsheet or an export puts round its rows."""

import re
from dataclasses import replace

import numpy as np

from spp_core.reading import headings, words
from spp_core.reading.dates import is_date
from spp_core.reading.findings import Findings
from spp_core.reading.listing import Vocabulary
from spp_core.reading.numbers import is_missing, is_number, is_whole
from spp_core.reading.options import ReadOptions
from spp_core.reading.tables.header import SHOWN_COLUMNS, Frame, find_header
from spp_core.reading.tables.margins import without_count_line
from spp_core.reading.tables.table import Table
from spp_core.reading.wording import counted, listed

MOST_SUBHEADINGS = 2
_INTERACTION = re.compile(r"(.+) \(([^()]+)\) (.+)")  # how Cytoscape names a link


def framed(table: Table, options: ReadOptions, found: Findings) -> Frame:
    header = options.header
    if options.layout == "neighbours" and not options.columns and header is None:
        head = table.row(0)
        is_series = len(head) > 2 and headings.series(head, 1, head[0])
        header = bool(headings.named_ends(head) or (is_series and not _recurs(table, 0)))
    if header is None:
        table = without_count_line(table, found)
        asked = [*(options.columns or ()), options.time or "1"]
        if any(name in table.row(0) for name in asked if not is_whole(name)):
            header = True
    frame = find_header(table, header, found)
    if not frame.header or not len(frame.body):
        return frame
    frame = _without_asides(_without_subheadings(frame, found), found)
    return _with_interactions_split(frame, found)


def _recurs(table: Table, row: int) -> bool:
    """Whether a text of this row also stands in another."""
    codes, times = np.unique(table.codes(row), return_counts=True)
    return bool((table.times[codes] > times)[codes > 0].any())


def _without_subheadings(frame: Frame, found: Findings) -> Frame:
    """A row of units, or a survey's questions: words above numbers or dates, and no node."""
    body = frame.body
    for _ in range(MOST_SUBHEADINGS):
        row, below = body.row(0)[:SHOWN_COLUMNS], body.below(MOST_SUBHEADINGS)
        over_values = (
            _are_values([text for text in below.sample(k) if not is_missing(text)])
            for k, cell in enumerate(row)
            if not is_missing(cell) and not _are_values([cell])
        )
        own = [code for code in body.codes(0).tolist() if body.texts[code] not in frame.header]
        is_new = all(body.times[code] == own.count(code) for code in own[:SHOWN_COLUMNS] if code)
        explains = is_new and not any(_are_values([cell]) for cell in row) and any(over_values)
        is_blank = is_new and not any(row[:1]) and all(map(is_missing, row))
        if len(body) < 2 or not (explains or is_blank):
            break
        shown = listed(filter(None, row), 3)
        found.notes.append(f"Skipped line {body.lines[0]} ({shown}), which explains the headings.")
        body = body.below(1)
    return Frame(frame.header, body)


def _are_values(texts: list[str]) -> bool:
    return bool(texts) and all(is_number(text) or is_date(text) for text in texts)


def _without_asides(frame: Frame, found: Findings) -> Frame:
    """A total or a remark beside a sheet's table: a few cells, right of the last heading or a gap.

    Only where all rows are equally long: otherwise a name may have been split at a separator.
    """
    body = frame.body
    unheaded = [k for k in range(2, min(body.width, SHOWN_COLUMNS)) if not frame.heading(k)]
    if not unheaded or (body.widths != body.widths[0]).any():
        return frame
    edge = unheaded[0]
    beyond = body.filled > edge
    is_gap = len(frame.header) <= edge or not body.column(edge).any()
    if not is_gap or beyond.mean() > 0.5:
        return frame
    if beyond.any():
        row = int(beyond.argmax())
        found.notes.append(
            f"Ignored what stands beside the table in {counted(int(beyond.sum()), 'row')}, such as "
            f"{listed(filter(None, body.row(row)[edge:]), 3)} in line {body.lines[row]:,}."
        )
    narrow = replace(body, filled=np.minimum(body.filled, edge))
    is_aside = ~np.any([narrow.column(k) for k in range(edge)], axis=0)
    return Frame(frame.header[:edge], narrow.take(~is_aside))


def _with_interactions_split(frame: Frame, found: Findings) -> Frame:
    """Cytoscape's table of edges has both ends in one name, "A (pp) B": add a column for each."""
    body, header = frame.body, frame.header
    named = (k for k, heading in enumerate(header[:100]) if words.plain(heading) in _NAME_HEADINGS)
    column = next((k for k in named if all(map(_INTERACTION.fullmatch, body.sample(k)))), None)
    if column is None or headings.named_ends(header):
        return frame
    texts, ends = Vocabulary(), np.zeros((2, len(body.texts)), np.int32)
    texts.encode(body.texts)
    for code in np.unique(body.column(column)).tolist():
        if parts := _INTERACTION.fullmatch(body.texts[code]):
            ends[:, code] = texts.encode(parts.group(1, 3))
    found.notes.append(f"Took the source and the target from {frame.called(column)}.")
    columns = [*ends[:, body.column(column)], *map(body.column, range(len(header)))]
    body = replace(body, texts=texts.texts).of_columns(columns)
    return Frame(["source", "target", *header], body)


_NAME_HEADINGS = ("name", "shared", "edge", "id")
