"""A state's segments, and the intensity on the cells that they make."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from spp_core.models.fast.likelihood.steps import Steps, run_at, steps_of
from spp_core.models.fast.variant import Variant
from spp_core.models.states import PatchState
from spp_core.numerics.arrays import Array, Pairs
from spp_core.numerics.compiled import kernel

CELLS_A_PAIR = 12
"""So many cells of a table are filled in the time of one search among the steps."""
PATCHES_A_PAIR = 20


class Axis(NamedTuple):
    cuts: Array
    """The first position of each segment, and then the number of nodes."""
    segment: Array
    """By node."""
    activity: Array
    """By node; ones without degree correction."""

    @property
    def n_segments(self) -> int:
        return len(self.cuts) - 1

    def segment_activity(self) -> Array:
        return np.bincount(self.segment, self.activity)


@dataclass(frozen=True, eq=False)
class Layout:
    rows: Axis
    columns: Axis
    sides: Array
    """[patch, axis] -> first segment, and the one after the last."""
    rates: Array
    """[patch, channel], and the background last. Channel 0 is the whole rate, 1 + t is type t's."""
    steps: Steps
    """The runs along each row segment; of the whole symmetric matrix where it is folded."""
    tables: list[Array] = field(default_factory=list)
    """Once it is made, the intensity of every cell: quicker, for pairs as many as the cells."""

    @property
    def axes(self) -> list[Axis]:
        return [self.rows, self.columns]

    def _table(self) -> Array:
        run, steps = self.steps.runs()[1], self.steps
        lengths = steps.ends(self.columns.n_segments)[run] - steps.starts[run]
        return steps.x[0, run].repeat(lengths).reshape(self.rows.n_segments, -1)

    def means(self, pairs: Pairs, by_column: Array | None = None) -> Array:
        """Each pair's intensity, times its two activities, and any factor for its column node."""
        means, columns = np.empty(pairs.size), self.columns
        if by_column is not None:
            columns = columns._replace(activity=columns.activity * by_column)
        many = CELLS_A_PAIR * pairs.size > self.rows.n_segments * columns.n_segments
        if many and not self.tables:
            self.tables.append(self._table())
        table = self.tables[0] if self.tables else np.empty((0, 0))
        _fill_means(self.rows, columns, self.steps, table, pairs.rows, pairs.columns, means)
        return means

    def layer_means(self, pairs: Pairs, channels: Array) -> Array:
        """Like `means`, but of each pair's events on one channel."""
        means, shape = np.empty(pairs.size), (self.rows.n_segments, self.columns.n_segments)
        table = np.empty((0, 0), np.uint32)
        if CELLS_A_PAIR * pairs.size > shape[0] * shape[1]:
            run, steps = self.steps.runs()[1], self.steps
            lengths = steps.ends(shape[1])[run] - steps.starts[run]
            table = run.astype(np.uint32).repeat(lengths).reshape(shape)
        channels = channels.astype(np.uint8, copy=False)
        _fill_layer_means(self.rows, self.columns, self.steps, table, pairs, channels, means)
        return means

    def runs(self, pairs: Pairs) -> Array:
        return self.steps.at(self.rows.segment[pairs.rows], self.columns.segment[pairs.columns])


@lru_cache(maxsize=2)
def layout_of(state: PatchState, variant: Variant) -> Layout:
    """Cached: a sweep's last state is scored twice, and then starts the next sweep."""
    rows, columns, sides = cut_up(state, *boundaries(state, variant))
    rates = np.append(state.rates, state.background)[:, None] * shares_of(state)
    steps = steps_of(sides, rates, (rows.n_segments, columns.n_segments), variant.folded)
    return Layout(rows, columns, sides, rates, steps)


def predicting(state: PatchState, variant: Variant, pairs: Pairs | None = None) -> Layout:
    """With the activities' means: where a node has few links, a draw is mostly noise.

    If only a few `pairs` will be asked for, it is right for them alone, and quicker to make.
    """
    if pairs is not None and PATCHES_A_PAIR * pairs.size < state.n_patches:
        state = _near(state, pairs)
    layout = layout_of(state, variant)
    if state.row_expected is None:
        return layout
    rows = state.row_expected.astype(float)
    columns = rows if state.column_expected is None else state.column_expected.astype(float)
    axes = layout.rows._replace(activity=rows), layout.columns._replace(activity=columns)
    return replace(layout, rows=axes[0], columns=axes[1])


