"""Times as people and programs write them: numbers, years, Unix times and dates."""

import re
from dataclasses import replace

import numpy as np

from spp_core.data.network import Caution, Clock
from spp_core.errors import InputError
from spp_core.numerics.arrays import Array
from spp_core.reading.dates import DAY, seconds_since_1970
from spp_core.reading.findings import Findings
from spp_core.reading.listing import Coded, Listing
from spp_core.reading.numbers import is_missing, is_number, parse_number
from spp_core.reading.options import ReadOptions
from spp_core.reading.wording import counted, quoted

UNIX_TIMES = 1e8, 4.2e9  # from 1973 to 2103
_SPREADSHEET_DAYS, _SPREADSHEET_1970 = (15_000, 80_000), 25_569
_YEAR_LAST = re.compile(r"\d\d?(\d\d|\.)(19|20)\d\d")  # 13022024 or 2.2024
_YEAR_FIRST = re.compile(r"((?:18|19|20)\d{6})((?:\d\d){0,3})(?:\.0)?")  # 202403011015


def with_times(
    listing: Listing, column: Coded, title: str, options: ReadOptions, found: Findings
) -> Listing:
    """One time a row. A column that was not asked for and cannot be read is left, with a note."""
    asked, notes = options.time is not None, found.notes
    codes = np.flatnonzero(np.bincount(column.codes, minlength=1)).tolist()
    used = [code for code in codes if not is_missing(column.texts[code])]
    texts = [column.texts[code] for code in used]
    by_code = np.full(len(column.texts), np.nan)
    try:
        by_code[used], dated = _parsed(texts, title, options)
    except InputError as error:
        if asked:
            raise InputError(f"The times in {quoted(title)} cannot be read. {error}") from None
        notes.append(f"The times in {quoted(title)} are not used. {error}")
        found.time = None
        return listing
    times, clock = by_code[column.codes], Clock(title, dated, asked)
    first, last = np.nanmin(times), np.nanmax(times)
    note = f"Times run from {clock.spelled(first)} to {clock.spelled(last)} ({quoted(title)})."
    example = clock.spelled(by_code[used[0]])
    is_evident = not dated or texts[0].startswith(example[:10])
    notes.append(note if is_evident else f"{note} {quoted(texts[0])} is read as {example}.")
    if missing := int(np.isnan(times).sum()):
        note = f"Gave the earliest time to {counted(missing, 'link')} with none."
        notes.append(Caution(note) if asked else note)
    return replace(listing, times=np.nan_to_num(times, nan=first), clock=clock)


def _parsed(texts: list[str], title: str, options: ReadOptions) -> tuple[Array | list[float], bool]:
    """The times, and whether they are seconds since 1970. Years and rounds stay as they are."""
    if not texts:
        raise InputError("They are all missing.")
    if all(map(_YEAR_LAST.fullmatch, texts)):
        texts = [re.sub(r"^(\d+)(\d\d)(?=\d{4}$)", r"\1-\2-", text) for text in texts]
        return seconds_since_1970(texts, options.dates), True
    if all(map(_YEAR_FIRST.fullmatch, texts)):
        stamps = [_YEAR_FIRST.sub(r"\1T\2", text).removesuffix("T") for text in texts]
        try:
            return seconds_since_1970(stamps, None), True
        except InputError:
            if len(stamps[0]) > 12:  # eight or ten digits may also be a count or a Unix time
                raise
    try:
        numbers = np.fromiter(map(float, texts), float, len(texts))
    except ValueError:
        if not all(map(is_number, texts)):
            return seconds_since_1970(texts, options.dates), True
        mark = "," if any("," in text for text in texts) and options.decimal != "point" else "."
        numbers = np.array([parse_number(text, mark) for text in texts])
    if not np.isfinite(numbers).all():
        raise InputError(f"{quoted(texts[np.isfinite(numbers).argmin()])} is not like the others.")
    least, most = numbers.min(), numbers.max()
    for per_second in (1, 1e3, 1e6, 1e9):
        if UNIX_TIMES[0] <= least / per_second and most / per_second < UNIX_TIMES[1]:
            return numbers / per_second, True
    says_date = re.search("dat[eu]|fecha|st[ae]mp", title, re.I)
    if says_date and _SPREADSHEET_DAYS[0] <= least and most <= _SPREADSHEET_DAYS[1]:
        return (numbers - _SPREADSHEET_1970) * DAY, True
    return numbers, False
