"""Reversible-jump moves on a Mondrian tree, with the blocks' link probabilities integrated out.

The log prior of a tree is minus the sum, over its boxes, of half-perimeter × lifetime. A box lives
from its parent's cut to its own, or to the end of the budget if it is a leaf.
"""

import math

import numpy as np
from numpy.random import Generator

from spp_core.models.baselines.canvas import (
    PlacedMatrix,
    best_cut,
    box_of,
    count_extent,
    log_evidence,
)
from spp_core.models.baselines.tree import (
    BUDGET,
    LEAF,
    UNUSED,
    Tree,
    add_cut,
    death,
    half_perimeter,
    join,
)
from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import kernel
from spp_core.numerics.draws import accept, below


@kernel
def update_tree(tree: Tree, canvas: PlacedMatrix, tries: int, rng: Generator) -> None:
    """Slots are picked blindly, used or not, so that a cut and its removal are equally likely."""
    stack = np.empty(len(tree.axes), np.int64)
    for _ in range(tries):
        slot = below(rng, len(tree.axes))
        if tree.axes[slot] == UNUSED:
            continue
        move = rng.random()
        if move < 0.5 and tree.axes[slot] == LEAF:
            _grow(tree, canvas, slot, rng)
        elif move < 0.5:
            _prune(tree, canvas, slot, rng)
        elif move < 0.75 and tree.axes[slot] != LEAF:
            _shift(tree, canvas, slot, rng, stack)
        elif tree.axes[slot] != LEAF:
            _retime(tree, slot, rng)


@kernel
def grow_greedily(tree: Tree, canvas: PlacedMatrix) -> None:
    """For warm-up: give each leaf its best cut."""
    for slot in np.flatnonzero(tree.axes == LEAF):
        axis, position = best_cut(canvas.sums, canvas.shapes, box_of(canvas, tree.extents[slot]))
        if axis != LEAF:
            place = (canvas.places[axis][position - 1] + canvas.places[axis][position]) / 2
            time = tree.births[slot] + (BUDGET - tree.births[slot]) / 8
            add_cut(tree, int(slot), axis, place, time)


@kernel
def _grow(tree: Tree, canvas: PlacedMatrix, slot: int, rng: Generator) -> None:
    extent = tree.extents[slot]
    along, height = rng.random() * half_perimeter(extent), extent[0, 1] - extent[0, 0]
    axis = int(along >= height)
    time = tree.births[slot] + rng.random() * (BUDGET - tree.births[slot])
    made = add_cut(tree, slot, axis, extent[axis, 0] + along - axis * height, time)
    if made and not accept(rng, _log_odds_of_cut(tree, canvas, slot)):
        join(tree, slot)


@kernel
def _prune(tree: Tree, canvas: PlacedMatrix, slot: int, rng: Generator) -> None:
    child = tree.children[slot]
    last_cut = tree.axes[child] == LEAF and tree.axes[child + 1] == LEAF
    if last_cut and accept(rng, -_log_odds_of_cut(tree, canvas, slot)):
        join(tree, slot)


@kernel
def _log_odds_of_cut(tree: Tree, canvas: PlacedMatrix, slot: int) -> float:
    """Of two leaves against one, over the density of a cut with uniform place and time."""
    child, extent = tree.children[slot], tree.extents[slot]
    uncut = _log_leaf(canvas, extent, tree.births[child])
    halves = _log_box(tree, canvas, child) + _log_box(tree, canvas, child + 1)
    return halves - uncut + math.log(half_perimeter(extent) * (BUDGET - tree.births[slot]))


@kernel
def _shift(tree: Tree, canvas: PlacedMatrix, slot: int, rng: Generator, stack: Array) -> None:
    """Move a cut by a share of its box, and with it the sides of all boxes that touch it."""
    axis, child = tree.axes[slot], tree.children[slot]
    old = tree.extents[child, axis, 1]
    step = (2 * rng.random() - 1) * 10 ** (-2.5 * rng.random())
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
    if not accept(rng, log_ratio):
        for box in stack[:touching]:
            tree.extents[box, axis, int(tree.extents[box, axis, 1] == new)] = old


@kernel
def _retime(tree: Tree, slot: int, rng: Generator) -> None:
    child, extent, axis = tree.children[slot], tree.extents[slot], tree.axes[slot]
    latest = min(death(tree, child), death(tree, child + 1))
    time = tree.births[slot] + rng.random() * (latest - tree.births[slot])
    length_of_cut = extent[1 - axis, 1] - extent[1 - axis, 0]
    if accept(rng, length_of_cut * (time - tree.births[child])):
        tree.births[child] = tree.births[child + 1] = time


@kernel
def _log_box(tree: Tree, canvas: PlacedMatrix, slot: int) -> float:
    """One box's term of the log posterior."""
    if tree.axes[slot] == LEAF:
        return _log_leaf(canvas, tree.extents[slot], tree.births[slot])
    return -half_perimeter(tree.extents[slot]) * (death(tree, slot) - tree.births[slot])


@kernel
def _log_leaf(canvas: PlacedMatrix, extent: Array, birth: float) -> float:
    links, non_links = count_extent(canvas, extent)
    return log_evidence(links, non_links, canvas.shapes) - half_perimeter(extent) * (BUDGET - birth)
