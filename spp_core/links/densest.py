"""The cells where one state's intensity is highest, found along its runs."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spp_core.models.fast.likelihood.layout import predicting
from spp_core.models.fast.likelihood.steps import Steps
from spp_core.models.fast.variant import Variant
from spp_core.models.interface import State
from spp_core.models.states import PatchState
from spp_core.numerics.arrays import Array, Pairs
from spp_core.numerics.compiled import kernel
from spp_core.posterior.chains import Final

_CELLS_AT_ONCE = 100_000


class _Columns(NamedTuple):
    """By position."""

    activity: Array
    busiest: Array
    """Positions, by falling activity."""
    starts: Array
    """For each run: its first position."""
    ends: Array


def densest_cells(
    final: Final, state: State, count: int, wanted: Callable[[Pairs], Array]
) -> Pairs:
    """The best `count` of those that are `wanted`.

    The busiest rows go first, so the bar soon stands so high that most runs are passed over.
    """
    assert isinstance(state, PatchState)
    layout = predicting(state, Variant.of(final.data, final.settings))
    activity, cuts = layout.columns.activity[state.column_order], layout.columns.cuts
    starts, ends = cuts[layout.steps.starts], cuts[layout.steps.ends(len(cuts) - 1)]
    columns = _Columns(activity, np.argsort(-activity), starts, ends)
    rows = np.argsort(-layout.rows.activity, kind="stable")
    segments, activities = layout.rows.segment[rows], layout.rows.activity[rows]

    found = np.empty((3, _CELLS_AT_ONCE + len(activity)))
    best, means, bar, done = Pairs.of(), np.empty(0), 0.0, 0
    while done < len(rows):
        done, size = _cells_above(layout.steps, segments, activities, columns, bar, done, found)
        places = found[:2, :size].astype(np.int64)
        cells = Pairs.of(rows[places[0]], state.column_order[places[1]])
        kept = wanted(cells)
        means = np.append(means, found[2, :size][kept])
        highest = top(means, count)
        best, means = Pairs(*np.hstack([best, cells.take(kept)])).take(highest), means[highest]
        bar = means[-1] if len(means) == count else bar
    return best


def top(scores: Array, count: int) -> Array:
    """Places of the highest scores, highest first; of equal ones, the earliest."""
    least = np.partition(scores, -count)[-count] if 0 < count < len(scores) else -np.inf
    high = np.flatnonzero(scores >= least)
    return high[np.argsort(-scores[high], kind="stable")[:count]]


@kernel
def _cells_above(
    steps: Steps,
    segments: Array,
    activities: Array,
    columns: _Columns,
    bar: float,
    row: int,
    found: Array,
) -> tuple[int, int]:
    """Fills `found` with row, position and mean while a row fits. Returns the next row and size."""
    activity, busiest, size = columns.activity, columns.busiest, 0
    while row < len(segments) and size + len(activity) <= found.shape[1]:
        for run in range(steps.first[segments[row]], steps.end[segments[row]]):
            rate = activities[row] * steps.x[0, run]
            start, end = columns.starts[run], columns.ends[run]
            # Go through the run, or through all columns that are busy enough, whichever are fewer.
            whole = rate * activity[busiest[end - start - 1]] > bar
            for at in range(end - start):
                place = start + at if whole else busiest[at]
                mean = rate * activity[place]
                if mean > bar and start <= place < end:
                    found[0, size], found[1, size], found[2, size] = row, place, mean
                    size += 1
                elif mean <= bar and not whole:
                    break
        row += 1
    return row, size
