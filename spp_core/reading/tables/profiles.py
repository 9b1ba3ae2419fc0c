"""What each column of a table holds, measured on a sample of its rows."""

import math
from functools import cached_property

import numpy as np

from spp_core.numerics.arrays import Array, find
from spp_core.reading import words
from spp_core.reading.dates import is_date
from spp_core.reading.numbers import TRUTH, is_missing, is_number, parse_number
from spp_core.reading.tables.header import Frame

MOST_COLUMNS = 60
FEW_ROWS = 2_000  # whose texts are looked at
MANY_ROWS = 500_000  # in which those texts are looked for
_RECENT_UNIX_TIMES = 5e8, 2.2e9
_NO_ENDS = {*words.WEIGHT, *words.TYPE, *words.TIME} - {"label", "start", "end"}


class Profile:
    def __init__(self, frame: Frame, place: int) -> None:
        self.place, self.heading, self.table = place, frame.heading(place), frame.body
        self._unheaded = bool(frame.header) and not self.heading
        self.codes = self.table.spread(FEW_ROWS).column(place)
        distinct = np.unique(self.codes)
        self.names = distinct[[not is_missing(text) for text in self.table.spelled(distinct)]]
        """The distinct codes of the sample, without those that stand for a missing value."""
        self.codes = np.where(np.isin(self.codes, self.names), self.codes, 0)
        self.texts = [text for text in self.table.sample(place) if not is_missing(text)]
        self.filled = int(np.count_nonzero(self.codes))
        self.variety = len(self.names)

    @cached_property
    def many(self) -> Array:
        return self.table.spread(MANY_ROWS).column(self.place)

    @cached_property
    def present(self) -> Array:
        """Marks the table's texts that stand in this column."""
        present = np.zeros(len(self.table.texts), bool)
        present[self.many] = True
        present[0] = False
        return present

    @cached_property
    def numbers(self) -> Array | None:
        if not self.texts or not all(map(is_number, self.texts)):
            return None
        return np.nan_to_num([parse_number(text) for text in self.texts], nan=0.5, posinf=0.5)

    @cached_property
    def tally(self) -> tuple[Array, Array, Array]:
        """The codes of some rows, the distinct ones, and how often each stands."""
        rows = self.table.spread(10 * FEW_ROWS).column(self.place)
        return rows, *np.unique(rows, return_counts=True)

    @cached_property
    def is_unique(self) -> bool:
        """Whether nearly every row has a name of its own."""
        return bool(self.present.sum() >= 0.8 * np.count_nonzero(self.many))

    @cached_property
    def is_flag(self) -> bool:
        marks = {text.casefold().removesuffix(".0") for text in self.texts}
        return bool(marks) and (marks <= {"0", "1"} or marks <= TRUTH.keys())

    @cached_property
    def is_code(self) -> bool:
        """Whether it numbers a few sorts: by its heading, or as 0, 1, 2, again and again."""
        from_zero = set(self.texts) == set(map(str, range(self.variety)))
        is_coded = from_zero and self.filled >= 2 * self.variety
        return self.variety > 1 and (self.is_flag or is_coded or words.names_a_code(self.heading))

    def as_ids(self, codes: Array, key: "Profile") -> Array:
        """As `key` spells them: pandas writes the id 2 as 2.0 in a column that has gaps."""
        own, wanted = (".0" * all(t.endswith(".0") for t in c.texts) for c in (self, key))
        if not self.texts or own == wanted:
            return codes
        texts = (text.removesuffix(own) + wanted for text in self.table.spelled(codes))
        return np.array([self.table.code_of.get(text, 0) for text in texts])

    def is_trait_of(self, end: "Profile") -> bool:
        """Whether each node always has the same number beside it, too often for chance."""
        nodes = len(np.unique(end.codes[self.codes > 0]))
        return self.variety > 3 and count_pairs(self, end) == nodes <= self.filled - 5

    @cached_property
    def is_dates(self) -> bool:
        return bool(self.texts) and all(map(is_date, self.texts))

    @cached_property
    def is_unix_times(self) -> bool:
        if self.numbers is None:
            return False
        least, most = _RECENT_UNIX_TIMES
        first, last = self.numbers.min(), self.numbers.max()
        return any(least < first / k <= last / k < most for k in (1, 1e3))

    @property
    def is_times(self) -> bool:
        if self.heading:
            return self.is_dates or (self.is_unix_times and words.mentions_time(self.heading))
        return self.is_dates or self.is_unix_times or (self.place == 0 and self.is_ticking)

    @property
    def is_years(self) -> bool:
        return self.numbers is not None and 1900 <= self.numbers.min() <= self.numbers.max() <= 2100

    @cached_property
    def is_running(self) -> bool:
        """Whether it numbers the rows, perhaps with gaps."""
        rising = self.numbers is not None and (np.diff(self.numbers) > 0).all()
        return bool(rising and self.is_unique)

    @cached_property
    def is_ticking(self) -> bool:
        """Whether it rises in steps of one length, as the clock of a recording does."""
        if self.numbers is None or self.variety < 4 or np.abs(self.numbers).max() > 1e15:
            return False
        steps = np.diff(self.numbers).astype(np.int64)
        return bool((steps >= 0).all() and np.gcd.reduce(steps) >= 5)

    @cached_property
    def doubt(self) -> float:
        """Points against its being an end of the links. Few rows prove little."""
        word, sure = words.plain(self.heading), min(1, (len(self.codes) - 1) / 7)
        numbers = self.numbers
        is_measure = numbers is not None and bool((numbers % 1).any() or numbers.min() < -1)
        by_content = max(
            8 * self.is_dates,
            4 * is_measure,
            5 * self.is_flag * min(1, 2 * sure),
            4 * (self.variety == 1) * min(1, 2 * sure),
            3 * (self.is_running or self.is_ticking) * sure,
            3 * self.is_unix_times,
            2 * self.is_years,
        )
        by_heading = max(
            8 * (self._unheaded and self.place == 0),
            4 * (word in _NO_ENDS),
            2 * (bool(self.heading) and word in words.INDEX and self.is_unique),
        )
        return by_content + by_heading + 3 * (1 - self.filled / len(self.codes))


