"""Reversible-jump moves on a Mondrian tree, with the blocks' link probabilities integrated out.

The log prior of a tree is minus the sum, over its boxes, of half-perimeter × lifetime. A box lives
from its parent's cut to its own, or to the end of the budget if it is a leaf.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from spp_core.arrays import Array
from spp_core.baselines.blocks import accepts, log_beta
from spp_core.compiled import inlined, kernel

BUDGET = 3.0
LEAF, UNUSED = -1, -2
Box = tuple[int, int, int, int]


class Tree(NamedTuple):
    """Slot 0 is the unit square. The two halves of a cut box stand in slots 2n + 1 and 2n + 2."""

    axes: Array
    """The axis that a box is cut along, or `LEAF`, or `UNUSED`."""
    children: Array
    """The slot of the first half."""
    births: Array
    """The time of the parent's cut."""
    extents: Array
    """By slot and axis: from where to where."""

    @staticmethod
    def uncut() -> "Tree":
        return Tree(np.array([LEAF]), np.array([0]), np.array([0.0]), np.array([[[0.0, 1]] * 2]))

    def with_room_for(self, cuts: int) -> "Tree":
        spare = 2 * cuts + 1 - len(self.axes)
        axes, *rest = (np.concatenate([a, np.zeros((spare, *a.shape[1:]), a.dtype)]) for a in self)
        axes[len(self.axes) :] = UNUSED
        return Tree(axes, *rest)

    def trimmed(self) -> "Tree":
        end = np.flatnonzero(self.axes != UNUSED)[-1] + 1
        return Tree(*(array[:end].copy() for array in self))


class Canvas(NamedTuple):
    """The matrix, laid on the unit square."""

    places: tuple[Array, Array]
    """For each axis, the sorted coordinates of its nodes."""
    sums: Array
    """By row and column position: the links, and the hidden pairs, above and to the left."""
    shapes: Array


@kernel
def update_tree(tree: Tree, canvas: Canvas, tries: int, rng: Generator) -> None:
    """Slots are picked blindly, used or not, so that a cut and its removal are equally likely."""
    stack = np.empty(len(tree.axes), np.int64)
    for _ in range(tries):
        slot = int(rng.random() * len(tree.axes))
        if tree.axes[slot] == UNUSED:
            continue
        move, first, second, uniform = rng.random(), rng.random(), rng.random(), rng.random()
        if move < 0.5 and tree.axes[slot] == LEAF:
            _grow(tree, canvas, slot, first, second, uniform)
        elif move < 0.5:
            _prune(tree, canvas, slot, uniform)
        elif move < 0.75 and tree.axes[slot] != LEAF:
            _shift(tree, canvas, slot, (2 * first - 1) * 10 ** (-2.5 * second), uniform, stack)
        elif tree.axes[slot] != LEAF:
            _retime(tree, slot, first, uniform)


@kernel
def grow_greedily(tree: Tree, canvas: Canvas) -> None:
    """For warm-up: give each leaf its best cut, where that gains more than chance would."""
    for slot in np.flatnonzero(tree.axes == LEAF):
        axis, position = _best_cut(canvas.sums, canvas.shapes, _box(canvas, tree.extents[slot]))
        if axis != LEAF:
            place = (canvas.places[axis][position - 1] + canvas.places[axis][position]) / 2
            _cut(tree, slot, axis, place, tree.births[slot] + (BUDGET - tree.births[slot]) / 8)


@inlined
def count_extent(canvas: Canvas, extent: Array) -> tuple[int, int]:
    """Links and non-links."""
    return _count(canvas.sums, _box(canvas, extent))


@kernel
def _best_cut(sums: Array, shapes: Array, box: Box) -> tuple[int, int]:
    top, bottom, left, right = box
    links, non_links = _count(sums, box)
    best = log_beta(links + shapes[0], non_links + shapes[1]) + log_beta(shapes[0], shapes[1])
    best += math.log(2 + bottom - top + right - left)
    best_axis, best_position = LEAF, 0
    for axis, (first, end) in enumerate(((top, bottom), (left, right))):
        for position in range(first + 1, end):
            half = (top, position, left, right) if axis == 0 else (top, bottom, left, position)
            some, others = _count(sums, half)
            evidence = log_beta(some + shapes[0], others + shapes[1])
            evidence += log_beta(links - some + shapes[0], non_links - others + shapes[1])
            if evidence > best:
                best, best_axis, best_position = evidence, axis, position
    return best_axis, best_position


@inlined
def _box(canvas: Canvas, extent: Array) -> Box:
    rows, columns = canvas.places
    return (
        np.searchsorted(rows, extent[0, 0]),
        np.searchsorted(rows, extent[0, 1]),
        np.searchsorted(columns, extent[1, 0]),
        np.searchsorted(columns, extent[1, 1]),
    )


@inlined
def _count(sums: Array, box: Box) -> tuple[int, int]:
    top, bottom, left, right = box
    links = (
        sums[bottom, right, 0] - sums[top, right, 0] - sums[bottom, left, 0] + sums[top, left, 0]
    )
    hidden = (
        sums[bottom, right, 1] - sums[top, right, 1] - sums[bottom, left, 1] + sums[top, left, 1]
    )
    return links, (bottom - top) * (right - left) - links - hidden


@inlined
def _log_evidence(links: int, non_links: int, shapes: Array) -> float:
    return log_beta(links + shapes[0], non_links + shapes[1]) - log_beta(shapes[0], shapes[1])


