"""The members of a community or a patch, by number."""

from typing import NamedTuple

import numpy as np

from spp_core.numerics.arrays import Array
from spp_core.results.outcome import Outcome
from spp_core.results.records import Member, Side


class Seats(NamedTuple):
    """Each array has one entry a member: the surest first, and among those the most central."""

    nodes: Array
    sides: Array
    probability: Array
    main: Array

    @staticmethod
    def ranked(
        nodes: Array, sides: Array, probability: Array, degree: Array, main: Array
    ) -> "Seats":
        order = np.lexsort((-degree, -probability.round(1)))
        return Seats(nodes, sides, probability, main).take(order)

    @property
    def size(self) -> int:
        return len(self.nodes)

    def take(self, which: Array | slice) -> "Seats":
        return Seats(*(values[which] for values in self))

    def on_axes(self) -> tuple[Array, Array]:
        """The row nodes, and the column nodes."""
        return self.nodes[self.sides != "column"], self.nodes[self.sides != "row"]

    def members(self, fit: Outcome) -> list[Member]:
        return [
            Member(node=name_of(fit, node, side), side=side, probability=probability, main=main)
            for node, side, probability, main in zip(*(v.tolist() for v in self), strict=True)
        ]


def name_of(fit: Outcome, node: int, side: Side) -> str:
    return (fit.network.columns if side == "column" else fit.network.rows).names[node]
