"""Which member of the model's family is fitted, and the priors on what is learned."""

from dataclasses import dataclass
from typing import NamedTuple

from spp_core.data.masked import Data
from spp_core.settings import Settings
from spp_core.values import FAMILIES
from spp_core.values.family import Family


class Variant(NamedTuple):
    tanh: bool
    """The paper's link, tanh(x / 2). Otherwise a link is a positive Poisson count."""
    family: Family
    corrected: bool
    """Nodes have activities."""
    reciprocal: bool
    shared: bool
    """Rows and columns have one order."""
    folded: bool
    """Shared and undirected: only the cells above the diagonal exist."""
    doubled: bool
    """Separate and undirected: each pair stands on both sides of the diagonal."""
    n_types: int
    scaled: bool
    """The prior is a sum of processes at several `scales`, and not the paper's single one."""

    @staticmethod
    def of(data: Data, settings: Settings) -> "Variant":
        shared, undirected = settings.order == "shared", data.kind == "undirected"
        family = FAMILIES[settings.values]
        fixed = settings.theta or settings.tau or settings.gamma
        return Variant(
            tanh=(settings.model, settings.values) == ("spp", "binary"),
            family=family,
            corrected=settings.model == "spp-dc",
            reciprocal=bool(settings.reciprocity),
            shared=shared,
            folded=undirected and shared,
            doubled=undirected and not shared,
            n_types=data.n_types,
            scaled=settings.model == "spp-dc" and not (fixed or family.one_scale),
        )


class Gamma(NamedTuple):
    shape: float
    rate: float


@dataclass(frozen=True)
class Hyperpriors:
    """All weak. A learned θ is uniform."""

    beta: Gamma = Gamma(1.0, 1.0)
    """On the rate of the masses' exponential law. With scales, on that times the mean side."""
    expected_patches: Gamma = Gamma(1.0, 0.02)
    """On τA."""
    expected_of_kind: Gamma = Gamma(0.5, 0.35)
    """With scales: on the expected number of patches of each kind.

    Its rate charges each patch 0.3 nats: little, but it thins out those that explain nothing.
    """
    background: Gamma = Gamma(1.0, 1.0)
    alpha: Gamma = Gamma(1.0, 0.05)
    """On the shape of the activities' law."""
    reciprocity: Gamma = Gamma(1.0, 0.1)
    """On each of the two shapes of the Beta law of the nodes' reciprocities."""
    mix: float = 2.0
    """A patch's mix of types is Dirichlet, with this total concentration. The background's is
    uniform."""
