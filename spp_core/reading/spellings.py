"""Names that a program has spelled in two ways, and names that merely look alike."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from unicodedata import is_normalized, normalize

import numpy as np

from spp_core.reading.listing import Listing, Vocabulary
from spp_core.reading.wording import quoted

_WHOLE = re.compile(r"-?\d+(\.0+)?")
composed = partial(normalize, "NFC")


def with_one_spelling(listing: Listing, notes: list[str]) -> Listing:
    """Join 2.0 and 2 where all names are numbers, and an accent typed as one sign or as two."""
    is_used = np.zeros(len(listing.names), bool)
    for codes in (listing.sources, listing.targets, listing.row_nodes, listing.column_nodes):
        is_used[codes] = True
    names = [listing.names[code] for code in np.flatnonzero(is_used).tolist()]
    joined = "\n".join(names)
    respell: Callable[[str], str]
    if not is_normalized("NFC", joined):
        respell, why = composed, "only in how an accent is encoded"
    elif ".0" in joined and all(map(_WHOLE.fullmatch, names)):
        respell, why = without_point_zero, "only by a decimal point"
    else:
        return listing
    vocabulary = Vocabulary()
    code_of = np.zeros(len(listing.names), np.int32)
    code_of[is_used] = vocabulary.encode(map(respell, names))
    if len(vocabulary.numbers) == len(names):
        return listing
    example = next(name for name in names if respell(name) != name)
    notes.append(f"Joined names that differ {why}, such as {quoted(example)}.")
    labels = {
        attribute: {respell(name): text for name, text in texts.items()}
        for attribute, texts in listing.labels.items()
    }
    return replace(listing.renumbered(vocabulary.texts, code_of, code_of), labels=labels)


def without_point_zero(name: str) -> str:
    return name.partition(".")[0] if _WHOLE.fullmatch(name) else name


def as_spelled_in(nodes: set[str]) -> Callable[[str], str]:
    """Gives the network's spelling of a name from another file."""
    spelling = {without_point_zero(composed(name)): name for name in sorted(nodes)}
    spelling |= {name: name for name in nodes}
    return lambda name: spelling.get(name) or spelling.get(without_point_zero(composed(name)), name)


def note_look_alikes(names: tuple[str, ...], notes: list[str]) -> None:
    seen: dict[str, str] = {}
    for name in names:
        if name.isdigit():
            plain = name
        else:
            plain = " ".join(normalize("NFKC", name).casefold().split())
            plain = plain.removesuffix(".0").rstrip(".,;:!?") or plain
        if seen.setdefault(plain, name) is not name:
            both = f"{quoted(seen[plain])} and {quoted(name)}"
            notes.append(f"Names are kept exactly, so {both} are different nodes.")
            return
