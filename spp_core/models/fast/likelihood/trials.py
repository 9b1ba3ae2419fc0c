"""Make the paper's link linear in the rates, so that patch moves need no list of empty cells.

Let a pair run trials, each with a Poisson(x) number of events. A trial without events ends it as a
non-link. One with events ends it as a link, or calls for another trial, by a fair coin. With
u = 1 - exp(-x), the pair is then a link with probability (u / 2) / (1 - u / 2) = tanh(x / 2).

The number of extra trials is geometric with chance u / 2, however the pair ends. So they are drawn
without looking at the data, and there are about as many of them as there are links.
"""

import numpy as np
from numpy.random import Generator

from spp_core.models.fast.likelihood.events import EventCounts, untyped
from spp_core.models.fast.likelihood.layout import layout_of
from spp_core.models.fast.variant import Variant
from spp_core.models.states import PatchState
from spp_core.numerics.arrays import Array, Pairs, joined
from spp_core.numerics.draws import positive_poisson


def with_trials(
    rng: Generator, state: PatchState, links: EventCounts, variant: Variant
) -> EventCounts:
    """The events of all trials on channel 0, and one entry for each extra trial on channel 1."""
    extra = _extra_trials(rng, state, variant)
    pairs = joined(Pairs(links.rows, links.columns), extra)
    events = untyped(pairs, positive_poisson(rng, layout_of(state, variant).means(pairs)))
    marks = EventCounts(*extra, np.ones(extra.size, np.int64), np.ones(extra.size, np.uint8))
    return EventCounts(*map(np.concatenate, zip(events, marks, strict=True)))


def _extra_trials(rng: Generator, state: PatchState, variant: Variant) -> Pairs:
    """A geometric count is a Poisson number of logarithmic ones, so few pairs need a draw."""
    layout = layout_of(state, variant)
    rows, columns, steps = layout.rows.cuts, layout.columns.cuts, layout.steps
    facing, run = steps.runs()
    top, left = rows[facing], columns[steps.starts[run]]
    height, width = rows[facing + 1] - top, columns[steps.ends(len(columns) - 1)[run]] - left
    chance = np.maximum(-np.expm1(-steps.x[0, run]) / 2, 1e-300)
    owner = np.repeat(np.arange(len(run)), rng.poisson(-np.log1p(-chance) * height * width))
    row, column = _uniform(rng, top[owner], height[owner]), _uniform(rng, left[owner], width[owner])
    exists = row < column if variant.folded else (row != column) | (not variant.shared)
    times = rng.logseries(chance[owner]) * exists
    return Pairs(state.row_order[row].repeat(times), state.column_order[column].repeat(times))


def _uniform(rng: Generator, first: Array, count: Array) -> Array:
    return np.asarray(first + (rng.random(len(first)) * count).astype(np.int64))
