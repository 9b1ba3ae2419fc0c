"""Weigh the ways in which a table can be read, by what its columns hold.

Each reading gets points. The first two columns that could be ends start from none, so another
reading needs evidence: names that both ends share, or headings. A column that is constant, a
running number, a time, a measure or the other end's id costs points.
"""

import math
from collections.abc import Sequence
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from spp_core.reading import headings, words
from spp_core.reading.options import Layout
from spp_core.reading.tables import profiles
from spp_core.reading.tables.cell_lists import find_list
from spp_core.reading.tables.profiles import Profile, are_aliases, count_pairs, overlap, share_in

SHARED_NAMES = 7  # points for two ends that hold the same names
MATRIX = 9  # for a table that looks like a matrix: more than shared numbers alone can give
CLOSE = 1.0


class Weighed(NamedTuple):
    points: float
    layout: Layout
    columns: tuple[int, ...] = ()
    """The source, then the target or targets."""


def weigh(columns: list[Profile], may_be_matrix: bool = False) -> list[Weighed]:
    """The readings, best first. Of several that give one network under other names, the first."""
    filled = [column for column in columns if column.variety]
    scales = _Scales(filled if len(filled) > 1 else columns[:2])
    readings = [*scales.pairs(), *scales.rows_of_neighbours(), *scales.lists()]
    tags = {column.heading.upper(): column.place for column in filled}
    if "AU" in tags and "TI" in tags:  # authors and title, in Web of Science and bibliometrix
        tagged = tags["TI"], tags["AU"]
        return [Weighed(0, "together", tagged), Weighed(0, "lists", tagged)]
    if may_be_matrix:
        readings.append(Weighed(_matrix_points(columns, readings), "matrix"))
    return sorted(readings, key=lambda reading: -reading.points)


def _matrix_points(columns: list[Profile], others: list[Weighed]) -> float:
    """Two columns of a matrix often agree, if only in their zeros. The ends of links do not."""
    one, other = (columns[k] for k in max(others).columns[:2])
    is_long = len(one.table) >= max(8, 2 * len(columns))
    are_ends = max(one.doubt, other.doubt) <= 3 and (one.codes == other.codes).mean() < 0.01
    return MATRIX / 2 if is_long and are_ends else MATRIX


