"""One draw of the process: boxes, each with the time at which it arrived."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from spp_core.errors import InputError
from spp_core.numerics.arrays import Array, Kind
from spp_core.prior import links


@dataclass(frozen=True, eq=False)
class PriorDraw:
    """Patches in order of time. `starts` (from 0) and `lengths` have a column a dimension."""

    shape: tuple[int, ...]
    starts: Array
    lengths: Array
    times: Array
    gamma: float = 1.0

    def __len__(self) -> int:
        return len(self.times)

    @property
    def costs(self) -> Array:
        """m: the gaps between the times."""
        return np.diff(self.times, prepend=0.0)

    @property
    def volumes(self) -> Array:
        """S: the cells of each patch, as floats, since they can outgrow any integer."""
        return np.asarray(self.lengths.prod(axis=1, dtype=float))

    @property
    def rates(self) -> Array:
        """w = m / (γ S)."""
        return np.asarray(self.costs / self.gamma / self.volumes)

    def restrict(self, start: Sequence[int], shape: Sequence[int]) -> "PriorDraw":
        """The draw on a window, which has the law of a direct draw there.

        Boxes are clipped and keep their times, so costs and rates change.
        """
        fits = len(start) == len(shape) == len(self.shape) and all(
            0 <= first < first + side <= whole
            for first, side, whole in zip(start, shape, self.shape, strict=True)
        )
        if not fits:
            raise InputError(
                f"A window of shape {tuple(shape)} at {tuple(start)} does not lie within "
                f"an array of shape {self.shape}."
            )
        starts = np.clip(self.starts - start, 0, shape)
        lengths = np.clip(self.starts + self.lengths - start, 0, shape) - starts
        kept = lengths.all(axis=1)
        return PriorDraw(tuple(shape), starts[kept], lengths[kept], self.times[kept], self.gamma)

    def link_probabilities(self) -> Array:
        """ρ = tanh(x / 2) for every cell of the array."""
        return links.probabilities(self.shape, self.starts, self.starts + self.lengths, self.rates)

    def sample_network(
        self,
        *,
        kind: Kind | None = None,
        order: Literal["shared", "separate"] | None = None,
        seed: int = 0,
    ) -> links.Planted:
        """Links drawn from these patches, between nodes in a random order.

        A square array gives a directed network unless `kind` says otherwise, with two orders
        unless `order` does. An undirected one takes the cells above the diagonal, in one order.
        """
        cells = links.sample(self.shape, self.starts, self.starts + self.lengths, self.rates, seed)
        return links.shuffled(self.shape, cells, kind, order, seed)
