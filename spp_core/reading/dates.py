"""Dates in words and figures. A whole column must fit one form, so that no cell is guessed.

dateutil takes each cell on its own, makes up what it lacks, and reverses the sign of GMT+0100.
"""

import math
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import UTC, date, datetime

from spp_core.errors import InputError
from spp_core.reading.wording import quoted

DAY = 86_400
_THIS_YEAR = datetime.now(UTC).year
_MONTHS = "january february march april may june july august september october november december"
_NAMED = {name[:end]: k for k, name in enumerate(_MONTHS.split(), 1) for end in (3, 4, 9)}
_SMALL = {spelling: k for k in range(1, 32) for spelling in (str(k), f"{k:02}")}
_FULL = {str(year): year for year in range(1000, 3000)}
_SHORT = {str(year)[2:]: year for year in range(_THIS_YEAR - 89, _THIS_YEAR + 11)}
# Feb-21 is how Excel shows a month. If that lies years ahead, the number is rather a day.
_MARKED = {f"'{short}": year for short, year in _SHORT.items() if year <= _THIS_YEAR + 1}
_QUARTERS = {spelling: 3 * k - 2 for k in (1, 2, 3, 4) for spelling in (f"q{k}", f"{k}q")}
_PARTS = {
    "Y": ("year", _FULL | _MARKED),
    "y": ("year", _FULL | _MARKED | _SHORT),
    "m": ("month", _SMALL),
    "b": ("month", _NAMED),
    "q": ("month", _QUARTERS | {"winter": 1, "spring": 4, "summer": 7, "autumn": 10, "fall": 10}),
    "d": ("day", _SMALL),
    "D": ("last day", _SMALL),
    "B": ("last month", _NAMED),
    "N": ("next year", _FULL | {f"{k:02}": k for k in range(100)}),
}
"""For each letter of a form: what it stands for, and the ways to write that."""
_ORDERS = {"day-first": "dmy", "month-first": "mdy", "year-first": "ymd ybd"}
_FORMS = {"season": "YN", "self-evident": "Ymd Ym mY Ybd Yb dby bdy bY bdDY dDbY bdBDY dbDBY"}
_FORMS |= {"part of a year": "yq qy", "time of day": "", **_ORDERS}
_TOKEN = re.compile(r"q[1-4]|[1-4]q|'?\d+|[^\W\d_]+")
_FILLER = re.compile(r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|st|nd|rd|th|of|at|m")
_CLOCK = re.compile(
    r"(?:^|[T ,:_])(2[0-4]|[01]?\d)"
    r"(?:[:h]([0-5]\d)(?::([0-6]\d)(?:[.,:](\d+))?)?|(?= ?[aApP]\.?[mM]))"
    r"(?!\d) ?(?:([aApP])\.?[mM]\b\.?)? ?([A-Z]{1,5}\b)? ?"
    r"(?:([-+])(1[0-4]|0?\d):?([0-5]\d)?\b)?(?: \(.*\))?"
)
_ZONES = {"UTC": 0, "GMT": 0, "Z": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "EET": 2}
_ZONES |= {"EEST": 3, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8}
_ZONES |= {"PDT": -7, "AEST": 10, "AEDT": 11, "": 0}
_MONTH = rf"({'|'.join(_NAMED)})\.?"
_DATE = re.compile(
    rf"\d{{4}}([-/.])\d\d?\1\d\d?(\D|$)|\d\d?([-/.])\d\d?\3(\d\d){{1,2}}([ ,T]|$)"
    rf"|(19|20)\d\d-[01]\d$|\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[ap]m)?$"
    rf"|([a-z]{{3,9}},? )?(\d\d?[ -]{_MONTH}[ ,-]+\d\d|{_MONTH}[ -]\d\d)",
    re.I,
)


def is_date(text: str) -> bool:
    """Whether it looks like a day or a time of day. Seasons and quarters are often nodes.

    >>> [is_date(text) for text in ("2024-03-01T10:00", "1/3/24", "5 Jan 2024", "10.0.0.1")]
    [True, True, True, False]
    """
    return bool(_DATE.match(text[:60]))


def seconds_since_1970(texts: list[str], order: str | None) -> list[float]:
    """A time without a zone is taken as UTC, and a period counts from its first day."""
    with suppress(ValueError):
        moments = map(datetime.fromisoformat, texts)
        return [(each if each.tzinfo else each.replace(tzinfo=UTC)).timestamp() for each in moments]
    days, clocks, zones = zip(*map(_split, texts), strict=True)
    # One zone throughout shifts all times alike, so it need not be known.
    if len(set(zones)) > 1 and (strange := set(zones) - _ZONES.keys()):
        raise InputError(f"The time zone {quoted(min(strange))} is not known. Write it as +01:00.")
    starts = _starts(dict(zip(days, texts, strict=True)), order)
    return [starts[day] + clock for day, clock in zip(days, clocks, strict=True)]


def _split(text: str) -> tuple[str, float, str]:
    """The day as written, the seconds from its start in UTC, and the zone's name."""
    if not (clock := _CLOCK.search(text[:100])):
        return re.sub(r"^([A-Za-z]+)-(?=\d\d$)", r"\1 '", text), 0, ""
    hour, minute, second, fraction, half, zone, sign, ahead, more = clock.groups("")
    hours = int(hour) % 12 + 12 * (half in "pP") if half else int(hour)
    offset = int(sign + "1") * (int(ahead) + int(more or 0) / 60) if sign else _ZONES.get(zone, 0)
    seconds = 3600 * (hours - offset) + 60 * int(minute or 0) + float(f"0{second}.{fraction}")
    return f"{text[: clock.start()]} {text[clock.end() :]}", seconds, "" if sign else zone


def _starts(examples: dict[str, str], order: str | None) -> dict[str, int]:
    """When each day begins. `examples` has a whole cell for each, to show in a message."""
    forms = [order, *(form for form in _FORMS if form not in _ORDERS)] if order else _FORMS
    read = {form: list(_leading_starts(examples, _FORMS[form])) for form in forms}
    cells, fitting = list(examples.values()), [f for f in forms if len(read[f]) == len(examples)]
    if not fitting:
        raise _misfit(examples, max(map(len, read.values())), order)
    if fitting[0] in _ORDERS and not order:
        usual = 1 if re.match(r"\d+\.", cells[0]) else 2 if "/" in cells[0] else 3
        likely = list(_ORDERS)[:usual]
        # Years that are taken for days scatter the dates over decades.
        span = {form: max(read[form]) - min(read[form]) for form in fitting}
        likely += ["year-first"] * (2 * span.get("year-first", math.inf) < span[fitting[0]])
        fitting = [form for form in fitting if form in likely] or fitting
        for cell, *starts in zip(cells, *(read[form] for form in fitting), strict=True):
            if len(set(starts)) > 1:
                which = " or ".join(fitting)
                part = which.replace("-first", "").replace("or ", "or the ")
                raise InputError(f"{quoted(cell)} may have the {part} first. Set dates to {which}.")
    return dict(zip(examples, read[fitting[0]], strict=True))


def _misfit(examples: dict[str, str], place: int, order: str | None) -> InputError:
    day, cell = list(examples.items())[place]
    fits = any(list(_leading_starts([day], form)) for form in _FORMS.values())
    if fits and place and not order:
        before = quoted(list(examples.values())[place - 1])
        return InputError(f"{quoted(cell)} is not written like {before}. Write all dates alike.")
    how = f"written {order}" if order and fits else "in a known form, with a year"
    return InputError(f"{quoted(cell)} is not a date {how}. Write it like 2024-03-01.")


def _leading_starts(days: Iterable[str], form: str) -> Iterator[int]:
    """Up to the first day that is not of this form."""
    for day in days:
        tokens = [token for token in _TOKEN.findall(day.lower()) if not _FILLER.fullmatch(token)]
        for letters in form.split(" "):
            with suppress(KeyError, ValueError):
                pairs = zip(map(_PARTS.__getitem__, letters), tokens, strict=True)
                parts = {part: spellings[token] for (part, spellings), token in pairs}
                year, month = parts.get("year", 1970), parts.get("month", 1)
                year -= parts.get("last month", month) < month  # Dec 30-Jan 2, 2021
                if (parts.get("next year", year + 1) - year) % 100 == 1 and (parts or day == " "):
                    yield (date(year, month, parts.get("day", 1)) - date(1970, 1, 1)).days * DAY
                    break
        else:
            return
