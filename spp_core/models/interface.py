"""What every model offers: a step, and a way to score pairs."""

from dataclasses import dataclass, fields
from typing import Protocol, TypeVar

import numpy as np
from numpy.random import Generator

from spp_core.numerics.arrays import Array, Arrays, Pairs


@dataclass(frozen=True, eq=False)
class State:
    """One draw of a model: all that its next sweep needs, and all that its picture needs.

    Each model adds its own fields, in `states.py`. A state is never changed in place.
    """

    row_order: Array
    """The row node at each position (int32)."""
    column_order: Array
    boxes: Array
    """One row a rectangle: row start, row end, column start, column end (int32; ends exclusive)."""
    rates: Array
    """One float a box: a patch's rate, or a baseline's link probability there."""
    n_patches: int
    """For a baseline, its blocks or tiles. A scattered tile is drawn as several boxes."""

    @property
    def background_rate(self) -> float:
        """Where no box lies. 0 for a model whose boxes cover everything."""
        return 0.0

    @property
    def activities(self) -> tuple[Array, Array]:
        """By row node and by column node. Ones for a model without them."""
        return np.ones(len(self.row_order)), np.ones(len(self.column_order))

    @property
    def parameters(self) -> Arrays:
        """The model's own fields as they are stored: by name, without those that are None."""
        own = {field.name: getattr(self, field.name) for field in fields(self) if field.kw_only}
        return {name: np.asarray(value) for name, value in own.items() if value is not None}


Own = TypeVar("Own", bound=State)


class Model(Protocol[Own]):
    """Built from `(data, settings)`; raises an `InputError` there if it cannot fit them."""

    def start(self, rng: Generator) -> Own: ...

    def sweep(self, state: Own, rng: Generator, warming: float | None) -> tuple[Own, Arrays]:
        """One sweep, and the counters of its moves (see `acceptance`).

        `warming` runs from 0 towards 1 during warm-up, and is None after it.
        """

    def score(self, state: Own, pairs: Pairs) -> Array:
        """The probability of a link, for each pair."""

    def log_likelihood(self, state: Own) -> float:
        """Of the pairs that the fit may see."""
