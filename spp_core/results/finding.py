"""Find names by a part, whatever their case, accents and punctuation."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from spp_core.numerics.arrays import Array

_NOT_LETTERS = re.compile(r"[\W_]+")
# Unicode does not take these apart into a letter and an accent.
_STROKED = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe", "ð": "d", "þ": "th"}
)


def folded(text: str) -> str:
    """Only the letters and digits, plain and in lower case.

    >>> folded("Jon-Snow"), folded("Łódź (Straße)")
    ('jonsnow', 'lodzstrasse')
    """
    if not text.isascii():
        text = unicodedata.normalize("NFKD", text).casefold().translate(_STROKED)
    return _NOT_LETTERS.sub("", text.lower())


def closeness(names: Sequence[str], keys: Sequence[str], text: str) -> Array:
    """For each name, with its `folded` key: 0 for no match, and more for a better one.

    A name matches if it holds each word of the text. One that starts with the text is better,
    and the best is the name itself.
    """
    wanted, words = folded(text), [folded(word) for word in text.split()]
    if not wanted:  # a text of nothing but signs is looked for as it is
        keys, wanted, words = names, text.strip(), text.split()
    if not words:
        return np.ones(len(names), np.int8)
    longest, found = max(words, key=len), np.zeros(len(names), np.int8)
    for at in [at for at, key in enumerate(keys) if longest in key]:
        key = keys[at]
        if len(words) == 1 or all(word in key for word in words):
            found[at] = 1 + key.startswith(wanted) + (key == wanted) + (names[at] == text)
    return found
