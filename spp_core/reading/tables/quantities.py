"""The numbers in a table's cells, under the decimal mark that the cells imply."""

import re

import numpy as np

from spp_core.errors import InputError
from spp_core.numerics.arrays import Array
from spp_core.reading.numbers import is_missing, parse_number
from spp_core.reading.options import ReadOptions
from spp_core.reading.tables.table import Table
from spp_core.reading.wording import quoted


def is_counting(texts: list[str]) -> bool:
    """Whether these are 0, 1, 2, … or 1, 2, 3, …"""
    first = int(texts[:1] == ["1"])
    return all(text == str(number) for number, text in enumerate(texts, first))


def numbers_by_code(table: Table, codes: Array, options: ReadOptions, notes: list[str]) -> Array:
    """For each text of the table its number; NaN if it is none, or is not among `codes`."""
    used = np.flatnonzero(np.bincount(codes, minlength=1))
    texts = table.spelled(used)
    mark = {"point": ".", "comma": ",", None: ""}[options.decimal]
    mark = mark or _decimal_mark(texts, table.separator, options, notes)
    numbers = np.full(len(table.texts), np.nan)
    numbers[used] = [parse_number(text, mark) for text in texts]
    return numbers


def first_unread(table: Table, codes: Array, numbers: Array) -> int | None:
    """The first place in `codes` of a text that is neither a finite number nor missing."""
    suspects = np.unique(codes[~np.isfinite(numbers[codes])]).tolist()
    bad = [code for code in suspects if not is_missing(table.texts[code])]
    return int(np.isin(codes, bad).argmax()) if bad else None


def _decimal_mark(
    texts: list[str], separator: str | None, options: ReadOptions, notes: list[str]
) -> str:
    if not any("," in text or _GROUPED.fullmatch(text) for text in texts):
        return "."
    votes, doubtful = {".": 0, ",": 0}, None
    for text in texts:
        if "," in text or "." in text:
            readable = [mark for mark in votes if not np.isnan(parse_number(text, mark))]
            if len(readable) == 1:
                votes[readable[0]] += 1
            elif readable:
                doubtful = text
    if any(votes.values()) or doubtful is None:
        if votes[","] > votes["."]:
            notes.append("Numbers have a decimal comma.")
        return max(votes, key=votes.__getitem__)
    if "," not in doubtful and separator != ";":
        return "."
    if options.values in ("count", "weight") or options.threshold is not None:
        raise InputError(
            f"The number {quoted(doubtful)} may have a decimal mark or a thousands mark. "
            "Set decimal to point or comma."
        )
    mark = "," if "," in doubtful and separator == ";" else "."
    number = parse_number(doubtful, mark)
    notes.append(f"Read {quoted(doubtful)} as {number:g}. If not so, set decimal.")
    return mark


_GROUPED = re.compile(r"[1-9]\d{0,2}(\.\d{3})+")
