"""How surely a node is in a patch that stands for no community, such as a bridge.

Chains settle in different orders, so their patches cannot be pooled by number. Instead the patch is
matched, in every stored state, to the patch with which it shares the most cells.
"""

import numpy as np

from spp_core.groups.membership import LEAST_PROBABILITY
from spp_core.models.interface import State
from spp_core.numerics.arrays import Array
from spp_core.posterior.boxes import side_lengths, side_sums, transposed
from spp_core.posterior.chains import Final
from spp_core.posterior.memo import once
from spp_core.posterior.patch_table import LEAST_LIKENESS, patch_table
from spp_core.posterior.shown import snapshot_at
from spp_core.results.grouping.seats import Seats


@once
def patch_seats(final: Final, patch: int) -> Seats:
    """A patch on the diagonal has one list: a node is in it as a row or as a column."""
    patches, states = patch_table(final, snapshot_at(final)), final.draws
    one_mode = final.data.kind != "bipartite"
    one_list = one_mode and patches.likeness[patch] >= LEAST_LIKENESS
    inside = [np.zeros(size, bool) for size in final.data.shape]
    for flags, nodes in zip(inside, patches.nodes(patch), strict=True):
        flags[nodes] = True
    chances = [np.zeros(size) for size in final.data.shape]
    for state in states:
        sides = _best_match(final, state, *inside)
        for votes, nodes in zip(
            chances, [np.union1d(*sides)] * 2 if one_list else sides, strict=True
        ):
            votes[nodes] += 1
    rows, columns = (votes / len(states) for votes in chances)
    in_rows, in_columns = rows >= LEAST_PROBABILITY, columns >= LEAST_PROBABILITY
    sent, received = final.data.axis_degrees
    parts = [("row", in_rows, rows, sent), ("column", in_columns, columns, received)]
    if one_mode:
        parts = [
            ("both", in_rows & in_columns, np.maximum(rows, columns), sent + received),
            ("row", in_rows & ~in_columns, rows, sent),
            ("column", in_columns & ~in_rows, columns, received),
        ]
    listed = [
        (np.flatnonzero(member), np.full(member.sum(), side), chance[member], degree[member])
        for side, member, chance, degree in parts
    ]
    nodes, sides_of, probability, degree = map(np.concatenate, zip(*listed, strict=True))
    return Seats.ranked(nodes, sides_of, probability, degree, np.zeros(len(nodes), bool))


def _best_match(final: Final, state: State, rows: Array, columns: Array) -> tuple[Array, Array]:
    boxes = state.boxes
    if final.mirrored:
        boxes = np.concatenate([boxes, transposed(boxes)])
    common = side_sums(state.row_order, boxes[:, :2], rows)
    common = common * side_sums(state.column_order, boxes[:, 2:], columns)
    either = rows.sum() * columns.sum() + np.multiply(*side_lengths(boxes)) - common
    top, bottom, left, right = boxes[np.argmax(common / either)] if common.any() else [0] * 4
    return state.row_order[top:bottom], state.column_order[left:right]
