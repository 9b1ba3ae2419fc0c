"""Put like segments side by side, and clear the patches. For warm-up only.

No move carries a run of segments across the matrix, so a group that the first order has torn apart
would stay in pieces. The fit so far tells, with little noise, which segments are alike; the
shortest path through them needs the fewest patch boundaries.
"""

from dataclasses import replace

import numpy as np
from scipy.spatial.distance import pdist, squareform

from spp_core.models.fast.likelihood.layout import Axis, Layout
from spp_core.models.fast.variant import Variant
from spp_core.models.states import PatchState
from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import inner, kernel

LONGEST_CARRIED_RUN = 8
LEAST_SAVING = 1e-6


def reordered(state: PatchState, layout: Layout, variant: Variant) -> PatchState:
    shape = layout.rows.n_segments, layout.columns.n_segments
    x = layout.steps.x[:, layout.steps.at(*np.indices(shape).reshape(2, -1))].reshape(-1, *shape)
    rows, columns = _profiles(x, layout.columns), _profiles(x.mT, layout.rows)
    if variant.shared:
        both = rows if variant.folded else np.hstack([rows, columns])
        row_order = column_order = _order(both, layout.rows, state.row_order)
    else:
        row_order = _order(rows, layout.rows, state.row_order)
        column_order = _order(columns, layout.columns, state.column_order)
    return replace(
        state,
        row_order=row_order,
        column_order=column_order,
        boxes=state.boxes[:0],
        rates=state.rates[:0],
        n_patches=0,
        mixes=None if state.mixes is None else state.mixes[:0],
    )


def _profiles(x: Array, facing: Axis) -> Array:
    """Logarithms, so that a faint patch counts about as much as a dense one."""
    channels = x[1:] if len(x) > 1 else x
    return np.hstack([*np.log(channels) * np.sqrt(facing.segment_activity())])


def _order(profiles: Array, axis: Axis, order: Array) -> Array:
    # The tour starts and ends at the bare background.
    stops = np.vstack([profiles, profiles.min(axis=0)])
    distances = squareform(pdist(stops))
    place = np.argsort(shortest_path(distances))
    return order[np.argsort(place[axis.segment[order]], kind="stable")]


@kernel
def shortest_path(distances: Array) -> Array:
    """Through all stops but the last, where it starts and ends.

    From the present order, reverse or carry runs while that shortens the tour.
    """
    size = len(distances) - 1
    tour = np.empty(size + 2, np.int64)
    for at in range(size + 2):
        tour[at] = (at + size) % (size + 1)
    improved = True
    while improved:
        improved = False
        for first in range(1, size + 1):
            improved |= _reverse_a_run(distances, tour, first)
            for last in range(first, min(first + LONGEST_CARRIED_RUN, size + 1)):
                improved |= _carry_run(distances, tour, first, last)
    return tour[1:-1]


@inner
def _reverse_a_run(distances: Array, tour: Array, first: int) -> bool:
    before, head = distances[tour[first - 1]], distances[tour[first]]
    for last in range(first + 1, len(tour) - 1):
        now = before[tour[first]] + distances[tour[last], tour[last + 1]]
        if now - before[tour[last]] - head[tour[last + 1]] > LEAST_SAVING:
            _reverse(tour, first, last)
            return True
    return False


@inner
def _carry_run(distances: Array, tour: Array, first: int, last: int) -> bool:
    head, tail = distances[tour[first]], distances[tour[last]]
    before, after = tour[first - 1], tour[last + 1]
    saving = head[before] + tail[after] - distances[before, after]
    for gap in range(len(tour) - 1):
        left, right = tour[gap], tour[gap + 1]
        forward, backward = head[left] + tail[right], tail[left] + head[right]
        cost = min(forward, backward) - distances[left, right]
        if saving - cost > LEAST_SAVING and not first - 1 <= gap <= last:
            if forward < backward:
                _reverse(tour, first, last)
            passed = (last + 1, gap) if gap > last else (gap + 1, first - 1)
            _reverse(tour, *passed)
            _reverse(tour, min(first, gap + 1), max(last, gap))
            return True
    return False


@inner
def _reverse(tour: Array, first: int, last: int) -> None:
    while first < last:
        tour[first], tour[last] = tour[last], tour[first]
        first, last = first + 1, last - 1