def profiles(frame: Frame) -> list[Profile]:
    return [Profile(frame, place) for place in range(max(2, min(frame.body.width, MOST_COLUMNS)))]


def share_in(names: Array, present: Array) -> float:
    return float(present[names].mean()) if len(names) else 0.0


def overlap(one: Profile, other: Profile) -> float:
    """From 0, where two columns share no name, to 1, where they hold the same names."""
    return math.sqrt(share_in(one.names, other.present) * share_in(other.names, one.present))


def count_pairs(one: Profile, other: Profile) -> int:
    both = (one.codes > 0) & (other.codes > 0)
    return len(np.unique(one.codes[both].astype(np.int64) << 32 | other.codes[both]))


def determines(one: Profile, other: Profile) -> bool:
    """Whether the names of `one` repeat, and always with the same text in `other`."""
    repeats = min(one.filled, other.filled) - one.variety
    exceptions = count_pairs(one, other) - one.variety
    return repeats >= 2 and exceptions <= 0.02 * min(repeats, one.variety)


def are_aliases(one: Profile, other: Profile) -> bool:
    """Whether one is the other's id."""
    in_step = one.variety > 1 and determines(one, other) and determines(other, one)
    return in_step and (not overlap(one, other) or np.array_equal(one.codes, other.codes))


def points_as_parents(key: Profile, column: Profile) -> float | None:
    """For a column that gives each row's parent by its key, as an org chart does.

    Small counts are also found among row numbers, so a heading must say so, or it must be a tree.
    """
    if not key.is_unique or not (known := key.present[column.as_ids(column.names, key)]).any():
        return None
    if words.names_a_parent(column.heading):
        return 2.5 if known.sum() >= 0.9 * len(known) - 1 else None
    if len(known) < 3 or not known.all():
        return None
    if key.present[parents := column.as_ids(column.many, key)].all():
        return None
    above = np.zeros(len(key.present), np.int32)
    above[key.many] = parents
    for _ in range(len(key.many).bit_length()):
        above = above[above]
    return 1 - column.doubt if not above.any() and column.filled > 0.8 * key.filled else None


def fillers(source: Profile, run: list[Profile]) -> list[int]:
    """The codes of numbers that surveys write for "nobody", unless somebody has that number."""
    codes = np.unique(np.concatenate([column.names for column in run]))
    marks = zip(codes.tolist(), source.table.spelled(codes), strict=True)
    return [code for code, text in marks if text in words.NOBODY and not source.present[code]]


def beyond_chance(one: Profile, other: Profile) -> float:
    """How much it means that two columns share names.

    Any two columns of small counts or of regions do, but those then agree in some rows. The two
    ends of a link hardly ever agree.
    """
    agreeing, by_chance = _coincidences(one, other)
    numbers = [column.numbers.min() for column in (one, other) if column.numbers is not None]
    if agreeing > max(1, by_chance / 2):
        return 0.28 if numbers else 0.5
    start = 1 if not numbers else 0.28 if len(numbers) == 1 or max(numbers) <= 10 else 0.8
    return start + (1 - start) * float(np.clip((by_chance - 1 - 3 * agreeing) / 3, 0, 1))


def _coincidences(one: Profile, other: Profile) -> tuple[int, float]:
    """In how many rows two columns agree, and in how many they would by chance."""
    (rows, codes, times), (other_rows, other_codes, other_times) = one.tally, other.tally
    places = find(other_codes, codes)
    both = (places >= 0) & (codes > 0)
    agreeing = int(np.count_nonzero((rows == other_rows) & (rows > 0)))
    return agreeing, float(times[both] @ other_times[places[both]]) / len(rows)
