"""Tell what each column of a table about nodes holds, and say so."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple
from unicodedata import normalize

import numpy as np
from scipy.sparse import csr_array

from spp_core.data.features import Column, Features
from spp_core.data.network import Clock
from spp_core.errors import InputError
from spp_core.numerics.arrays import Array, find
from spp_core.reading import limits, words
from spp_core.reading.attributes.encoding import pooled, ranges, split_cells, words_in
from spp_core.reading.dates import is_date, seconds_since_1970
from spp_core.reading.listing import Coded
from spp_core.reading.numbers import is_missing, is_number, parse_number
from spp_core.reading.wording import counted, listed, quoted

MOST_NUMBER_COLUMNS = 20
"""More are taken to belong together, as the counts of words or the parts of an embedding do."""
FEW_VALUES = 6
_ID = re.compile(r"(.*[\W_])?(id|uuid|guid|index|key|name|e-?mail|url|doi|phone)|.*[a-z]I[dD]")
_CODE = re.compile(r"(.*[\W_])?(zip|postcode|code|no|nr)")


class Cells(NamedTuple):
    """One column, with each distinct text once."""

    title: str
    texts: list[str]
    """Empty for a gap."""
    codes: Array
    kind: str = ""
    """Either category or list, where the source says so."""

    @staticmethod
    def of(title: str, column: Coded, kind: str = "") -> "Cells":
        used, codes = np.unique(column.codes, return_inverse=True)
        texts = [column.texts[code].strip() for code in used.tolist()]
        return Cells(title, ["" if is_missing(text) else text for text in texts], codes, kind)

    @property
    def times(self) -> Array:
        """How often each text stands, and 0 for a gap."""
        return np.asarray(np.bincount(self.codes) * np.array(list(map(bool, self.texts))))

    def numbers(self) -> Array | None:
        """For each row, with NaN for a gap or a stray word. None unless nearly all are numbers."""
        sample = [text for text in self.texts[:: len(self.texts) // 50 + 1] if text]
        if 2 * sum(map(is_number, sample)) < len(sample):
            return None
        texts = [normalize("NFKC", text) for text in self.texts]  # such as full-width digits
        readings = [np.array([parse_number(text, mark) for text in texts]) for mark in ".,"]
        best = max(readings, key=lambda each: np.isfinite(each).sum())
        best[~np.isfinite(best)] = np.nan
        times = self.times
        return best[self.codes] if times[np.isnan(best)].sum() <= 0.1 * times.sum() else None


def read_columns(table: list[Cells], notes: list[str]) -> list[Features]:
    numbers = [None if cells.kind or _is_id(cells) else cells.numbers() for cells in table]
    parts, numeric = [], [k for k, each in enumerate(numbers) if each is not None]
    if len(numeric) > MOST_NUMBER_COLUMNS:
        matrix = csr_array(np.column_stack([each for each in numbers if each is not None]))
        names = [table[k].title for k in numeric]
        parts.append(pooled(f"{names[0]} to {names[-1]}", names, matrix))
        notes.append(how_read(parts[0]))
    alone = sorted(set(range(len(table))) - set(numeric if parts else ()))
    limits.check(len(alone), limits.MOST_ATTRIBUTES, "columns of attributes")
    left_out: dict[str, list[str]] = {}
    for k in alone:
        found = _read(table[k], numbers[k], notes)
        if isinstance(found, str):
            left_out.setdefault(found, []).append(table[k].title)
        else:
            parts.append(found)
            notes.append(how_read(found))
    reasons = [f"Left out {listed(titles)}: {why}." for why, titles in left_out.items()]
    if not parts:
        raise InputError(" ".join(["No column says what nodes have in common.", *reasons]))
    notes += reasons
    return parts


def how_read(features: Features) -> str:
    (name, kind), count = features.columns[0], len(features.names)
    commonest = listed((features.names[k] for k in np.argsort(-features.holders, kind="stable")), 3)
    what = {
        "category": f"a category with {counted(count, 'value')}: {commonest}",
        "number": "a quantity, so that nodes with near values are alike",
        "text": f"text, with {counted(count, 'word')} that nodes share: {commonest}",
        "list": f"a list, with {counted(count, 'entry', 'entries')} in all: {commonest}",
        "vector": f"{counted(count, 'number')} that belong together",
    }[kind]
    return f"Read {quoted(name)} as {what}" + "." * (not what.endswith("…"))


def _read(cells: Cells, numbers: Array | None, notes: list[str]) -> Features | str:
    """The features, or why there are none."""
    times, title = cells.times, cells.title
    if not times.any():
        return "empty"
    if np.count_nonzero(times) == 1 and times.sum() == len(cells.codes):
        return "the same for all nodes"
    if _is_id(cells):
        return "an id or a name"
    if numbers is not None and not _are_codes(title, numbers):
        strays = [cells.texts[code] for code in cells.codes[np.isnan(numbers)].tolist()]
        if strays := list(filter(None, strays)):
            shown = f"{counted(len(strays), 'cell')} of {quoted(title)}"
            notes.append(
                f"Took {shown} for gaps, as no numbers: {listed(dict.fromkeys(strays), 3)}."
            )
        return ranges(title, numbers, lambda number: f"{number:.{12 if number % 1 == 0 else 4}g}")
    if (days := _days(cells)) is not None:
        return ranges(title, days, Clock(title, dated=True, asked=False).spelled)
    found = _from_texts(cells)
    shared = np.diff(found.matrix[:, found.holders > 1].indptr) > 0
    return found if shared.sum() >= 0.1 * times.sum() else "hardly any two nodes share a value"


def _from_texts(cells: Cells) -> Features:
    times, coded = cells.times, Coded(cells.texts, cells.codes)
    whole = split_cells(Column(cells.title, "category"), coded, lambda text: [text] * bool(text))
    if cells.kind == "category":
        return whole
    repeated = whole.holders[whole.holders > 1].sum() / times.sum()
    lengths = [len(words_in(text)) for text in cells.texts[:: len(cells.texts) // 500 + 1] if text]
    for mark in ";|,":
        marked = times[[mark in text for text in cells.texts]].sum() / times.sum()
        if cells.kind == "list" or marked > 0.05:
            tags = split_cells(Column(cells.title, "list"), coded, _splitter(mark))
            # A comma may be part of one value, as in "Boston, MA", or of a sentence.
            recur = len(tags.names) < len(whole.names) and np.median(tags.holders) > 1
            if cells.kind == "list" or recur or (mark != "," and np.mean(lengths or [0]) < 8):
                return tags
    if np.mean(lengths or [0]) >= 2 and repeated < 0.8:
        return split_cells(Column(cells.title, "text"), coded, words_in)
    return whole


def _splitter(mark: str) -> Callable[[str], list[str]]:
    """Also for lists as Python and JSON write them."""
    return lambda text: list(filter(None, (tag.strip(" []{}'\"") for tag in text.split(mark))))


def _is_id(cells: Cells) -> bool:
    """Nearly all different, and either headed so or counting the rows."""
    times = cells.times
    if np.count_nonzero(times) < max(0.9 * times.sum(), 2):
        return False
    if not cells.title or _ID.fullmatch(cells.title) or _ID.fullmatch(cells.title.lower()):
        return True
    whole = [int(text) for text in cells.texts if text.isdecimal() and len(text) < 19]
    return len(set(whole)) == len(cells.codes) == max(whole) - min(whole) + 1 and min(whole) < 2


def _are_codes(title: str, numbers: Array) -> bool:
    """Whether they stand for categories. In a quantity, neighbouring values are about as common."""
    values, times = np.unique(numbers[~np.isnan(numbers)], return_counts=True)
    if len(values) <= FEW_VALUES or (values % 1).any():
        return len(values) <= FEW_VALUES and (len(values) < 3 or times.sum() >= 2 * len(values))
    heading = title.lower()
    if words.names_a_code(title) or _CODE.fullmatch(heading) or _ID.fullmatch(heading):
        return True
    if np.abs(values).max() > 2**53:
        return True
    steps = values.astype(np.int64) // np.gcd.reduce(values.astype(np.int64))
    beside = sum(np.append(times, 0)[find(steps, steps + step)] for step in (-1, 1)) / 2
    fair = steps % 5 > 0  # people round, and a scale's ends gather all that lies beyond them
    fair[[0, -1]] = False
    equal, near = (times * (times - 1))[fair].sum(), (times * beside)[fair].sum()
    return bool(equal > 1.3 * near + 4 * np.sqrt(equal) and equal > 0.2 * times.sum())


def _days(cells: Cells) -> Array | None:
    filled = [text for text in cells.texts if text]
    if len(filled) > FEW_VALUES and all(map(is_date, filled)):
        for order in (None, "day-first"):  # either order keeps the years apart
            with suppress(InputError):
                seconds = dict(zip(filled, seconds_since_1970(filled, order), strict=True))
                return np.array([seconds.get(text, np.nan) for text in cells.texts])[cells.codes]
    return None
