"""What a job page shows, as its address says it."""

from typing import Any, Literal, Self

from pydantic import (
    BaseModel,
    FiniteFloat,
    NonNegativeInt,
    PositiveInt,
    ValidationError,
    field_validator,
)
from pydantic_core import PydanticUseDefault

from spp_core.results.overview import Layer, Order
from spp_core.settings import GroupKind

Range = tuple[FiniteFloat, FiniteFloat]


class PageState(BaseModel):
    """Addresses get edited and cut short, so a value that makes no sense is left out."""

    layer: Layer = "links"
    in_layer: str | None = None
    order: Order | None = None
    """Until the user chooses one, it suits the fit and what is selected."""
    label: str | None = None
    strips: bool = True
    grouping: GroupKind | None = None
    """Until the user chooses one, it is the one that leads."""
    level: PositiveInt | None = None
    groups: PositiveInt | None = None
    unfolded: tuple[int, ...] = ()
    opened: PositiveInt | None = None
    large: Literal["matrix", "network"] | None = None
    snapshot: NonNegativeInt | None = None
    window: tuple[Range, Range] | None = None
    patch: PositiveInt | None = None
    node: str | None = None
    side: Literal["row", "column", "both"] | None = None
    pair: tuple[str, str] | None = None
    tab: Literal["communities", "patches", "missing"] = "communities"
    sort: str | None = None
    descending: bool | None = None
    only: Literal["unplaced", "disagreeing"] | None = None
    clock: Literal["seconds", "sweep"] = "seconds"
    downloads: bool = False

    @field_validator("*", mode="wrap")
    @classmethod
    def _or_default(cls, value: Any, validate: Any) -> Any:
        try:
            return validate(value)
        except ValidationError:
            raise PydanticUseDefault() from None

    @classmethod
    def of(cls, query: dict[str, Any]) -> Self:
        edges = str(query.get("window")).split(",")
        pair = query.get("source"), query.get("target")
        return cls.model_validate({**query, "window": (edges[:2], edges[2:]), "pair": pair})
