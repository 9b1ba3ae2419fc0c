"""Each model's state. The names of its fields are the names in stored files."""

from dataclasses import MISSING, dataclass, fields
from typing import Any

from spp_core.errors import InputError
from spp_core.models.interface import State
from spp_core.numerics.arrays import Array, Arrays


@dataclass(frozen=True, eq=False, kw_only=True)
class PatchState(State):
    """Of spp and spp-dc, by either sampler. A field is None where the variant lacks it."""

    theta: Array
    """By axis. With scales, θ, τ and γ only describe the patches."""
    tau: float
    gamma: float
    beta: float
    background: float
    row_activity: Array | None = None
    column_activity: Array | None = None
    alpha: Array | None = None
    """By axis: the shape of the activities' law."""
    reciprocity: Array | None = None
    """By node."""
    reciprocity_shape: Array | None = None
    """The two shapes of the reciprocities' Beta law."""
    background_mix: Array | None = None
    mixes: Array | None = None
    """[patch, type]"""
    kind_counts: Array | None = None
    """With scales: the expected number of patches of each kind."""
    kind_beta: Array | None = None
    burst: float | None = None
    """For counts: the odds φ of `bursts`."""
    row_expected: Array | None = None
    """The mean of the law that each activity was drawn from, once the nodes have moved."""
    column_expected: Array | None = None
    """Also None where the state is folded, since the rows' serve."""

    @property
    def background_rate(self) -> float:
        return self.background

    @property
    def activities(self) -> tuple[Array, Array]:
        if self.row_activity is None or self.column_activity is None:
            return super().activities
        return self.row_activity, self.column_activity


@dataclass(frozen=True, eq=False, kw_only=True)
class IrmState(State):
    row_groups: Array
    column_groups: Array
    concentrations: Array
    """By axis."""
    shapes: Array
    """Of the Beta prior on a block's link probability."""


@dataclass(frozen=True, eq=False, kw_only=True)
class LfrmState(State):
    features: Array
    """[node, feature]. In a bipartite network the columns follow the rows."""
    weights: Array
    concentration: float


@dataclass(frozen=True, eq=False, kw_only=True)
class MondrianState(State):
    """The first four fields are a `Tree`."""

    axes: Array
    children: Array
    births: Array
    extents: Array
    row_places: Array
    column_places: Array
    shapes: Array
    counts: Array
    """The links, and the non-links, of each leaf."""


@dataclass(frozen=True, eq=False, kw_only=True)
class MtaState(State):
    row_members: Array
    """[node, tile]"""
    column_members: Array
    tile_rates: Array
    """The background's last."""
    background: float
    tiles: Array
    """By box."""

    @property
    def background_rate(self) -> float:
        return self.background


def restored(shared: State, parameters: Arrays) -> State:
    """The inverse of `State.parameters`: `shared` as a state of the model that has these fields."""
    for record in PatchState, IrmState, LfrmState, MondrianState, MtaState:
        own = {field.name: field.default is MISSING for field in fields(record) if field.kw_only}
        if {name for name, needed in own.items() if needed} <= parameters.keys() <= own.keys():
            values: dict[str, Any] = {
                name: array if array.ndim else array.item() for name, array in parameters.items()
            }
            return record(*(getattr(shared, field.name) for field in fields(State)), **values)
    raise InputError(f"A stored state is damaged: no model has the fields {sorted(parameters)}.")
