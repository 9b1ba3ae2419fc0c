"""How well a fit finds the patches from which its network was drawn."""

from functools import cached_property
from typing import Literal

import numpy as np
from pydantic import BaseModel, Field

from spp_core.models.interface import State
from spp_core.numerics.arrays import Array, positions
from spp_core.prior.draw import PriorDraw
from spp_core.prior.links import Planted

FOUND = 0.5
"""The overlap from which a planted patch counts as found."""


class Match(BaseModel):
    """A planted patch. An overlap is the pairs of nodes in both sets over those in either."""

    number: int = Field(description="From 1, in order of time.")
    shape: tuple[int, int]
    links: float = Field(description="The links that it would give on its own.")
    density: float = Field(description="Its link probability on its own.")
    overlap: float = Field(description="With the fitted patch that is most like it.")
    pieces: int = Field(description="The fitted patches that lie mostly within it.")
    pieces_overlap: float = Field(description="With those together.")
    found: Literal["whole", "in pieces", "missed"]


class Pairing:
    """A draw and a fitted state of its network. Patches are compared by nodes, not positions."""

    def __init__(self, draw: PriorDraw, planted: Planted, state: State) -> None:
        self.draw, self.planted, self.state = draw, planted, state
        rows = positions(state.row_order)[planted.row_order]
        columns = positions(state.column_order)[planted.column_order]
        top, bottom, left, right = state.boxes.T[..., None]
        # For each axis: whether a fitted patch holds the node at a planted position.
        self.members = (top <= rows) & (rows < bottom), (left <= columns) & (columns < right)
        self._sizes = self.members[0].sum(axis=1) * self.members[1].sum(axis=1)

    @cached_property
    def overlaps(self) -> Array:
        """A row a planted patch, a column a fitted one."""
        return np.asarray(self._shared / (self.draw.volumes[:, None] + self._sizes - self._shared))

    @cached_property
    def numbers(self) -> Array:
        """For each fitted patch, the number of the planted one of which it is a piece, or 0."""
        within = self._shared >= FOUND * self._sizes
        return np.asarray(np.pad(self.overlaps * within, ((1, 0), (0, 0))).argmax(axis=0))

    def matches(self) -> list[Match]:
        """Every planted patch, those with the most links first."""
        found = [self._match(k, rate) for k, rate in enumerate(self.draw.rates)]
        return sorted(found, key=lambda match: -match.links)

    @cached_property
    def _shared(self) -> Array:
        shared = np.ones((len(self.draw), len(self._sizes)))
        for axis, members in enumerate(self.members):
            before = np.pad(members.cumsum(axis=1), ((0, 0), (1, 0))).T
            first = self.draw.starts[:, axis]
            shared *= before[first + self.draw.lengths[:, axis]] - before[first]
        return shared

    def _match(self, k: int, rate: float) -> Match:
        pieces, shape = self.numbers == k + 1, self.draw.lengths[k]
        alone = self.overlaps[k].max(initial=0)
        together = self._overlap_of_union(k, pieces) if pieces.any() else 0.0
        return Match(
            number=k + 1,
            shape=shape.tolist(),
            links=np.tanh(rate / 2) * shape.prod(),
            density=np.tanh(rate / 2),
            overlap=alone,
            pieces=int(pieces.sum()),
            pieces_overlap=together,
            found="whole" if alone >= FOUND else "in pieces" if together >= FOUND else "missed",
        )

    def _overlap_of_union(self, k: int, pieces: Array) -> float:
        rows, columns = (members[pieces] for members in self.members)
        (top, left), (height, width) = self.draw.starts[k], self.draw.lengths[k]

        def covered(rows: Array, columns: Array) -> int:
            held = (side[:, side.any(axis=0)].astype(np.float32) for side in (rows, columns))
            return int(np.count_nonzero(next(held).T @ next(held)))

        shared = covered(rows[:, top : top + height], columns[:, left : left + width])
        return float(shared / (covered(rows, columns) + height * width - shared))