class _Scales:
    def __init__(self, columns: list[Profile]) -> None:
        self.columns = columns
        self.header = [column.heading for column in columns]
        self.most_variety = max(column.variety for column in columns)
        self.original = {
            c: next(o for o in columns if o is c or are_aliases(o, c)) for c in columns
        }
        """For each column, the first that is its id or its name."""
        self.in_step = {
            c: next(o for o in columns if o.variety == c.variety == count_pairs(o, c) or o is c)
            for c in columns
        }
        """The same, on less evidence: no name has to repeat."""
        self.owners = {
            c: {o for o in columns if o.variety > c.variety > 1 and profiles.determines(o, c)}
            for c in columns
        }
        """For each column, those whose names it describes, as a class does a pupil."""
        self.listed = {c: found for c in columns if (found := find_list(c, columns))}

    def pairs(self) -> list[Weighed]:
        """One link a row."""
        best: dict[tuple[Profile, Profile], tuple[Weighed, tuple[float, float]]] = {}
        for one, other in combinations(self.columns, 2):
            named, turned = headings.pairing(one.heading, other.heading, self.header)
            ends = (other.place, one.place) if turned else (one.place, other.place)
            reading = Weighed(self._points(one, other, named), "edges", ends)
            for own, parents in ((one, other), (other, one)):
                if (points := profiles.points_as_parents(own, parents)) and points > reading.points:
                    reading = Weighed(points, "edges", (own.place, parents.place))
            evidence = named, round(overlap(one, other), 1)
            # Ids and the names beside them give one network: keep the first, with the best points.
            firsts = self.in_step if evidence[1] else self.original
            key = firsts[one], firsts[other]
            first, first_evidence = best.setdefault(key, (reading, evidence))
            if reading.points > first.points:
                is_better = evidence[0] > first_evidence[0] or evidence[1] > first_evidence[1]
                kept = (reading, evidence) if is_better else best[key]
                best[key] = kept[0]._replace(points=reading.points), kept[1]
        return [reading for reading, _ in best.values()]

    def _points(self, one: Profile, other: Profile, named: float) -> float:
        passed_over = self._cost_of_passing(one, other)
        is_expected = passed_over < 0.2 or named >= headings.SURE
        numeric = [column.numbers is not None for column in (one, other)]
        shared = overlap(one, other)
        if not any(numeric):
            shared = min(1, 1.5 * shared)
        if one.is_running or other.is_running:  # it holds every small number
            shared *= shared
        if shared and not is_expected:
            shared *= profiles.beyond_chance(one, other)
        if self._is_category(one) or self._is_category(other):
            shared *= 0.4
        if all(numeric) and named < headings.SURE and not words.names_a_node(one.heading):
            named /= 3  # x1 and x2 are as often two measures
        rows, distinct = len(one.codes), count_pairs(one, other)
        loops = float((one.codes == other.codes).mean())
        is_matching = not shared and min(one.variety, other.variety) >= 0.95 * distinct
        own, others = self.owners[one], self.owners[other]
        describe_others = own - others - {other} and others - own - {one}
        against = [
            one.doubt + other.doubt + passed_over,
            -6 * (one.is_unix_times and other.is_unix_times and shared > 0.2),  # just long ids
            6 * (self.original[one] is self.original[other]),
            4 * is_matching * min(1, (rows - 1) / 5),
            5 * bool(describe_others),
            3 * (one in self.listed or other in self.listed),
            3 * (numeric == [False, True] and not shared and not is_expected),
            10 * max(0, loops - 0.5),
            min(1.5, 0.4 * math.log(rows / max(distinct, 1))),
        ]
        node_words = 0.75 * sum(words.names_a_node(column.heading) for column in (one, other))
        return SHARED_NAMES * shared + max(named, node_words) - sum(against)

    def rows_of_neighbours(self) -> list[Weighed]:
        """A node and those that it names, one to a column: a survey, or an adjacency list."""
        readings = []
        for source, first in permutations(self.columns, 2):
            series = headings.series(self.header, self.columns.index(first), source.heading)
            if series:
                run = [self.columns[k] for k in series]
            elif source.is_unique and first is self._first_with_names_of(source):
                run = self._run_of_names(source, first)
            else:
                continue
            if len(run) < 2 or source in run:
                continue
            if points := self._row_points(source, run, bool(series)):
                places = (source.place, *(column.place for column in run))
                readings.append(Weighed(points, "neighbours", places))
        return _best_for_each_target(readings)

    def _first_with_names_of(self, source: Profile) -> Profile | None:
        """Traits can stand between a name and its choices. Numbers must follow at once."""
        later = self.columns[self.columns.index(source) + 1 :]
        of_text = (column for column in later if column.numbers is None)
        sharing = (column for column in of_text if share_in(column.names, source.present) > 0.3)
        return next(sharing, later[0] if later else None)

    def _run_of_names(self, source: Profile, first: Profile) -> list[Profile]:
        run, known = [first], source.present | first.present
        for column in self.columns[self.columns.index(first) + 1 :]:
            is_tail = column.filled < (0.2 if first.heading else 0.7) * first.filled
            if (column.is_flag or share_in(column.names, known) < 0.3) and not is_tail:
                break
            run.append(column)
            known = known | column.present
        return run

    def _row_points(self, source: Profile, run: list[Profile], is_series: bool) -> float | None:
        cells = np.column_stack([column.codes for column in run])
        if is_series:
            cells[np.isin(cells, profiles.fillers(source, run))] = 0
        named, counts = cells[cells > 0], np.count_nonzero(cells, axis=1)
        if not len(named):
            return None
        columns_of = sum(column.present.astype(np.int8) for column in (source, *run))
        recurring = share_in(named, np.asarray(columns_of) > 1)
        answered = share_in(np.unique(named), source.present)
        shared = math.sqrt(answered * share_in(source.names, columns_of - source.present > 0))
        whole = np.sort(np.column_stack([source.codes, cells]), axis=1)
        twice = ((whole[:, 1:] == whole[:, :-1]) & (whole[:, 1:] > 0)).any(axis=1).mean()
        is_ragged = bool(np.ptp(counts) > 1)
        if run[0].numbers is not None:  # measures also stand side by side, but they repeat
            if twice > 0.1 or answered < 0.6 or not (is_series or is_ragged or len(run) > 3):
                return None
        elif twice > 0.3 or (not is_series and (recurring <= 0.6 or not answered)):
            return None
        is_choice = words.names_choices(run[0].heading)
        if is_series and (len(run) > 2 or is_choice):
            shared, form = max(shared, 0.8 * recurring), 5.0
        else:
            form = 2 if is_series or len(run) > 2 or not source.heading else 0.5
        doubt = 0 if source.is_running and answered else source.doubt
        points = SHARED_NAMES * min(1, shared * (1 if run[0].numbers is not None else 1.5))
        points += form + is_ragged + self._named(source, run[0])
        passed_over = self._cost_of_passing(source, run[0], but=run) / 2
        return points - (doubt + passed_over + 3 * (not source.is_unique))

    def lists(self) -> list[Weighed]:
        """A node, and those that it names in one cell."""
        readings = []
        for target, found in self.listed.items():
            for source in (column for column in self.columns if column not in self.listed):
                shared = found.overlap(source)
                points = SHARED_NAMES * min(1, 1.5 * shared) + 2 + found.recurring
                points += 2 * words.names_choices(target.heading)
                points += self._named(source, target)
                points -= source.doubt * (0.2 if source.is_running else 1)
                points -= self._cost_of_passing(source, target) / 2 + 3 * (not source.is_unique)
                readings.append(Weighed(points, "lists", (source.place, target.place)))
        return _best_for_each_target(readings)

    def _named(self, source: Profile, target: Profile) -> float:
        points, turned = headings.pairing(source.heading, target.heading)
        is_sure = points >= headings.SURE and not turned
        return points if is_sure else 0.75 * words.names_a_node(source.heading)

    def _cost_of_passing(self, *ends: Profile, but: Sequence[Profile] = ()) -> float:
        """People put the ends first, so it counts against a reading to pass over likely ones."""
        last = max(end.place for end in ends)
        costs = [
            max(0.02, 1 - column.doubt / 3) * (0.6 if self._is_category(column) else 1)
            for column in self.columns
            if column.place < last
            and column not in (*ends, *but)
            and self.original[column] is column
        ]
        return min(4, sum(costs) + max(costs, default=0))

    def _is_category(self, column: Profile) -> bool:
        return column.variety <= min(12, self.most_variety / 3, column.filled / 3)


def _best_for_each_target(readings: list[Weighed]) -> list[Weighed]:
    ranked = sorted(readings, key=lambda reading: -reading.points)
    return list({reading.columns[-1]: reading for reading in reversed(ranked)}.values())
