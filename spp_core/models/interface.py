"""What every model offers: a step, and a way to score pairs."""

from dataclasses import dataclass, field
from typing import Protocol

from numpy.random import Generator

from spp_core.numerics.arrays import Array, Arrays, Pairs


@dataclass(frozen=True, eq=False)
class State:
    """One draw of a model: all that its next sweep needs, and all that its picture needs.

    A state is never changed in place.
    """

    row_order: Array
    """The row node at each position (int32)."""
    column_order: Array
    boxes: Array
    """One row a rectangle: row start, row end, column start, column end (int32; ends exclusive)."""
    rates: Array
    """One float a box: a patch's rate, or a baseline's link probability there."""
    n_blocks: int
    """Patches, blocks or tiles. A scattered tile is drawn as several boxes."""
    parameters: Arrays = field(default_factory=dict)
    """The rest, named by the model. Scalars are arrays without dimensions."""


class Model(Protocol):
    """Built from `(data, settings)`; raises an `InputError` there if it cannot fit them."""

    def start(self, rng: Generator) -> State: ...

    def sweep(self, state: State, rng: Generator, warming: float | None) -> State:
        """One sweep. `warming` runs from 0 towards 1 during warm-up, and is None after it."""

    def score(self, state: State, pairs: Pairs) -> Array:
        """The probability of a link, for each pair."""

    def log_likelihood(self, state: State) -> float:
        """Of the pairs that the fit may see."""
