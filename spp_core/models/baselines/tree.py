"""A Mondrian tree: the unit square, cut recursively until a budget of time has run out."""

from typing import NamedTuple

import numpy as np

from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import kernel

BUDGET = 3.0
LEAF, UNUSED = -1, -2


class Tree(NamedTuple):
    """Slot 0 is the unit square. The two halves of a cut box stand in neighbouring slots."""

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


@kernel
def add_cut(tree: Tree, slot: int, axis: int, place: float, time: float) -> bool:
    """False if the tree is full."""
    for child in range(1, len(tree.axes), 2):
        if tree.axes[child] == UNUSED:
            tree.children[slot] = child
            tree.axes[child] = tree.axes[child + 1] = LEAF
            tree.births[child] = tree.births[child + 1] = time
            halve(tree, slot, axis, place)
            return True
    return False


@kernel
def halve(tree: Tree, slot: int, axis: int, place: float) -> None:
    child, extents, tree.axes[slot] = tree.children[slot], tree.extents, axis
    for along in range(2):
        for end in range(2):
            extents[child, along, end] = extents[child + 1, along, end] = extents[slot, along, end]
    extents[child, axis, 1] = extents[child + 1, axis, 0] = place


@kernel
def join(tree: Tree, slot: int) -> None:
    child, tree.axes[slot] = tree.children[slot], LEAF
    tree.axes[child] = tree.axes[child + 1] = UNUSED


@kernel
def death(tree: Tree, slot: int) -> float:
    return BUDGET if tree.axes[slot] == LEAF else tree.births[tree.children[slot]]


@kernel
def half_perimeter(extent: Array) -> float:
    return extent[0, 1] - extent[0, 0] + extent[1, 1] - extent[1, 0]
