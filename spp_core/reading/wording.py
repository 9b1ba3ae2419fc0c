"""Small pieces of the notes and messages."""

from collections.abc import Iterable
from itertools import islice


def counted(count: int, thing: str, plural: str | None = None) -> str:
    """
    >>> counted(1, "row"), counted(1200, "row")
    ('1 row', '1,200 rows')
    """
    return f"{count:,} {thing if count == 1 else plural or thing + 's'}"


def quoted(text: str, longest: int = 60) -> str:
    """A user's text, short, and with control characters spelled out."""
    return repr(text if len(text) <= longest else text[:longest] + "…")


def listed(texts: Iterable[str], most: int = 8) -> str:
    first = list(islice(texts, most + 1))
    return ", ".join(map(quoted, first[:most])) + (", …" if len(first) > most else "")
