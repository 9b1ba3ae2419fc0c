"""The intensity as a step function: for each facing segment, its runs along the other axis.

A facing segment has about two runs for each patch that covers it. So the whole takes room for
segments times overlap, where a table of all cells would take segments squared.
"""

from typing import NamedTuple

import numpy as np

from spp_core.numerics.arrays import Array, spans
from spp_core.numerics.compiled import inner, kernel


class Steps(NamedTuple):
    first: Array
    """For each facing segment: its first run. Unused places may follow its last."""
    end: Array
    """For each facing segment: the place after its last run."""
    starts: Array
    """For each run: the segment at which it starts."""
    x: Array
    """[channel, run]"""

    def runs(self) -> tuple[Array, Array]:
        """Each run's facing segment, and its place."""
        return spans(self.first, self.end - self.first)

    def ends(self, n_segments: int) -> Array:
        """For each run: the segment after it."""
        ends = np.append(self.starts[1:], 0).astype(np.int64)
        ends[self.end - 1] = n_segments
        return ends

    def at(self, facing: Array, own: Array) -> Array:
        """The run that holds each of these cells."""
        found = np.empty(len(own), np.int64)
        _find_runs(self, facing.astype(np.uint32, copy=False), own.astype(np.uint32), found)
        return found


def steps_of(sides: Array, rates: Array, shape: tuple[int, int], folded: bool) -> Steps:
    """`sides` is [patch, facing or own, start or end]; `rates` ends with the background's."""
    strips, patches = sides.reshape(-1, 4), np.arange(len(sides))
    if folded:
        strips, patches = _unfolded(strips), np.tile(patches, 3)
    # An edge is where a strip begins or ends: its cut, its facing segments, and its patch.
    edges = np.column_stack([strips[:, 2:].ravel(), strips[:, :2].repeat(2, 0), patches.repeat(2)])
    signs = np.tile([1.0, -1.0], len(strips))
    ranked = np.argsort(edges[:, 0], kind="stable")[: np.count_nonzero(edges[:, 0] < shape[1])]
    edges, signs = edges[ranked], signs[ranked]
    room = 1 + coverage(edges[:, 1], edges[:, 2], shape[0])
    first = room.cumsum() - room
    x = np.repeat(rates[-1][:, None], room.sum(), axis=1)
    steps = Steps(first, first + 1, np.zeros(x.shape[1], np.uint32), x)
    _lay_edges(steps, edges, signs, rates)
    np.maximum(x, rates[-1][:, None], out=x)  # a patch that ends is subtracted, with rounding
    return steps


def coverage(starts: Array, ends: Array, size: int, weights: Array | None = None) -> Array:
    """For each place: how many of these intervals hold it, or their summed weights."""
    changes = np.bincount(starts, weights, size + 1) - np.bincount(ends, weights, size + 1)
    return changes[:-1].cumsum()


@inner
def run_at(steps: Steps, facing: int, own: int) -> int:
    """A binary search, without branches."""
    run = np.uint64(steps.first[facing])
    count = np.uint64(steps.end[facing]) - run
    while count > np.uint64(1):
        half = count >> np.uint64(1)
        run += half * np.uint64(steps.starts[run + half] <= own)
        count -= half
    return run  # type: ignore[return-value]


def _unfolded(boxes: Array) -> Array:
    """A folded box and its mirror image, as three strips that do not overlap."""
    top, bottom, left, right = boxes.T
    low, high = np.minimum(bottom, left), np.maximum(bottom, left)
    strips = (top, low, left, right), (left, high, top, right), (high, right, top, bottom)
    return np.hstack(strips).T


@kernel
def _lay_edges(steps: Steps, edges: Array, signs: Array, rates: Array) -> None:
    for edge in range(len(edges)):
        cut, patch = edges[edge, 0], edges[edge, 3]
        for facing in range(np.uint64(edges[edge, 1]), np.uint64(edges[edge, 2])):
            last = np.uint64(steps.end[facing] - 1)
            run = last + np.uint64(steps.starts[last] != cut)
            steps.starts[run], steps.end[facing] = cut, run + np.uint64(1)
            for channel in range(len(steps.x)):
                steps.x[channel, run] = steps.x[channel, last] + signs[edge] * rates[patch, channel]


@kernel
def _find_runs(steps: Steps, facing: Array, own: Array, found: Array) -> None:
    for cell in range(len(found)):
        found[cell] = run_at(steps, facing[cell], own[cell])
