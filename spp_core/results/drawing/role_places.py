"""Where the roles stand in their diagram: in two columns, in stages, or on a grid.

Places are complex, in points, with y downwards. Each role has a slot of its own, which holds its
shape and its label, so no two labels can overlap. `ties` is [role, role], with the links of the
ties that are drawn.
"""

from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from spp_core.numerics.arrays import Array

CORNER, FRAME = 30 + 96j, 900 + 400j
"""The part of the slide that the roles fill: its top left, and its width and height."""
MOST_IN_A_COLUMN, MOST_ON_A_GRID = 14, 24
_MOST_STAGES, _MOST_IN_A_STAGE = 8, 4
_MOST_BACKWARDS = 0.1
"""Of the links between roles: with more against the flow, the roles are not stages."""
_LARGEST_RADIUS, _STARTS = 44, 4


class Seating(NamedTuple):
    centres: Array
    outwards: Array
    """Towards each role's label: -1 to the left, 1 to the right, 1j below, -1j above."""
    radius: float
    """The most that a shape can have."""
    label_width: float
    label_lines: int
    """For the name."""


def two_columns(ties: Array, on_right: Array) -> Seating:
    slots = _in_columns(on_right.astype(int), FRAME.real * np.array([0.33, 0.67]), FRAME.imag)
    height = FRAME.imag / np.bincount(on_right).max()
    radius = min(_LARGEST_RADIUS, 0.45 * height)
    centres, room = _untangled(slots, ties, on_right, 0), 0.33 * FRAME.real - radius - 10
    return Seating(centres, np.where(on_right, 1, -1), radius, room, 1 + (height > 55))


def stages(ties: Array) -> Seating | None:
    """Nearly all ties run from left to right. None if they cannot, or if there is no room."""
    import networkx as nx  # slow to import

    flow, between = nx.DiGraph(), ties * (1 - np.eye(len(ties)))
    flow.add_nodes_from(range(len(ties)))
    backwards = 0.0
    for source, target in sorted(np.argwhere(between).tolist(), key=lambda at: -ties[*at]):
        if nx.has_path(flow, target, source):
            backwards += ties[source, target]
        else:
            flow.add_edge(source, target)
    stage = np.zeros(len(ties), int)
    for number, roles in enumerate(nx.topological_generations(flow)):
        stage[roles] = number
    counts = np.bincount(stage)
    too_many = len(counts) > _MOST_STAGES or counts.max() > _MOST_IN_A_STAGE
    if too_many or backwards >= _MOST_BACKWARDS * between.sum():
        return None
    cell = FRAME.real / len(counts) + 1j * FRAME.imag / counts.max()
    slots = _in_columns(stage, cell.real * (np.arange(len(counts)) + 0.5), FRAME.imag)
    return _labelled_below(slots, ties, stage, cell)


def grid(ties: Array) -> Seating:
    """Every other row is shifted by half a slot, so that few ties run through a label."""
    n_rows = int(np.searchsorted([2, 6, 13], len(ties))) + 1
    n_columns = -(-(len(ties) + n_rows // 2 + len(ties) // 7) // n_rows)
    cell = FRAME.real / n_columns + 1j * FRAME.imag / n_rows
    slots = [
        cell.real * (column + 0.5 + row % 2 / 2) + 1j * cell.imag * (row + 0.5)
        for row in range(n_rows)
        for column in range(n_columns - row % 2)
    ]
    places = _labelled_below(np.array(slots), ties, np.zeros(len(slots)), cell)
    on_top = places.centres.imag < CORNER.imag + cell.imag * (n_rows > 1)
    centres = places.centres + 12j * places.label_lines * on_top
    return places._replace(centres=centres, outwards=np.where(on_top, -1j, 1j))


def _labelled_below(slots: Array, ties: Array, kinds: Array, cell: complex) -> Seating:
    lines = 1 + (cell.imag > 125)
    radius = min(_LARGEST_RADIUS, cell.real / 4, (cell.imag - 22 - 14 * lines) / 2.7)
    centres = _untangled(slots - 6j * lines, ties, kinds, radius + 20)
    centres += CORNER.real + (FRAME.real - centres.real.min() - centres.real.max()) / 2
    return Seating(centres, np.full(len(ties), 1j), radius, cell.real - 12, lines)


def _in_columns(column: Array, lefts: Array, height: float) -> Array:
    """Each column's roles, evenly spread down it."""
    turn = np.tril(column[:, None] == column, -1).sum(axis=1)
    return np.asarray(lefts[column] + 1j * height * (turn + 0.5) / np.bincount(column)[column])


def _untangled(slots: Array, ties: Array, kinds: Array, berth: float) -> Array:
    """Roles swap slots of one kind while that helps. The best of a few starts.

    A tie should be short, cross no other, pass other roles by `berth`, and point to the right.
    """
    (sources, targets), rng = ties.nonzero(), np.random.default_rng(0)
    weights = 0.5 + ties[sources, targets] / ties.max(initial=1)
    steps = slots - slots[:, None]
    # [a, b, c]: slot c, on a ruler that runs from 0 at slot a to 1 at slot b
    seen = steps[:, None] / np.where(steps == 0, np.inf, steps)[..., None]
    aside = seen.imag * abs(steps)[..., None]
    passed = (abs(seen.real - 0.5) < 0.49) & (abs(aside) < berth)
    parted = aside[..., None] * aside[:, :, None] < -1
    crossing = parted & parted.transpose(2, 3, 0, 1)
    lengths = abs(steps) - 0.2 * steps.real
    swaps = [[a, b] for a, b in combinations(range(len(slots)), 2) if kinds[a] == kinds[b]]

    def cost(slot: Array) -> float:
        a, b = slot[sources], slot[targets]
        own = lengths[a, b] + 200 * passed[a, b][:, slot[: len(ties)]].sum(axis=1)
        return float(weights @ own + 30 * crossing[a[:, None], b[:, None], a, b].sum())

    def settled(slot: Array) -> Array:
        least, before = cost(slot), np.inf
        while least < before:
            before = least
            for swap in swaps:
                slot[swap] = slot[swap[::-1]]
                if (now := cost(slot)) < least - 1e-6:
                    least = now
                else:
                    slot[swap] = slot[swap[::-1]]
        return slot

    starts = [np.arange(len(slots)) for _ in range(_STARTS)]
    for start, kind in product(starts[1:], np.unique(kinds)):
        start[kinds == kind] = rng.permutation(start[kinds == kind])
    return np.asarray(CORNER + slots[min(map(settled, starts), key=cost)[: len(ties)]])
