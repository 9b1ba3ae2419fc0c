"""What to draw from the prior, and what to expect of it."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from spp_core.errors import InputError
from spp_core.settings import Checked

Construction = Literal["direct", "candidates"]
MOST_PATCHES = 1_000_000
"""Expected in one draw in up to four dimensions; fewer in more, for the same memory."""


class PriorSettings(Checked):
    """An array, the process on it, and a seed."""

    shape: tuple[Annotated[int, Field(ge=1, le=10**12)], ...] = Field(
        min_length=1, description="The array's length in each dimension."
    )
    theta: float = Field(ge=0, le=1, description="θ: the closer to 1, the larger the patches.")
    tau: float = Field(gt=0, le=1e6, description="τ: the share of the array under patches.")
    gamma: float = Field(
        default=1.0, ge=1e-30, le=1e6, description="γ: the smaller, the higher the rates."
    )
    seed: int = Field(default=0, ge=0, lt=2**53, description="The same seed gives the same draw.")
    construction: Construction = Field(
        default="direct", description="Draw patches directly, or thin candidates. The law is one."
    )

    @model_validator(mode="after")
    def _refuse_endless_arrays(self) -> Self:
        if math.prod(self.shape) > 10**250:
            raise ValueError("shape has more than 1e250 cells")
        return self

    @property
    def expected_sides(self) -> tuple[float, ...]:
        return tuple(side / self._start_weight(side) for side in self.shape)

    @property
    def area(self) -> float:
        """A: the patches that arrive in one unit of time."""
        return math.prod(map(self._start_weight, self.shape))

    @property
    def expected_patches(self) -> float:
        return self.tau * self.area

    @property
    def expected_volume(self) -> float:
        """Cells under patches, counted once for each patch."""
        return self.tau * math.prod(self.shape)

    def refuse_more_than(self, most: int, draws: int = 1) -> None:
        """Raise before any memory is spent on too many patches."""
        most = most * 4 // max(4, len(self.shape))
        thinned = self.construction == "candidates"
        expected = draws * (self.expected_volume if thinned else self.expected_patches)
        if expected <= most:
            return
        count = f"{expected:,.0f}" if expected < 1e15 else f"{expected:.1e}"
        cures = ["the direct construction" if thinned else "a theta closer to 1", "a smaller tau"]
        cures += ["fewer draws"] * (draws > 1)
        raise InputError(
            f"These settings would give about {count} {'candidates' if thinned else 'patches'}, "
            f"and the limit is {most:,}. Try {', '.join(cures)} or a smaller array."
        )

    def _start_weight(self, side: int) -> float:
        return self.theta + (1 - self.theta) * side
