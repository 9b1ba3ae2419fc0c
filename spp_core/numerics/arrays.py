"""Array types shared by the whole package."""

from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Arrays = dict[str, Array]
Kind = Literal["directed", "undirected", "bipartite"]

_SLOTS_A_SEARCH, _MOST_SLOTS = 16, 2**24
"""So many slots of a table are filled in less time than one binary search takes."""
_CACHED = 2**19
"""Among more codes than the processor's cache holds, searches in order are far quicker."""


class Pairs(NamedTuple):
    """Pairs of nodes, as int32 row and column numbers."""

    rows: Array
    columns: Array

    @property
    def size(self) -> int:
        return len(self.rows)

    def take(self, which: Array | slice) -> "Pairs":
        return Pairs(self.rows[which], self.columns[which])

    def mirrored(self) -> "Pairs":
        return Pairs(self.columns, self.rows)

    def upper(self) -> "Pairs":
        """Each pair with its lower node first, as an undirected network stores it."""
        return Pairs(np.minimum(self.rows, self.columns), np.maximum(self.rows, self.columns))

    def codes(self, n_columns: int) -> Array:
        """One int64 a pair, in row-major order."""
        return self.rows.astype(np.int64) * n_columns + self.columns

    @staticmethod
    def from_codes(codes: Array, n_columns: int) -> "Pairs":
        return Pairs.of(*np.divmod(codes, n_columns))

    @staticmethod
    def of(rows: Any = (), columns: Any = ()) -> "Pairs":
        return Pairs(np.array(rows, dtype=np.int32), np.array(columns, dtype=np.int32))


def joined(*parts: Pairs) -> Pairs:
    return Pairs(*map(np.concatenate, zip(*parts, strict=True)))


def find(sorted_codes: Array, codes: Array) -> Array:
    """The place of each code among `sorted_codes`, or -1."""
    if len(sorted_codes) == 0:
        return np.full(len(codes), -1)
    slots = min(_SLOTS_A_SEARCH * len(codes), _MOST_SLOTS)
    if sorted_codes[0] >= 0 and sorted_codes[-1] < slots:
        table = np.full(sorted_codes[-1] + 3, -1, np.int32)  # an end for all that lie outside
        table[sorted_codes[::-1] + 1] = np.arange(len(sorted_codes))[::-1]
        return table.take(codes + 1, mode="clip").astype(np.int64)
    if min(len(sorted_codes), len(codes)) > _CACHED and (np.diff(codes[:100]) < 0).any():
        order, found = np.argsort(codes), np.empty(len(codes), np.int64)
        found[order] = find(sorted_codes, codes[order])
        return found
    places = np.minimum(np.searchsorted(sorted_codes, codes), len(sorted_codes) - 1)
    return np.where(sorted_codes[places] == codes, places, -1)


def positions(order: Array) -> Array:
    """Invert an order: the position of each node."""
    inverse = np.empty_like(order)
    inverse[order] = np.arange(len(order), dtype=order.dtype)
    return inverse


def spans(starts: Array, counts: Array) -> tuple[Array, Array]:
    """Ranges of whole numbers, one after another: which range each is from, and the numbers.

    >>> [each.tolist() for each in spans(np.array([7, 5, 2]), np.array([2, 0, 3]))]
    [[0, 0, 2, 2, 2], [7, 8, 2, 3, 4]]
    """
    which = np.arange(len(counts)).repeat(counts)
    return which, np.arange(len(which)) + (starts + counts - counts.cumsum())[which]
