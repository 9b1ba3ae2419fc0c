"""Times as people and programs write them: numbers, years, Unix times and dates."""

import re
import warnings
from datetime import UTC, datetime

import numpy as np

from spp_core.data.network import Caution, Clock
from spp_core.errors import InputError
from spp_core.numerics.arrays import Array
from spp_core.reading.listing import Coded
from spp_core.reading.numbers import is_missing, is_number, parse_number
from spp_core.reading.options import ReadOptions
from spp_core.reading.wording import counted, quoted

UNIX_TIMES = 1e8, 4.2e9  # from 1973 to 2103
MOST_UNASKED_DATES = 20_000  # of the forms that are parsed one by one
_DAY = 86_400
_SPREADSHEET_DAYS, _SPREADSHEET_1970 = (15_000, 80_000), 25_569
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DATE = re.compile(
    rf"\d{{4}}([-/.])\d\d?\1\d\d?(\D|$)|\d\d?([-/.])\d\d?\3(\d\d){{1,2}}([ ,T]|$)"
    rf"|(19|20)\d\d-[01]\d$|\d\d?:\d\d(:\d\d)?( ?[ap]m)?$"
    rf"|([a-z]{{3,9}},? )?(\d\d?[ -]{_MONTH}[ ,-]+\d\d|{_MONTH}[ -]\d\d)",
    re.I,
)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2\d{2,4}\b")


def is_date(text: str) -> bool:
    """
    >>> [is_date(text) for text in ("2024-03-01T10:00", "1/3/24", "5 Jan 2024", "10.0.0.1")]
    [True, True, True, False]
    """
    return bool(_DATE.match(text[:60]))


def read_times(
    column: Coded, title: str, options: ReadOptions, notes: list[str]
) -> tuple[Array, Clock] | tuple[None, None]:
    """One time a row. A column that was not asked for and cannot be read is left, with a note."""
    asked = options.time is not None
    used = np.flatnonzero(np.bincount(column.codes, minlength=1))
    texts = [column.texts[code] for code in used.tolist()]
    by_code = np.full(len(column.texts), np.nan)
    try:
        by_code[used], dated = _parsed(texts, title, options)
    except InputError as error:
        if asked:
            raise InputError(f"The times in {quoted(title)} cannot be read. {error}") from None
        notes.append(f"The times in {quoted(title)} are not used. {error}")
        return None, None
    times, clock = by_code[column.codes], Clock(title, dated, asked)
    first, last = np.nanmin(times), np.nanmax(times)
    notes.append(
        f"Times run from {clock.spelled(first)} to {clock.spelled(last)} ({quoted(title)})."
    )
    if missing := int(np.isnan(times).sum()):
        note = f"Gave the earliest time to {counted(missing, 'link')} with none."
        notes.append(Caution(note) if asked else note)
    return np.nan_to_num(times, nan=first), clock


def _parsed(texts: list[str], title: str, options: ReadOptions) -> tuple[Array, bool]:
    """The times, NaN where one is missing, and whether they are seconds since 1970."""
    try:
        numbers = np.fromiter(map(float, texts), float, len(texts))
    except ValueError:
        there = np.array([not is_missing(text) for text in texts])
        written = [text for text, is_there in zip(texts, there, strict=True) if is_there]
        numbers = np.full(len(texts), np.nan)
        if not all(map(is_number, written)):
            numbers[there] = _dates(written, options)
            return numbers, True
        mark = "," if any("," in text for text in written) and options.decimal != "point" else "."
        numbers[there] = [parse_number(text, mark) for text in written]
    if np.isinf(numbers).any() or np.isnan(numbers).all():
        raise InputError("They are missing or infinite.")
    return _from_numbers(numbers, title)


def _from_numbers(numbers: Array, title: str) -> tuple[Array, bool]:
    """Numbers that are no dates, such as years and rounds, stay as they are."""
    least, most = np.nanmin(numbers), np.nanmax(numbers)
    for per_second in (1, 1e3, 1e6, 1e9):
        if UNIX_TIMES[0] <= least / per_second and most / per_second < UNIX_TIMES[1]:
            return numbers / per_second, True
    if least >= 1800_01_01 and most <= 2100_12_31:
        year, month, day = numbers // 10_000, numbers // 100 % 100, numbers % 100
        if ((month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)).all():
            months = ((year - 1970) * 12 + month - 1).astype(int).astype("datetime64[M]")
            return months.astype("datetime64[s]").astype(float) + (day - 1) * _DAY, True
    says_date = re.search("dat[eu]|fecha|st[ae]mp", title, re.I)
    if says_date and _SPREADSHEET_DAYS[0] <= least and most <= _SPREADSHEET_DAYS[1]:
        return (numbers - _SPREADSHEET_1970) * _DAY, True
    return numbers, False


def _dates(texts: list[str], options: ReadOptions) -> list[float]:
    """Seconds since 1970. A time without a zone is taken as UTC."""
    try:
        moments = list(map(datetime.fromisoformat, texts))
    except ValueError:
        if options.time is None and len(texts) > MOST_UNASKED_DATES:
            raise InputError("They take long to read. Set time to read them.") from None
        day_first = _is_day_first(texts, options)
        moments = [_date(text, day_first) for text in texts]
    epochs = datetime(1970, 1, 1), datetime(1970, 1, 1, tzinfo=UTC)
    return [(moment - epochs[bool(moment.tzinfo)]).total_seconds() for moment in moments]


def _date(text: str, day_first: bool) -> datetime:
    from dateutil import parser

    parts = _YEAR_LAST.match(text)
    try:
        if not is_date(text) or (parts and int(parts[3 if day_first else 1]) > 12):
            raise ValueError
        with warnings.catch_warnings(action="ignore"):  # about a zone that it does not know
            moment = parser.parse(
                text, default=datetime(1970, 1, 1), dayfirst=day_first and bool(parts)
            )
        moment.utcoffset()  # refuses an impossible zone
    except (ValueError, OverflowError):
        raise InputError(f"{quoted(text)} is not a date like the others.") from None
    return moment


def _is_day_first(texts: list[str], options: ReadOptions) -> bool:
    if options.dates:
        return options.dates == "day-first"
    dates = list(filter(None, map(_YEAR_LAST.match, texts)))
    by_day, by_month = (next((d for d in dates if int(d[k]) > 12), None) for k in (1, 3))
    if by_day and by_month:
        raise InputError(
            f"{quoted(by_day[0])} has the day first, and {quoted(by_month[0])} the month. "
            "Write them alike."
        )
    doubtful = next((d for d in dates if int(d[1]) != int(d[3]) and d[2] != "."), None)
    if doubtful and not (by_day or by_month):
        raise InputError(
            f"{quoted(doubtful[0])} may have the day or the month first. Set dates to day-first "
            "or month-first."
        )
    return not by_month
