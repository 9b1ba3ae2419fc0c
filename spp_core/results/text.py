"""Names are the user's text, and stay text in every format."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from spp_core.data.network import Network

WEAK_MEANS = "other tries often group its members differently"
_FORMULA = re.compile(r"[\t\r]|'*\s*[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_MARKUP = re.compile(r"[\\`*\[\]<>&$~|]|(?<![^\W_])_|_(?![^\W_])")
_NEEDS_QUOTES = re.compile('[,"\r\n]')
_ROWS_AT_ONCE = 100_000
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def for_spreadsheet(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would run.

    >>> [for_spreadsheet(text) for text in ("=1+1", "@ash", "-1", "a=b")]
    ["'=1+1", "'@ash", '-1', 'a=b']
    """
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def for_xml(text: str) -> str:
    """Spell out the characters that XML cannot hold, even escaped."""
    return _NOT_IN_XML.sub(lambda found: ascii(found[0])[1:-1], text)


def for_markdown(text: str) -> str:
    r"""One line, in which nothing is markup.

    >>> print(for_markdown("<b> *a* plant_species _b_"))
    \<b\> \*a\* plant_species \_b\_
    """
    return _MARKUP.sub(r"\\\g<0>", " ".join(for_xml(text).split()))


def shortened(text: str, longest: int) -> str:
    """On one line."""
    text = " ".join(text.split())
    return text if len(text) <= longest else text[: longest - 1] + "…"


def listed(names: list[str], total: int = 0) -> str:
    """`total` counts those that are left out too.

    >>> listed(["ash"]), listed(["ash", "elm"]), listed(["ash", "elm"], 7)
    ('ash', 'ash and elm', 'ash, elm and 5 more')
    """
    *first, last = names + [f"{total - len(names):,} more"] * (total > len(names))
    return f"{', '.join(first)} and {last}" if first else last


def side_names(network: Network) -> tuple[str, str]:
    """What to call the two sides of a bipartite network."""
    return network.rows.heading or "Rows", network.columns.heading or "Columns"


def percent(share: float) -> str:
    """Small shares keep two digits. Only nothing reads 0%, and only everything 100%.

    >>> [percent(share) for share in (1, 0.999, 0.456, 0.012, 0.00012, 1e-7, 0)]
    ['100%', '>99%', '46%', '1.2%', '0.012%', '<0.001%', '0%']
    """
    if 0 < share < 0.00001:
        return "<0.001%"
    if 0.995 <= share < 1:
        return ">99%"
    return f"{share:.0%}" if share >= 0.095 else f"{100 * share:.2g}%"


def as_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    columns = list(zip(*rows, strict=True)) or [()] * len(header)
    return columns_as_csv(dict(zip(header, columns, strict=True)))


def columns_as_csv(columns: Mapping[str, Sequence[Any]]) -> bytes:
    """Floats keep their full precision, so that rounding makes no ties among probabilities.

    It gives what `csv.writer` would, several times sooner: most cells repeat, and are spelled once.

    >>> columns_as_csv({"name": ["a, b", "=1"], "size": [0.1, None]}).decode().splitlines()
    ['name,size', '"a, b",0.1', "'=1,"]
    """
    parts = [_lines([[name] for name in columns])]
    for start in range(0, max(map(len, columns.values())), _ROWS_AT_ONCE):
        parts.append(_lines([cells[start : start + _ROWS_AT_ONCE] for cells in columns.values()]))
    return b"".join(parts)


def _lines(columns: list[Sequence[Any]]) -> bytes:
    lines = "\r\n".join(map(",".join, zip(*map(_spelled, columns), strict=True)))
    return f"{lines}\r\n".encode(errors="backslashreplace")


def _spelled(cells: Sequence[Any]) -> Iterable[str]:
    types = set(map(type, cells))
    if types == {int}:
        return map(str, cells)
    if types == {str} and "".join(cells).isalnum():
        return cells
    return map({cell: _cell(cell) for cell in set(cells)}.__getitem__, cells)


def _cell(value: object) -> str:
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text = for_spreadsheet(value)
    return '"{}"'.format(text.replace('"', '""')) if _NEEDS_QUOTES.search(text) else text


def amount(value: float, digits: int = 3) -> str:
    """A number of any size, briefly.

    >>> [amount(value) for value in (0.123456, -12.34, 12345.6, 3e12)]
    ['0.123', '-12.3', '12,346', '3e+12']
    """
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e7 else f"{value:.{digits}g}"
