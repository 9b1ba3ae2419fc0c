"""Several names in one cell: the authors of a paper, or the answers to a web form."""

import math
from collections import defaultdict
from itertools import chain
from typing import NamedTuple

import numpy as np

from spp_core.numerics.arrays import Array
from spp_core.reading import limits
from spp_core.reading.listing import Listing, Rows, Vocabulary
from spp_core.reading.numbers import is_missing
from spp_core.reading.tables.profiles import Profile

_MARKS = (";", "|", "\n", " and ", ",", " ")  # the first that fits: a comma can be part of a name
_SURE_MARKS = _MARKS[:3]


class CellList(NamedTuple):
    mark: str
    names: set[str]
    recurring: float
    """The share of the listed names that also stand in another place of a list, or of the row."""

    def overlap(self, column: Profile) -> float:
        others = set(column.table.spelled(column.names))
        return len(self.names & others) / math.sqrt(max(len(self.names) * len(others), 1))


def find_list(column: Profile, columns: list[Profile]) -> CellList | None:
    """The names in a list change places. The parts of "Smith, J" or "sp|P12" do not."""
    cells = column.table.spelled(column.names)
    if column.is_dates or (column.numbers is not None and " " not in "".join(cells)):
        return None
    others = [other for other in columns if other is not column]
    for mark in _MARKS:
        marked = column.names[[mark in cell for cell in cells]]
        if len(marked) < max(2, 0.1 * len(cells)):
            continue
        if any(other.present[marked].mean() > 0.3 for other in others if other.is_unique):
            return None  # they are whole names
        lists = [split(cell, mark) for cell in cells]
        places = defaultdict(set)
        for names in lists:
            for place, name in enumerate(names):
                places[name].add(place if len(names) > 1 else -1)
        listed = {name for name, where in places.items() if where != {-1}} or {""}
        moving = {name for name in listed if len(places[name]) > 1}
        beside = max((listed.intersection(o.table.spelled(o.names)) for o in others), key=len)
        recurring = len(moving | beside) / len(listed)
        lengths = len(set(map(len, lists)))
        if mark == " ":
            are_alike = len(set(map(str.isdigit, listed))) == 1  # unlike the parts of MAR 18
            is_list = are_alike and len(beside) > 0.6 * len(listed) and lengths > 1
        elif any(other.present[marked].mean() > 0.3 for other in others):
            is_list = False
        elif mark in _SURE_MARKS:
            is_list = recurring >= 0.3 or lengths > 2 or (lengths > 1 and recurring > 0)
        else:
            is_list = recurring >= 0.3 or (lengths > 3 and recurring > 0.05)
        if is_list:
            return CellList(mark, set(places), recurring)
    return None


def likeliest_mark(column: Profile, columns: list[Profile]) -> str:
    if found := find_list(column, columns):
        return found.mark
    return next((mark for mark in _MARKS if any(mark in text for text in column.texts)), ";")


def split(cell: str, mark: str) -> list[str]:
    """
    >>> split("Ash, A; Elm, E;", ";"), split("['ash', 'elm']", ",")
    (['Ash, A', 'Elm, E'], ['ash', 'elm'])
    """
    padding = None
    if cell[:1] + cell[-1:] in ("[]", "{}"):
        cell, padding = cell[1:-1], " '\""
    names = (name.strip(padding) for name in cell.split(mark))
    return [] if is_missing(cell) else [name for name in names if name]


def links_to_lists(texts: list[str], sources: Array, cells: Array, mark: str) -> Rows:
    """A link from each source to each name in its cell, and the row of each link."""
    names = Vocabulary()
    names.encode(texts)
    rows, members = _members(texts, cells, mark, names)
    return Listing(names.texts, sources[rows], members), rows


def links_within_lists(texts: list[str], cells: Array, mark: str) -> Rows:
    """A link between each two names in a cell, and the row of each link."""
    names = Vocabulary()
    rows, members = _members(texts, cells, mark, names)
    later = np.searchsorted(rows, rows, "right") - np.arange(len(rows)) - 1
    limits.check_links(int(later.sum()))
    one = np.repeat(np.arange(len(rows)), later)
    other = one + 1 + np.arange(len(one)) - np.repeat(np.cumsum(later) - later, later)
    lower, upper = np.sort([members[one], members[other]], axis=0)
    return Listing(names.texts, lower, upper, kind="undirected", row_nodes=members), rows[one]


def _members(texts: list[str], cells: Array, mark: str, names: Vocabulary) -> tuple[Array, Array]:
    limits.check_links(sum(texts[code].count(mark) for code in cells.tolist()))
    lists = [split(texts[code], mark) for code in cells.tolist()]
    rows = np.repeat(np.arange(len(lists)), list(map(len, lists)))
    return rows, names.encode(chain.from_iterable(lists))
