"""Which columns of an edge list, beside its two ends, hold the weight, the type and the time."""

from typing import NamedTuple

import numpy as np

from spp_core.data.network import Caution
from spp_core.errors import InputError
from spp_core.reading import words
from spp_core.reading.numbers import MISSING, UNOBSERVED, is_number, is_whole, mostly_numbers
from spp_core.reading.options import ReadOptions
from spp_core.reading.tables.header import Frame
from spp_core.reading.tables.profiles import Profile, count_pairs
from spp_core.reading.tables.quantities import numbers_by_code
from spp_core.reading.times import UNIX_TIMES
from spp_core.reading.wording import listed, quoted

_Ends = tuple[int, ...]
_DIRECTIONS = {"directed", "undirected"}


class Columns(NamedTuple):
    source: int
    target: int
    weight: int | None = None
    type: int | None = None
    time: int | None = None
    direction: int | None = None
    """Gephi's column of Directed and Undirected."""

    @property
    def used(self) -> list[int]:
        return [column for column in self if column is not None]


def asked_columns(frame: Frame, options: ReadOptions) -> list[int]:
    asked = [_find(frame, name) for name in options.columns or ()]
    if len(set(asked)) < len(asked):
        raise InputError("The source, target and value must be different columns.")
    return asked


def choose_columns(
    frame: Frame, profiles: list[Profile], ends: _Ends, options: ReadOptions, notes: list[str]
) -> Columns:
    source, target = (Profile(frame, k) if k >= len(profiles) else profiles[k] for k in ends)
    asked = asked_columns(frame, options)
    if not asked and words.plain(target.heading) == "weight":
        raise InputError(f"A link needs two names, and the columns are {listed(frame.header)}.")
    time = choose_time(frame, profiles, [*ends, *asked], options)
    # A time that is only found must not change the network, so it may still be the weight.
    taken = [*ends, time] if options.time else ends
    others = [column for column in profiles if column.place not in taken and column.variety]
    direction = next((c.place for c in others if set(map(str.lower, c.texts)) <= _DIRECTIONS), None)
    if asked:
        value = next(iter(asked[2:]), None)
        as_number = value is not None and mostly_numbers(frame.body.sample(value))
        weight, type = (value, None) if as_number else (None, value)
    else:
        others = [column for column in others if column.place != direction]
        weight, type = _choose_values(source, target, others, options, notes)
    if options.values == "category" and type is None:
        is_numeric = weight is not None and all(map(is_number, frame.body.sample(weight)))
        weight, type = weight if is_numeric or options.signs else None, weight
    if options.values == "layer" and not options.signs:
        named = [] if asked else _by_heading(others, words.LAYER)
        type = named[0].place if named else weight if type is None else type
        weight = None if weight == type else weight
    time = None if time in (weight, type) else time
    return Columns(source.place, target.place, weight, type, time, direction)


def choose_time(
    frame: Frame, profiles: list[Profile], taken: list[int], options: ReadOptions
) -> int | None:
    if options.time:
        if (time := _find(frame, options.time)) in taken:
            raise InputError("The time must be another column than the source, target and value.")
        return time
    free = [column for column in profiles if column.place not in taken and column.variety]
    timed = _by_heading(free, words.PLAIN_TIME) + [column for column in free if column.is_times]
    return timed[0].place if timed else None


def _find(frame: Frame, name: str) -> int:
    for headings in (frame.header, [heading.casefold() for heading in frame.header]):
        for spelling in (name, name.casefold()):
            if name and spelling in headings:
                return headings.index(spelling)
    if is_whole(name) and 1 <= int(name) <= frame.body.width:
        return int(name) - 1
    raise InputError(
        f"There is no column {quoted(name)}. Give a number from 1 to {frame.body.width}"
        + (f", or one of {listed(frame.header)}." if frame.header else "; there is no header.")
    )


def _choose_values(
    source: Profile, target: Profile, others: list[Profile], options: ReadOptions, notes: list[str]
) -> tuple[int | None, int | None]:
    last = max(source.place, target.place)
    numeric = [column for column in others if mostly_numbers(column.texts)]
    named_weights, named_types = _by_heading(others, words.WEIGHT), _by_heading(others, words.TYPE)
    named_weights += [c for c in numeric if c.is_flag and words.plain(c.heading) in words.LINKED]
    describing = _describing_the_ends(source, target, others)
    unnamed = [c for c in others if c not in describing and not _is_bookkeeping(c, last)]
    unnamed.sort(key=lambda column: column.place < last)
    measures = [c for c in unnamed if c in numeric and c not in named_types]
    weight = next((column for column in named_weights if column in numeric), None)
    weight = weight or _guess_weight((source, target), measures, options, notes)
    types = named_types + [c for c in unnamed if c not in numeric or c.is_code]
    few = (c for c in types if c is not weight and c.present.sum() <= words.MOST_TYPE_NAMES)
    type = next(few, None)
    return weight.place if weight else None, type.place if type else None


