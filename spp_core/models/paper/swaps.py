"""Multiple-try Metropolis for the orders (Algorithm 3)."""

import numpy as np
from numpy.random import Generator

from spp_core.models.paper.likelihood import CellGrid, grid_of, log_chances
from spp_core.models.paper.matrix import LINK, Matrix
from spp_core.models.paper.prior import choose, log_total
from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import kernel
from spp_core.numerics.draws import accept, below

TRIES = 10


def update_orders(matrix: Matrix, boxes: Array, masses: Array, rng: Generator) -> int:
    """Offer a swap to every row, and then to every column. In place; returns the swaps made."""
    grid, swaps = grid_of(matrix, boxes, masses), 0
    for axis, order in enumerate(matrix.orders):
        swaps += swap(order, grid.segments[axis], node_scores(matrix, grid, axis), TRIES, rng)
        matrix.positions[axis][order] = np.arange(len(order))
    return swaps


def node_scores(matrix: Matrix, grid: CellGrid, axis: int) -> Array:
    """`[i, a]`: the log-likelihood of node i's line if it stood in segment a."""
    links, non_links = _line_counts(matrix, grid, axis)
    link, non_link = _log_chance_tables(grid.intensity)
    if axis == 0:
        link, non_link = link.T, non_link.T
    return np.asarray(links @ link + non_links @ non_link)


@kernel
def swap(order: Array, segments: Array, scores: Array, tries: int, rng: Generator) -> int:
    size, swaps = len(order), 0
    partners, forward, back = np.empty(tries, np.int64), np.empty(tries), np.empty(tries)
    for here in range(size):
        for z in range(tries):
            partners[z] = below(rng, size)
            forward[z] = _swap_gain(order, segments, scores, here, partners[z])
        chosen = choose(forward, rng)
        there = partners[chosen]
        order[here], order[there] = order[there], order[here]
        for z in range(tries - 1):
            back[z] = _swap_gain(order, segments, scores, here, below(rng, size))
        back[tries - 1] = -forward[chosen]
        # The weights back are relative to the proposed state, and those forward to the current
        # one. The chosen weight, which the printed ratio lacks, puts them on one scale.
        if not accept(rng, log_total(forward) - log_total(back) - forward[chosen]):
            order[here], order[there] = order[there], order[here]
        elif here != there:
            swaps += 1
    return swaps


@kernel
def _swap_gain(order: Array, segments: Array, scores: Array, here: int, there: int) -> float:
    i, j, a, b = order[here], order[there], segments[here], segments[there]
    return (scores[i, b] - scores[i, a]) + (scores[j, a] - scores[j, b])


@kernel
def _line_counts(matrix: Matrix, grid: CellGrid, axis: int) -> tuple[Array, Array]:
    """Each node's links and non-links in each segment of the other axis."""
    lines, cuts = matrix.lines[axis], grid.cuts[1 - axis]
    positions, segments = matrix.positions[1 - axis], grid.segments[1 - axis]
    links = np.zeros((len(lines.starts) - 1, len(cuts) - 1))
    non_links = np.empty_like(links)
    for node in range(len(links)):
        for b in range(len(cuts) - 1):
            non_links[node, b] = cuts[b + 1] - cuts[b]
        for entry in range(lines.starts[node], lines.starts[node + 1]):
            b = segments[positions[lines.others[entry]]]
            links[node, b] += lines.marks[entry] == LINK
            non_links[node, b] -= 1
    return links, non_links


@kernel
def _log_chance_tables(intensity: Array) -> tuple[Array, Array]:
    link, non_link = np.empty_like(intensity), np.empty_like(intensity)
    for cell in np.ndindex(intensity.shape):
        link[cell], non_link[cell] = log_chances(float(intensity[cell]))
    return link, non_link
