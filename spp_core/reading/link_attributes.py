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
from spp_core.reading.times import read_times
from spp_core.reading.wording import listed, quoted


def with_attributes(
    listing: Listing,
    available: list[str],
    column_of: Callable[[str], Coded],
    options: ReadOptions,
    found: Findings,
) -> Listing:
    notes = found.notes
    asked = options.columns[2:] if options.columns else None
    for name in filter(None, [*(asked or ()), options.time]):
        if name not in available:
            raise InputError(
                f"Links have no attribute {quoted(name)}. They have: {listed(available) or 'none'}."
            )
    used = []
    times = [options.time] if options.time else words.ranked(available, words.PLAIN_TIME)
    for name in [name for name in times if name not in (asked or ())][:1]:
        moments, clock = read_times(column_of(name), name, options, notes)
        listing, found.time = replace(listing, times=moments, clock=clock), name
        used.append(name)
    numeric, textual = words.ranked(available, words.WEIGHT), words.ranked(available, words.TYPE)
    if asked is not None:
        numeric = textual = list(asked)
    texts = []
    for name in numeric:
        if (weights := _as_numbers(column_of(name))) is None:
            texts.append(name)
        elif asked or _is_weight(name, weights, options):
            listing = replace(listing, weights=weights)
            used.append(name)
            if not asked and words.plain(name) != "weight":
                notes.append(f"Read the attribute {quoted(name)} as the weight.")
            break
    for name in (name for name in textual + texts if name not in used):
        column = column_of(name)
        if len(column.texts) > 1 and (asked or len(column.texts) <= words.MOST_TYPE_NAMES):
            listing = replace(listing, types=column)
            used.append(name)
            break
    if unused := [name for name in available if name not in used]:
        notes.append(f"Link attributes not used: {listed(unused)}.")
    return listing


def _is_weight(name: str, numbers: Array, options: ReadOptions) -> bool:
    """A graph lists its links on purpose, so a flow or a score of zero must not delete one."""
    if words.plain(name) == "weight" or options.values == "category" or options.signs:
        return True
    needed = options.values == "count" or options.strongest or options.threshold is not None
    return bool(needed or (numbers.all() and words.plain(name) != "flow"))


def _as_numbers(column: Coded) -> Array | None:
    numbers = np.array([parse_number(text) for text in column.texts])
    unread = [column.texts[code] for code in np.flatnonzero(np.isnan(numbers)).tolist()]
    return numbers[column.codes] if all(map(is_missing, unread)) else None
