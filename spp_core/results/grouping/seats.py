"""The members of a community or a patch, by number."""

from typing import Any, NamedTuple

import numpy as np

from spp_core.numerics.arrays import Array
from spp_core.results.attributes.marks import marks_in_words, marks_of
from spp_core.results.labels import makeup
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
        nodes: Array, sides: Array, probability: Array, degree: Array, main: Array, *turn: Array
    ) -> "Seats":
        """With a `turn`, each group's members stay together."""
        order = np.lexsort((-degree, -probability.round(1), *turn))
        return Seats(nodes, sides, probability, main).take(order)

    @property
    def size(self) -> int:
        return len(self.nodes)

    def take(self, which: Array | slice) -> "Seats":
        return Seats(*(values[which] for values in self))

    def on_axes(self) -> tuple[Array, Array]:
        """The row nodes, and the column nodes."""
        return self.nodes[self.sides != "column"], self.nodes[self.sides != "row"]

    def described(self, fit: Outcome, most: int | None) -> dict[str, Any]:
        """The fields of a `Group` that follow from its members."""
        listed = zip(*(values[:most].tolist() for values in self), strict=True)
        marks = marks_of(fit, self.nodes + fit.data.column_shift * (self.sides == "column"))
        return {
            "size": self.size,
            "stability": self.probability.mean() if self.size else 0,
            "members": [
                Member(node=name_of(fit, node, side), side=side, probability=chance, main=main)
                for node, side, chance, main in listed
            ],
            "makeup": makeup(fit, *self.on_axes()),
            "marks": marks,
            "marked_by": marks_in_words(marks),
        }


def name_of(fit: Outcome, node: int, side: Side) -> str:
    return (fit.network.columns if side == "column" else fit.network.rows).names[node]
