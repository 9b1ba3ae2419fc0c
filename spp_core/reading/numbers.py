"""Numbers as people and spreadsheets write them."""

import math
import re

MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "nil", "-", "–", "—", ".", "?", "\\n"}
UNOBSERVED = {"na", "n/a", "#n/a", "nan", "?"}
NONE = {"NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", "none", "\\N"}
TICKS = {"x", "X", "✓", "✔", "•", "*"}
TRUTH = {"true": 1.0, "false": 0.0, "yes": 1.0, "no": 0.0, "wahr": 1.0, "falsch": 0.0}
TRUTH |= {"ja": 1.0, "oui": 1.0, "sí": 1.0, "vrai": 1.0, "nein": 0.0, "non": 0.0, "faux": 0.0}
_SIGNS = str.maketrans({"−": "-", "–": "-"} | dict.fromkeys("$€£¥ \u00a0\u202f\u2009'’", ""))
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group}]\d{{2,3}})*[{group}]\d{{3}})(?:[{mark}]\d*)?"
        rf"|[{mark}]\d+)(?:[eE][+-]?\d+)?"
    )
    for mark, group in (".,", ",.")
}


def is_missing(text: str) -> bool:
    return text.casefold() in MISSING


def parse_number(text: str, mark: str = ".") -> float:
    """The number, or NaN. `mark` is the decimal mark; the other one groups thousands.

    >>> parse_number("1,234.5"), parse_number("1.234,5", ","), parse_number("(2)")
    (1234.5, 1234.5, -2.0)
    """
    if mark == "." and "_" not in text:
        try:
            return float(text)
        except ValueError:
            pass
    if len(text) > 50:
        return math.nan
    if text.casefold() in TRUTH:
        return TRUTH[text.casefold()]
    text, scale = text.translate(_SIGNS), 1.0
    if text.startswith("(") and text.endswith(")"):
        text, scale = text[1:-1], -1.0
    if text.endswith("%"):
        text, scale = text[:-1], scale / 100
    if not _FORMS[mark].fullmatch(text):
        return math.nan
    return float(text.replace("," if mark == "." else ".", "").replace(",", ".")) * scale


def is_number(text: str) -> bool:
    """Under either decimal mark. Words such as "no" and "inf" may be names, and do not count."""
    return any(map(str.isdigit, text[:50])) and not (
        math.isnan(parse_number(text)) and math.isnan(parse_number(text, ","))
    )


def is_whole(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 19


def mostly_numbers(texts: list[str]) -> bool:
    there = [text for text in texts if not is_missing(text)]
    readable = sum(is_number(text) or not math.isnan(parse_number(text)) for text in there)
    return readable >= 0.5 * len(there) > 0
