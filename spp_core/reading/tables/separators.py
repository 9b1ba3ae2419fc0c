"""Find what separates the cells. csv.Sniffer is misled by titles, names and decimal commas."""

import csv
import re
from collections import Counter

from spp_core.reading.numbers import is_number

_EXPLICIT = "\t;,|"  # of equally good ones the first wins: commas also stand in names and numbers
_DECIMAL_COMMA = re.compile(r"[-+]?[\d.]+,\d+([eE][-+]?\d+)?")


def split_line(line: str, separator: str) -> list[str]:
    line = line[:100_000]
    if separator == " ":
        line = line.replace("\t", " ").strip()
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def find_separator(lines: list[str]) -> str:
    """From the first lines that are neither empty nor comments. A space means any white space."""
    if not lines:
        return " "
    below_titles = len(lines) // 3
    split = {mark: [split_line(line, mark) for line in lines] for mark in _EXPLICIT + " "}
    body = {mark: rows[below_titles:] for mark, rows in split.items()}
    usable = [mark for mark in _EXPLICIT if _share_split(body[mark]) >= 0.5]
    usable = [mark for mark in usable if not _is_inside_quotes(lines[below_titles:], mark)]
    if "," in usable and any(_commas_are_decimal(body[mark], mark) for mark in [*usable, " "]):
        usable.remove(",")
    if "\t" in usable and _tabs_only_align(body["\t"], body[" "]):
        usable.remove("\t")
    if "|" in usable and _bars_are_in_names(body[" "]):
        usable.remove("|")

    def merit(mark: str) -> tuple[float, ...]:
        rows = split[mark]
        return round(_share_split(body[mark]), 1), _share_split(rows), _share_alike(rows)

    return max(usable, key=merit, default=" ")


def _share_split(rows: list[list[str]]) -> float:
    """A separator at the very end of a line, or a tab that indents it, splits nothing."""
    rows = [row for row in rows if any(row)]
    return sum(any(row[1:]) for row in rows) / max(len(rows), 1)


def _is_inside_quotes(lines: list[str], separator: str) -> bool:
    outside = (re.sub(r'"[^"]*"', "", line) for line in lines)
    return sum(separator in line for line in outside) < len(lines) / 2


def _share_alike(rows: list[list[str]]) -> float:
    return max(Counter(map(len, rows)).values()) / len(rows)


def _commas_are_decimal(rows: list[list[str]], separator: str) -> bool:
    cells = [cell.strip() for row in rows for cell in row if "," in cell]
    least = 3 if separator == " " else 2
    is_split = separator != "," and all(len(row) >= least for row in rows)
    return is_split and all(map(_DECIMAL_COMMA.fullmatch, cells))


def _tabs_only_align(by_tab: list[list[str]], by_space: list[list[str]]) -> bool:
    """Whether tabs and spaces are mixed."""
    if all(is_number(cell) for row in by_space for cell in row):
        return any(" " in cell.strip() for row in by_tab for cell in row[:2])
    sparse = any(len(row) < 2 for row in by_tab[-len(by_tab) // 2 :])
    indented = all(sum(map(bool, row)) == 1 for row in by_tab)
    return indented or (sparse and _share_alike(by_space) == 1)


def _bars_are_in_names(by_space: list[list[str]]) -> bool:
    return all(len(row) > 1 and all("|" in cell[1:-1] for cell in row[:2]) for row in by_space)
