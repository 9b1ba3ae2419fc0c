"""Turn one column of known kind into features, with a row for each row of the table."""

import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from scipy.sparse import csr_array

from spp_core.data.features import Column, ColumnKind, Features
from spp_core.errors import InputError
from spp_core.numerics.arrays import Array
from spp_core.reading import limits
from spp_core.reading.listing import Coded, Vocabulary
from spp_core.reading.spellings import composed
from spp_core.reading.wording import quoted

_SLICES = 16
_RANGES = [(start, start + w) for w in (8, 4, 2) for start in range(0, _SLICES - w + 1, w // 2)]
"""Halves, quarters and eighths of the nodes. They overlap, so that near numbers share most."""
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff"  # Chinese and Japanese, where a word is taken as two signs
_WORD = re.compile(rf"(?=([{_UNSPACED}]{{2}}))|([^\W\d_{_UNSPACED}][^\W_{_UNSPACED}]+)")
_FILLERS = frozenset(
    re.findall(
        r"\w+",
        "about also an and are as at be been but by can for from had has have he her his in into is"
        " it its my not of on or our she so than that the their they this to was we were which who"
        " will with you",
    )
)


def words_in(text: str) -> list[str]:
    """
    >>> words_in("The Law of the Sea, 2nd ed.")
    ['law', 'sea', 'nd', 'ed']
    """
    found = (pair or word for pair, word in _WORD.findall(composed(text).lower()))
    return [word for word in found if word not in _FILLERS]


def split_cells(column: Column, cells: Coded, parts: Callable[[str], Iterable[str]]) -> Features:
    """A feature for each part of a cell. Parts that differ only in case are one."""
    spelling: dict[int, str] = {}
    keys, places, ends = Vocabulary(), [], [0]
    for text in cells.texts:
        for part in parts(text):
            places.append(place := keys.numbers[composed(part).casefold()])
            spelling.setdefault(place, part[: limits.LONGEST_NAME])
        ends.append(len(places))
        limits.check_features(len(spelling), len(places))
    by_text = csr_array((np.ones(len(places)), places, ends), (len(cells.texts), len(spelling)))
    limits.check_features(len(spelling), int(np.diff(ends)[cells.codes].sum()))
    return in_name_order(column, list(spelling.values()), by_text[cells.codes])


def in_name_order(column: Column, names: Sequence[str], matrix: csr_array) -> Features:
    """So that the order of a file's lines does not matter. A word that stands once is dropped."""
    holders = (matrix != 0).sum(axis=0)
    kept = sorted(np.flatnonzero(holders > (column.kind == "text")).tolist(), key=names.__getitem__)
    return Features.of_column(column, [names[k] for k in kept], matrix[:, kept])


def ranges(name: str, numbers: Array, spelled: Callable[[float], str]) -> Features:
    """NaN is a gap. A value that many nodes share is a range of its own too: it may be a code."""
    there = np.sort(numbers[~np.isnan(numbers)])
    cuts = np.arange(_SLICES + 1) * len(there) / _SLICES
    bounds = {(there[int(cuts[a])], there[int(np.ceil(cuts[b])) - 1]) for a, b in _RANGES}
    values, times = np.unique(there, return_counts=True)
    bounds |= {(value, value) for value in values[times >= max(3, len(there) / 100)]}
    spans = sorted(bounds - {(there[0], there[-1])})
    rows = [np.flatnonzero((low <= numbers) & (numbers <= high)) for low, high in spans]
    ends = np.cumsum([0, *map(len, rows)])
    matrix = csr_array((np.ones(ends[-1]), np.concatenate(rows), ends), (len(rows), len(numbers)))
    names = [" to ".join(dict.fromkeys(map(spelled, span))) for span in spans]
    return Features.of_column(Column(name, "number"), names, matrix.T)


def pooled(name: str, names: Sequence[str], matrix: csr_array) -> Features:
    """Many columns of numbers as one: amounts of tags if most are 0, and otherwise a vector."""
    limits.check_features(matrix.shape[1], matrix.nnz)
    if (wild := np.abs(matrix.data) > 1e30).any():
        feature, value = names[matrix.indices[wild.argmax()]], matrix.data[wild.argmax()]
        raise InputError(f"{quoted(feature)} has the value {value:g}, which is too large.")
    gaps, size = np.isnan(matrix.data), matrix.shape[0] * matrix.shape[1]
    given = matrix.data[~gaps]
    are_tags = (given >= 0).all() and (2 * np.count_nonzero(given) <= size or (given == 1).all())
    kind: ColumnKind = "list" if are_tags else "vector"
    if are_tags:
        matrix = csr_array((np.nan_to_num(matrix.data), *_places(matrix)), matrix.shape, copy=True)
    elif 2 * matrix.nnz <= size:  # centring would fill it
        matrix = csr_array((np.nan_to_num(matrix.data), *_places(matrix)), matrix.shape, copy=True)
        spreads = np.sqrt(matrix.multiply(matrix).mean(axis=0))
        matrix.data /= np.where(spreads > 0, spreads, 1)[matrix.indices]
    else:
        values = np.ma.masked_invalid(matrix.toarray())
        matrix = csr_array(((values - values.mean(axis=0)) / values.std(axis=0)).filled(0))
    if not matrix.count_nonzero():
        raise InputError(f"The numbers in {quoted(name)} are the same for all nodes.")
    return in_name_order(Column(name, kind), names, matrix)


def _places(matrix: csr_array) -> tuple[Array, Array]:
    return matrix.indices, matrix.indptr