def _near(state: PatchState, pairs: Pairs) -> PatchState:
    """With only the patches that can cover these pairs, either way."""
    near, asked = np.ones(state.n_patches, bool), np.concatenate(pairs)
    for order, side in zip(
        (state.row_order, state.column_order), np.hsplit(state.boxes, 2), strict=True
    ):
        places = np.flatnonzero((np.bincount(asked, minlength=len(order)) > 0)[order])
        near &= np.less(*np.searchsorted(places, side.T))
    mixes = None if state.mixes is None else state.mixes[near]
    return replace(state, boxes=state.boxes[near], rates=state.rates[near], mixes=mixes)


def boundaries(state: PatchState, variant: Variant) -> tuple[Array, Array]:
    """For each axis, a flag at each position (the end included) where a segment begins."""
    rows, columns = (np.zeros(len(o) + 1, bool) for o in (state.row_order, state.column_order))
    if variant.shared:
        columns = rows
    rows[state.boxes[:, :2]] = columns[state.boxes[:, 2:]] = True
    rows[[0, -1]] = columns[[0, -1]] = True
    return rows, columns


def cut_up(state: PatchState, row_flags: Array, column_flags: Array) -> tuple[Axis, Axis, Array]:
    """The two axes, cut at these flags, and the patches' sides in their segments."""
    (cuts, segment), activities = _segments(row_flags, state.row_order), state.activities
    rows = Axis(cuts, segment, activities[0])
    if column_flags is not row_flags:
        cuts, segment = _segments(column_flags, state.column_order)
    columns = Axis(cuts, segment, activities[1])
    sides = np.empty((len(state.boxes), 2, 2), np.int64)
    sides[:, 0] = np.searchsorted(rows.cuts, state.boxes[:, :2])
    sides[:, 1] = np.searchsorted(columns.cuts, state.boxes[:, 2:])
    return rows, columns, sides


def shares_of(state: PatchState) -> Array:
    """Each patch's share of its rate on each channel; the background's last."""
    whole = np.ones((len(state.rates) + 1, 1))
    if state.mixes is None or state.background_mix is None:
        return whole
    mixes = np.vstack([state.mixes, state.background_mix])
    return np.hstack([whole, mixes])


def boxes_of(sides: Array, row_cuts: Array, column_cuts: Array) -> Array:
    return np.hstack([row_cuts[sides[:, 0]], column_cuts[sides[:, 1]]]).astype(np.int32)


def _segments(flags: Array, order: Array) -> tuple[Array, Array]:
    segment = np.empty(len(order), np.uint32)
    segment[order] = np.cumsum(flags[:-1]) - 1
    return np.flatnonzero(flags), segment


@kernel
def _fill_means(
    row_axis: Axis,
    column_axis: Axis,
    steps: Steps,
    table: Array,
    rows: Array,
    columns: Array,
    means: Array,
) -> None:
    x = steps.x[0]
    for pair in range(len(rows)):
        row, column = np.uint32(rows[pair]), np.uint32(columns[pair])
        facing, own = row_axis.segment[row], column_axis.segment[column]
        intensity = table[facing, own] if len(table) else x[run_at(steps, facing, own)]
        means[pair] = row_axis.activity[row] * column_axis.activity[column] * intensity


@kernel
def _fill_layer_means(
    row_axis: Axis,
    column_axis: Axis,
    steps: Steps,
    runs: Array,
    pairs: Pairs,
    channels: Array,
    means: Array,
) -> None:
    for pair in range(len(means)):
        row, column = np.uint32(pairs.rows[pair]), np.uint32(pairs.columns[pair])
        facing, own = row_axis.segment[row], column_axis.segment[column]
        run = np.uint64(runs[facing, own]) if len(runs) else run_at(steps, facing, own)
        x = steps.x[channels[pair], run]
        means[pair] = row_axis.activity[row] * column_axis.activity[column] * x
