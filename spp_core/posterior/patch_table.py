"""The patches of one state, measured against the links."""

from dataclasses import dataclass, fields

import numpy as np

from spp_core.models.interface import State
from spp_core.numerics.arrays import Array
from spp_core.posterior.boxes import (
    Placed,
    cells_above_diagonal,
    common_nodes,
    side_lengths,
    side_sums,
)
from spp_core.posterior.chains import Final
from spp_core.posterior.memo import once
from spp_core.posterior.shown import shown_state

LEAST_LIKENESS = 1 / 3
"""The Jaccard index of two equal sets that share half of their nodes."""


@dataclass(frozen=True, eq=False)
class PatchTable:
    """Each array has one entry a patch."""

    state: State
    boxes: Array
    rates: Array
    links: Array
    pairs: Array
    expected: Array
    """The links that it would hold if only the nodes' degrees mattered."""
    explained: Array
    share: Array
    likeness: Array
    """The Jaccard index of its rows and its columns; 1 in a bipartite network."""

    def __len__(self) -> int:
        return len(self.rates)

    def take(self, order: Array) -> "PatchTable":
        return PatchTable(
            self.state, *(getattr(self, field.name)[order] for field in fields(self)[1:])
        )

    def nodes(self, index: int) -> tuple[Array, Array]:
        top, bottom, left, right = self.boxes[index]
        return self.state.row_order[top:bottom], self.state.column_order[left:right]


@once
def patch_table(final: Final, sweep: int) -> PatchTable:
    """By the links that they explain."""
    state, data, mirrored = shown_state(final, sweep), final.data, final.mirrored
    boxes = state.boxes.reshape(-1, 4)
    linked, masked = (
        Placed.of(state, pairs if mirrored else final.data.cells_of(pairs), mirrored)
        for pairs in (data.links, data.masked)
    )
    intensity = linked.under_boxes(boxes, state.rates) + state.background_rate
    per_rate = np.divide(1, intensity, out=np.zeros(len(intensity)), where=intensity > 0)
    explained = state.rates * linked.in_boxes(boxes, per_rate)

    heights, widths = side_lengths(boxes)
    bipartite = data.kind == "bipartite"
    common = np.zeros(len(boxes)) if bipartite else common_nodes(state)
    cells = cells_above_diagonal(boxes) if mirrored else heights * widths - common
    pairs = cells - masked.in_boxes(boxes)
    return PatchTable(
        state,
        boxes,
        state.rates,
        linked.in_boxes(boxes).astype(np.int64),
        pairs,
        expected=pairs * _density_by_degrees(final, state, boxes),
        explained=explained,
        share=explained / max(len(intensity), 1),
        likeness=bipartite + common / np.maximum(heights + widths - common, 1),
    ).take(np.argsort(-explained, kind="stable"))


def covering(final: Final, patches: PatchTable, row: int, column: int) -> Array:
    """The patches over the cell at these positions, highest rate first."""
    if final.mirrored:
        row, column = sorted((row, column))
    top, bottom, left, right = _edges(patches)
    over = np.flatnonzero((top <= row) & (row < bottom) & (left <= column) & (column < right))
    return np.asarray(over[np.argsort(-patches.rates[over], kind="stable")])


@once
def _edges(patches: PatchTable) -> Array:
    return np.ascontiguousarray(patches.boxes.T)


def _density_by_degrees(final: Final, state: State, boxes: Array) -> Array:
    density = np.full(len(boxes), final.data.density)
    axes = (state.row_order, state.column_order), np.hsplit(boxes, 2), final.data.axis_degrees
    for order, sides, degree in zip(*axes, strict=True):
        mean = side_sums(order, sides, degree) / np.maximum(sides[:, 1] - sides[:, 0], 1)
        density *= mean / max(degree.mean(), 1e-300)
    return density
