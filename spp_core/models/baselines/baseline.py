"""What the baselines share: the data that they see, and predictions from their boxes."""

from abc import ABC, abstractmethod
from functools import lru_cache
from typing import Generic

import numpy as np

from spp_core.data.masked import Data
from spp_core.models.baselines.observed import Observed
from spp_core.models.interface import Own, State
from spp_core.numerics.arrays import Array, Pairs, positions
from spp_core.numerics.compiled import kernel
from spp_core.settings import Settings


class Baseline(ABC, Generic[Own]):
    """A model of the full matrix. An undirected pair scores the mean of its two cells."""

    def __init__(self, data: Data, settings: Settings) -> None:
        self.observed = Observed(data)

    def score(self, state: Own, pairs: Pairs) -> Array:
        scores = self.score_cells(state, pairs)
        if self.observed.symmetric:
            return (scores + self.score_cells(state, pairs.mirrored())) / 2
        return scores

    @abstractmethod
    def score_cells(self, state: Own, cells: Pairs) -> Array: ...


class BoxedBaseline(Baseline[State]):
    """A baseline whose boxes do not overlap, and whose rates are its predictions."""

    def score_cells(self, state: State, cells: Pairs) -> Array:
        return _look_up(*_grid(state), cells)

    def log_likelihood(self, state: State) -> float:
        row_segments, column_segments, rates = _grid(state)
        links, non_links = self.observed.count_blocks(row_segments, column_segments)
        return float((links * np.log(rates) + non_links * np.log1p(-rates)).sum())


def grid_boxes(row_groups: Array, column_groups: Array) -> Array:
    """The boxes of a grid, row by row, once each axis is sorted by group."""
    rows, columns = _intervals(row_groups), _intervals(column_groups)
    boxes = np.hstack([rows.repeat(len(columns), axis=0), np.tile(columns, (len(rows), 1))])
    return boxes.astype(np.int32)


def sorted_by(groups: Array, order: Array) -> Array:
    """The order, sorted by group; within a group the nodes stay as they were."""
    return order[np.argsort(groups[order], kind="stable")].astype(np.int32)


def pattern_groups(members: Array) -> Array:
    """Number the distinct rows of a boolean table along a Gray code.

    Sorted by these numbers, the members of the first columns fall into few runs.
    """
    digits = np.logical_xor.accumulate(members, axis=1)
    codes = digits @ 2.0 ** -np.arange(members.shape[1])
    return np.unique(-codes, return_inverse=True)[1]


def _intervals(groups: Array) -> Array:
    ends = np.cumsum(np.bincount(groups))
    return np.column_stack([np.append(0, ends[:-1]), ends])


@lru_cache(maxsize=1)
def _grid(state: State) -> tuple[Array, Array, Array]:
    """Each row's and each column's segment, and the rate where two segments cross."""
    segments, spans = [], []
    for order, sides in zip(
        (state.row_order, state.column_order), np.hsplit(state.boxes, 2), strict=True
    ):
        is_edge = np.zeros(len(order) + 1, dtype=bool)
        is_edge[sides] = is_edge[[0, -1]] = True
        segment_at = np.cumsum(is_edge) - 1
        segments.append(segment_at[positions(order)])
        spans.append(segment_at[sides])
    rates = np.full((segments[0].max() + 1, segments[1].max() + 1), state.background_rate)
    _paint(rates, np.hstack(spans), state.rates)
    return segments[0], segments[1], rates


@kernel
def _paint(table: Array, boxes: Array, rates: Array) -> None:
    for box in range(len(boxes)):
        table[boxes[box, 0] : boxes[box, 1], boxes[box, 2] : boxes[box, 3]] = rates[box]


@kernel
def _look_up(row_segments: Array, column_segments: Array, rates: Array, cells: Pairs) -> Array:
    scores = np.empty(len(cells.rows))
    for cell in range(len(scores)):
        scores[cell] = rates[row_segments[cells.rows[cell]], column_segments[cells.columns[cell]]]
    return scores
