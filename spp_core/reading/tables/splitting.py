"""From text to a table: comments, separators and quotes."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from spp_core.errors import InputError
from spp_core.reading import limits, words
from spp_core.reading.findings import Findings
from spp_core.reading.numbers import is_number
from spp_core.reading.options import SEPARATORS, ReadOptions
from spp_core.reading.tables.separators import find_separator, split_line
from spp_core.reading.tables.table import SAMPLE, NodeColumns, Table, table_of
from spp_core.reading.wording import counted, quoted

_COMMENT = re.compile(r"^[ \t]*(?:[#%]|// ).*", re.M)
_TAG = re.compile(r"[ \t]*[#%]\w")
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[;,]*\n')
_RULE = re.compile(r"^(?:[ |+]*[-=]{3}[-=+|: \t]*|```\w*)$", re.M)  # or Markdown's fence
_SPACED_LINE = re.compile(r"^ *+\S++ ++\S[^\t\n]*+$", re.M)
_DICTIONARY = re.compile(r"([ \t,;|])\{('[^{\n]*)?\}[ \t]*$", re.M)
_ENTRY = re.compile(r"'(\w+)': (?:np\.\w+\()?('[^']*'|[^,)]+)")
_NODE_AND_COLON = re.compile(r"^([^:,;\t\n#%]+):(?: +|$)(?!.*:)", re.M)  # before its neighbours
_BLOCK = 1 << 20
_MOST_LINES_IN_A_ROW = 30


def lines_of(text: str) -> Iterator[str]:
    """With their ends, and without a second copy of the whole text."""

    def blocks() -> Iterator[io.StringIO]:
        start = 0
        while start < len(text):
            end = text.find("\n", start + _BLOCK) + 1 or len(text)
            limits.check(end - start - _BLOCK, limits.LONGEST_LINE, "characters in one line")
            yield io.StringIO(text[start:end])
            start = end

    return chain.from_iterable(blocks())


def split_text(
    text: str, options: ReadOptions, found: Findings, node_columns: NodeColumns = lambda start: ()
) -> Table:
    """Lines that are set aside become empty, so that the others keep their numbers."""
    limits.check(text.count("\n") - SAMPLE, limits.MOST_LINKS, "lines")
    separator = SEPARATORS.get(options.separator or "", options.separator)
    if declared := _SEPARATOR_LINE.match(text):
        text, separator = text[declared.end() - 1 :], separator or declared[1].strip('"') or None
    if options.skip:
        skipped = list(islice(lines_of(text), min(options.skip, len(text))))
        text = "\n" * len(skipped) + text[sum(map(len, skipped)) :]
    if "---" in text or "===" in text or text.startswith("```"):
        text = _RULE.sub("", text)
    if _DICTIONARY.search("".join(_first_lines(text)[0][:1])):
        text = _without_dictionaries(text, found)
    rows, comments = _first_lines(text)
    if separator is None and rows and all(re.match(r"[^:,;\t ]+::[^:,;\t ]", row) for row in rows):
        text, separator = text.replace("::", "\t"), "\t"
    if separator is None and len(rows) > 2 and all(map(_NODE_AND_COLON.match, rows)):
        text, separator = _NODE_AND_COLON.sub(r"\1\t", text), "\t"
    tags = [line for line in comments if _TAG.match(line)]
    separator = separator or find_separator(rows + tags if len(tags) > 2 * len(rows) else rows)
    found.separator = next((n for n, mark in SEPARATORS.items() if mark == separator), separator)
    above: list[str] = []
    if "#" in text or "%" in text or "// " in text:
        text, above = _without_comments(text, rows, tags, separator, found)
    names_have_spaces = any(" " in row.strip() for row in rows[1:] if "\t" in row)
    if separator == "\t" and " " in text and not names_have_spaces:
        text = _with_tabs_for_spaces(text, found)
    table = _parse(text, separator, node_columns)
    return replace(table, comments=tuple(above), separator=separator)


def _first_lines(text: str) -> tuple[list[str], list[str]]:
    rows: list[str] = []
    comments: list[str] = []
    size = 0
    for line in _records(text):
        if _COMMENT.match(line):
            comments += [line.rstrip("\n")] * (len(comments) < SAMPLE)
        elif line.strip():
            rows.append(line.rstrip("\n"))
            size += len(line)
        if len(rows) >= SAMPLE or (size > _BLOCK and len(rows) > 10):
            break
    return rows, comments


def _records(text: str) -> Iterator[str]:
    """Lines, of which those are joined that a quoted cell runs over."""
    lines = lines_of(text)
    for line in lines:
        more: list[str] = []
        if line.count('"') % 2 and not _COMMENT.match(line):
            for following in islice(lines, _MOST_LINES_IN_A_ROW):
                more.append(following)
                if following.count('"') % 2:
                    line, more = " ".join(part.rstrip("\n") for part in (line, *more)), []
                    break
        yield from (line, *more)


def _without_comments(
    text: str, rows: list[str], tags: list[str], separator: str, found: Findings
) -> tuple[str, list[str]]:
    """Hashtags are names, not comments, if they stand in other columns too, or in every row."""
    cells = [split_line(line, separator) for line in rows + tags]
    last_line = text[-10_000:].rstrip().rpartition("\n")[2]
    tags_are_names = any(_TAG.match(cell) for row in cells for cell in row[1:2]) or (
        len(tags) > len(rows) and bool(_TAG.match(last_line))
    )
    width = len(cells[len(rows) - 1 if len(rows) > 1 else -1]) if cells else 0
    first_row = text.find(rows[0] + "\n") if rows else -1
    above: list[str] = []
    among: list[re.Match[str]] = []

    def judge(match: re.Match[str]) -> str:
        line = match[0].strip()
        is_heading = separator in ",;" and line[1:2] == separator
        may_be_row = is_heading or (tags_are_names and _TAG.match(line))
        if may_be_row and len(split_line(line, separator)) == width > 1:
            return match[0]
        if match.start() < first_row or first_row < 0:
            above.append(line)
        if match.start() > first_row >= 0 or _TAG.match(line):
            among.append(match)
        return ""

    stripped = _COMMENT.sub(judge, text)
    if among:
        line = text.count("\n", 0, among[0].start()) + 1
        found.notes.append(
            f"Skipped {counted(len(among), 'comment line')}, such as line {line:,}: "
            f"{quoted(among[0][0])}. A name that starts with # or % needs quotes."
        )
    return stripped, above


def _with_tabs_for_spaces(text: str, found: Findings) -> str:
    """Where names have no spaces, a line with spaces and no tab was typed in by hand."""
    inside = range(text.find("\t"), text.rfind("\t"))
    changed = []

    def tabbed(match: re.Match[str]) -> str:
        cells = match[0].split()
        if match.start() not in inside and not all(map(is_number, cells)):
            return match[0]
        changed.append(match.start())
        return "\t".join(cells)

    text = _SPACED_LINE.sub(tabbed, text)
    if changed:
        found.notes.append(f"Split {counted(len(changed), 'line')} with no tab at the spaces.")
    return text


def _without_dictionaries(text: str, found: Findings) -> str:
    """networkx ends each line with the link's attributes: keep the one that is its value."""
    keys = dict.fromkeys(key for key, _ in _ENTRY.findall(text[:_BLOCK]))
    key = next(iter(words.ranked(keys, words.WEIGHT) + words.ranked(keys, words.TYPE)), None)
    if keys:
        found.notes.append(f"Of the link attributes, used {quoted(key) if key else 'none'}.")

    def value(match: re.Match[str]) -> str:
        entry = dict(_ENTRY.findall(match[2] or "")).get(key, "none")
        return match[1] + entry.replace("'", '"')

    return _DICTIONARY.sub(value if key else "", text)