@kernel
def _grow(tree: Tree, canvas: Canvas, slot: int, where: float, when: float, uniform: float) -> None:
    extent = tree.extents[slot]
    along, height = where * _half_perimeter(extent), extent[0, 1] - extent[0, 0]
    axis = int(along >= height)
    time = tree.births[slot] + when * (BUDGET - tree.births[slot])
    made = _cut(tree, slot, axis, extent[axis, 0] + along - axis * height, time)
    if made and not accepts(_log_odds_of_cut(tree, canvas, slot), uniform):
        _join(tree, slot)


@kernel
def _prune(tree: Tree, canvas: Canvas, slot: int, uniform: float) -> None:
    child = tree.children[slot]
    last_cut = tree.axes[child] == LEAF and tree.axes[child + 1] == LEAF
    if last_cut and accepts(-_log_odds_of_cut(tree, canvas, slot), uniform):
        _join(tree, slot)


@kernel
def _log_odds_of_cut(tree: Tree, canvas: Canvas, slot: int) -> float:
    """Of two leaves against one, over the density of a cut with uniform place and time."""
    child, extent = tree.children[slot], tree.extents[slot]
    uncut = _log_leaf(canvas, extent, tree.births[child])
    halves = _log_box(tree, canvas, child) + _log_box(tree, canvas, child + 1)
    return halves - uncut + math.log(_half_perimeter(extent) * (BUDGET - tree.births[slot]))


@kernel
def _shift(
    tree: Tree, canvas: Canvas, slot: int, step: float, uniform: float, stack: Array
) -> None:
    """Move a cut by a share of its box, and with it the sides of all boxes that touch it."""
    axis, child = tree.axes[slot], tree.children[slot]
    old = tree.extents[child, axis, 1]
    new = old + step * (tree.extents[slot, axis, 1] - tree.extents[slot, axis, 0])
    stack[0], stack[1], touching, seen = child, child + 1, 2, 0
    while seen < touching:
        box, seen = stack[seen], seen + 1
        low, high = tree.extents[box, axis, 0], tree.extents[box, axis, 1]
        if (high == old and new <= low) or (low == old and new >= high):
            return
        if tree.axes[box] != LEAF:
            for half in range(tree.children[box], tree.children[box] + 2):
                if tree.extents[half, axis, 0] == old or tree.extents[half, axis, 1] == old:
                    stack[touching], touching = half, touching + 1
    log_ratio = 0.0
    for box in stack[:touching]:
        log_ratio -= _log_box(tree, canvas, box)
        tree.extents[box, axis, int(tree.extents[box, axis, 1] == old)] = new
        log_ratio += _log_box(tree, canvas, box)
    if not accepts(log_ratio, uniform):
        for box in stack[:touching]:
            tree.extents[box, axis, int(tree.extents[box, axis, 1] == new)] = old


@kernel
def _retime(tree: Tree, slot: int, when: float, uniform: float) -> None:
    child, extent, axis = tree.children[slot], tree.extents[slot], tree.axes[slot]
    latest = min(_death(tree, child), _death(tree, child + 1))
    time = tree.births[slot] + when * (latest - tree.births[slot])
    length_of_cut = extent[1 - axis, 1] - extent[1 - axis, 0]
    if accepts(length_of_cut * (time - tree.births[child]), uniform):
        tree.births[child] = tree.births[child + 1] = time


@kernel
def _cut(tree: Tree, slot: int, axis: int, place: float, time: float) -> bool:
    """False if the tree is full."""
    for child in range(1, len(tree.axes), 2):
        if tree.axes[child] == UNUSED:
            tree.children[slot] = child
            tree.axes[child] = tree.axes[child + 1] = LEAF
            tree.births[child] = tree.births[child + 1] = time
            _halve(tree, slot, axis, place)
            return True
    return False


@kernel
def _halve(tree: Tree, slot: int, axis: int, place: float) -> None:
    child, extents, tree.axes[slot] = tree.children[slot], tree.extents, axis
    for along in range(2):
        for end in range(2):
            extents[child, along, end] = extents[child + 1, along, end] = extents[slot, along, end]
    extents[child, axis, 1] = extents[child + 1, axis, 0] = place


@kernel
def _join(tree: Tree, slot: int) -> None:
    child, tree.axes[slot] = tree.children[slot], LEAF
    tree.axes[child] = tree.axes[child + 1] = UNUSED


@kernel
def _log_box(tree: Tree, canvas: Canvas, slot: int) -> float:
    """One box's term of the log posterior."""
    if tree.axes[slot] == LEAF:
        return _log_leaf(canvas, tree.extents[slot], tree.births[slot])
    return -_half_perimeter(tree.extents[slot]) * (_death(tree, slot) - tree.births[slot])


@kernel
def _log_leaf(canvas: Canvas, extent: Array, birth: float) -> float:
    links, non_links = count_extent(canvas, extent)
    return _log_evidence(links, non_links, canvas.shapes) - _half_perimeter(extent) * (
        BUDGET - birth
    )


@kernel
def _death(tree: Tree, slot: int) -> float:
    return BUDGET if tree.axes[slot] == LEAF else tree.births[tree.children[slot]]


@kernel
def _half_perimeter(extent: Array) -> float:
    return extent[0, 1] - extent[0, 0] + extent[1, 1] - extent[1, 0]
