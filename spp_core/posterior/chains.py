"""Chains, together with the data that they saw. A fit has two such sets, which must not mix."""

from dataclasses import dataclass
from typing import NewType

from spp_core.data.masked import Data
from spp_core.models.chain import Chain, pooled_draws
from spp_core.models.interface import State
from spp_core.numerics.arrays import Array
from spp_core.settings import Settings


@dataclass(frozen=True, eq=False)
class Posterior:
    data: Data
    settings: Settings
    chains: list[Chain]
    running: bool = False
    heaviness: Array | None = None
    """What each link counts for in the search for groups, if that has been learned."""

    @property
    def draws(self) -> list[State]:
        return pooled_draws(self.chains)

    @property
    def live(self) -> bool:
        """Whether its picture is still to change much."""
        return self.running or not all(chain.kept for chain in self.chains)

    @property
    def mirrored(self) -> bool:
        """Whether a box covers only its cells above the diagonal, and stands for their mirror."""
        shared = self.settings.has_patches and self.settings.order == "shared"
        return shared and self.data.kind == "undirected"


Scored = NewType("Scored", Posterior)
"""The chains that never saw a held-out pair. Scores come from these alone."""
Final = NewType("Final", Posterior)
"""The chains that saw the most links. Groups, pictures and predictions come from these."""
