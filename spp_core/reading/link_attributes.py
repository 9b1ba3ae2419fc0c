"""Which attributes of a graph's links are the weight, the type and the time."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from spp_core.errors import InputError
from spp_core.numerics.arrays import Array
from spp_core.reading import words
from spp_core.reading.findings import Findings
from spp_core.reading.listing import Coded, Listing
from spp_core.reading.numbers import is_missing, parse_number
from spp_core.reading.options import ReadOptions
from spp_core.reading.times import with_times
from spp_core.reading.wording import listed, quoted

_Lookup = Callable[[str], Coded]
_TIMES = [*words.PLAIN_TIME, "start"]  # as GEXF calls it


def with_attributes(
    listing: Listing, present: list[str], column_of: _Lookup, options: ReadOptions, found: Findings
) -> Listing:
    notes = found.notes
    asked = options.columns[2:] if options.columns else None
    for name in filter(None, [*(asked or ()), options.time]):
        if name not in present:
            others = listed(present) or "none"
            raise InputError(f"Links have no attribute {quoted(name)}. They have: {others}.")
    used = []
    times = [options.time] if options.time else words.ranked(present, _TIMES)
    for name in [name for name in times if name not in (asked or ())][:1]:
        found.time = name
        listing = with_times(listing, column_of(name), name, options, found)
        used.append(name)
    numeric, textual = words.ranked(present, words.WEIGHT), words.ranked(present, words.TYPE)
    if options.values == "layer":
        textual = words.ranked(present, words.LAYER) + textual
    if asked is not None:
        numeric = textual = list(asked)
    texts, needed = [], asked or options.need_numbers
    for name in numeric:
        word = words.plain(name)
        if (weights := _as_numbers(column_of(name))) is None:
            texts.append(name)
        # A graph lists its links on purpose, so a flow or a score of zero must not delete one.
        elif needed or word == "weight" or (weights.all() and word != "flow"):
            listing = replace(listing, weights=weights)
            used.append(name)
            if not asked and word != "weight":
                notes.append(f"Read the attribute {quoted(name)} as the weight.")
            break
    for name in (name for name in textual + texts if name not in used):
        column = column_of(name)
        if len(column.texts) > 1 and (asked or len(column.texts) <= words.MOST_TYPE_NAMES):
            listing = replace(listing, types=column)
            used.append(name)
            break
    if unused := [name for name in present if name not in used]:
        notes.append(f"Link attributes not used: {listed(unused)}.")
    return listing


def _as_numbers(column: Coded) -> Array | None:
    numbers = np.array([parse_number(text) for text in column.texts])
    unread = [column.texts[code] for code in np.flatnonzero(np.isnan(numbers)).tolist()]
    return numbers[column.codes] if all(map(is_missing, unread)) else None
