"""The stored states that groups are found from, and their intensity as an operator."""

from typing import NamedTuple

import numpy as np

from spp_core.groups.partitions import indicator
from spp_core.models.interface import State
from spp_core.numerics.arrays import Array, positions
from spp_core.posterior.boxes import transposed
from spp_core.posterior.chains import Final

MOST_WITNESSES = 32
MOST_WEIGHTS = 40_000_000


def witnesses(final: Final) -> list[State]:
    """Chain by chain; only the latest state of each for a picture that will soon change."""
    if final.live:
        return [chain.state for chain in final.chains if chain.state]
    draws = final.draws
    count = min(len(draws), MOST_WITNESSES, max(4, MOST_WEIGHTS // max(final.data.links.size, 1)))
    return [draws[at] for at in np.linspace(0, len(draws) - 1, count).round().astype(int)]


def panels(final: Final) -> list[Array]:
    """Places among the witnesses: those of each chain, and two halves of a lone one."""
    count = len(witnesses(final))
    return np.array_split(np.arange(count), min(max(len(final.chains), 2), count))


class Intensity(NamedTuple):
    """A background and a sum of boxes, as a matrix that is never written out."""

    orders: tuple[Array, Array]
    boxes: Array
    heights: Array
    background: float

    @staticmethod
    def of(state: State, mirrored: bool, heights: Array, background: float) -> "Intensity":
        boxes = state.boxes
        if mirrored:
            # A box, its mirror image, and less the square on the diagonal that both of them cover.
            square = np.column_stack([boxes[:, 2], np.maximum(boxes[:, 1], boxes[:, 2])] * 2)
            boxes = np.vstack([boxes, transposed(boxes), square])
            heights = np.concatenate([heights, heights, -heights])
        return Intensity((state.row_order, state.column_order), boxes, heights, background)

    def transposed(self) -> "Intensity":
        return self._replace(orders=self.orders[::-1], boxes=transposed(self.boxes))

    def times(self, vectors: Array) -> Array:
        """[row node, vector] from [column node, vector], by running sums along the orders."""
        (rows, columns), (top, bottom, left, right) = self.orders, self.boxes.T
        sums = np.zeros((len(columns) + 1, vectors.shape[1]))
        np.cumsum(vectors[columns], axis=0, out=sums[1:])
        steps = self.heights[:, None] * (sums[right] - sums[left])
        at = indicator(np.append(top, bottom), len(rows) + 1).T
        changes = at @ np.vstack([steps, -steps])
        changes[0] += self.background * sums[-1]
        return np.asarray(changes.cumsum(axis=0)[positions(rows)])