def _guess_weight(
    ends: tuple[Profile, Profile], measures: list[Profile], options: ReadOptions, notes: list[str]
) -> Profile | None:
    """A guess must not cost the file or a link, as a word, a zero or an NA in a weight would."""
    is_alone = len(measures) == 1
    is_roster = is_alone and measures[0].variety > 1 and _lists_every_pair(*ends)
    for column in measures:
        is_bare = not column.heading and column.place == max(end.place for end in ends) + 1
        # A yes or no says something about a link, and so may goals or stops among several measures.
        has_zeros = column.is_flag if column.numbers is None else not column.numbers.all()
        zeros_count = column.variety > 1 and (is_bare or (is_alone and not column.is_flag))
        is_remark = has_zeros and (column.numbers is None or not zeros_count)
        if not is_roster and (is_remark or _is_label(column, ends)):
            continue
        is_plain = is_bare and (column.is_flag or not column.is_code)
        is_plain |= is_roster or (is_alone and words.names_an_amount(column.heading))
        if options.need_numbers or (cell := _first_harmful(column, is_plain, options)) is None:
            return column
        if is_alone:
            mend = ",".join(str(each.place + 1) for each in (*ends, column))
            note = f"Column {column.place + 1} holds {quoted(cell)} and is not plainly a weight"
            notes.append(Caution(f"{note}, so no row is lost. To use it, set columns to {mend}."))
    return None


def _is_label(column: Profile, ends: tuple[Profile, Profile]) -> bool:
    """Ids, codes and ages tell what or who something is, and not how much."""
    lengths = {len(text) if is_whole(text) else 0 for text in column.texts}
    is_id = len(lengths) == 1 and min(lengths) > 6 and column.variety > 4
    is_trait = bool(column.heading) and 0 not in lengths and any(map(column.is_trait_of, ends))
    by_content = (is_id or is_trait) and not words.names_an_amount(column.heading)
    return by_content or words.names_a_label(column.heading)


def _first_harmful(column: Profile, is_plain: bool, options: ReadOptions) -> str | None:
    table = column.table
    codes = np.flatnonzero(np.bincount(table.column(column.place)))
    numbers = numbers_by_code(table, codes, options, [])[codes]
    odd = table.spelled(codes[~np.isfinite(numbers) | ((numbers == 0) & (not is_plain))])
    harmless = MISSING if is_plain else MISSING - UNOBSERVED
    return next((text for text in odd if text.casefold() not in harmless), None)


def _by_heading(columns: list[Profile], known: list[str]) -> list[Profile]:
    named = {column.heading: column for column in reversed(columns)}
    return [named[heading] for heading in words.ranked(named, known)]


def _lists_every_pair(source: Profile, target: Profile) -> bool:
    """As a roster does, or a matrix in long form. A zero or a no then means "not linked"."""
    rows, nodes = len(source.table), int((source.present | target.present).sum())
    grid = int(source.present.sum()) * int(target.present.sum())
    full = (grid, nodes * (nodes - 1), nodes * (nodes - 1) / 2)
    is_distinct = count_pairs(source, target) == len(source.codes)
    return is_distinct and rows >= 6 and any(0.95 * pairs <= rows <= pairs for pairs in full)


def _describing_the_ends(source: Profile, target: Profile, others: list[Profile]) -> list[Profile]:
    """Two columns that give each node the same text at either end, such as its id or class."""
    by_place = {column.place: column for column in others}
    ends = np.append(source.codes, target.codes).astype(np.int64)
    nodes = len(np.unique(ends))
    found = []
    for one in others if nodes < source.variety + target.variety else ():
        if other := by_place.get(one.place + target.place - source.place):
            texts = np.append(one.codes, other.codes)
            if len(np.unique(ends << 32 | texts)) == nodes and one.variety > 1:
                found += [one, other]
    return found


def _is_bookkeeping(column: Profile, last: int) -> bool:
    """Ids, times and places are no values."""
    counts_rows = column.is_running and len(column.codes) > 3
    if column.is_dates or (column.place < last and (counts_rows or column.is_years)):
        return True
    if column.heading:
        return words.is_bookkeeping(column.heading)
    stamps = all(is_whole(text) and int(text) > UNIX_TIMES[0] for text in column.texts)
    return stamps or (column.numbers is not None and column.place < last)