def _parse(text: str, separator: str, node_columns: NodeColumns) -> Table:
    if separator == " ":
        text = text.replace("\t", " ").replace(" \n", "\n").rstrip()
    try:
        table = table_of(_rows(text, separator), node_columns)
    except _BadQuotes as first_fault:
        table = _parse_leniently(text, separator, first_fault)
    return replace(table, widths=table.filled) if separator == " " else table


def _parse_leniently(text: str, separator: str, first_fault: InputError) -> Table:
    """For padding after quotes, R's backslashes, and tab-separated text that quotes nothing."""
    unpadded = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', text, flags=re.M)
    attempts: list[tuple[str, dict[str, Any]]] = [(unpadded, {})]
    attempts += [(unpadded.replace('\\"', '""'), {})] * ('\\"' in text)
    attempts += [(text, {"quoting": csv.QUOTE_NONE})] * (separator == "\t")
    for attempt, dialect in attempts:
        try:
            return table_of(_rows(attempt, separator, **dialect))
        except _BadQuotes:
            continue
    raise InputError(str(first_fault))


class _BadQuotes(InputError):
    pass


def _rows(text: str, separator: str, **dialect: Any) -> Iterator[tuple[int, list[str]]]:
    dialect |= {"delimiter": separator, "skipinitialspace": True, "strict": True}
    reader = csv.reader(lines_of(text), **dialect)
    line = 1
    try:
        for row in reader:
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        if "field limit" in str(error) and reader.line_num == line:
            raise InputError(f"Line {line:,} has a cell far too long to be a name.") from None
        raise _BadQuotes(
            f"Line {line:,} opens a quote that does not close at the end of its cell. "
            'Put the whole name in quotes, and write a quote inside it as "".'
        ) from None
