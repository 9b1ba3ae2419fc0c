"""Draws as plain data, for `spp prior --json` and the REST API."""

from collections.abc import Iterator

from pydantic import Field
from typing_extensions import TypedDict

from spp_core.prior.constructions import draw_prior
from spp_core.prior.draw import PriorDraw
from spp_core.prior.settings import PriorSettings


class DrawsSettings(PriorSettings):
    """An array, the process on it, a seed, and how many draws to make."""

    draws: int = Field(default=1, ge=1, le=1_000_000, description="Independent draws.")


class PriorPatch(TypedDict):
    """`start` (from 0) and `length` per dimension; `rate` is cost / (gamma x cells)."""

    start: list[int]
    length: list[int]
    cost: float
    rate: float


def each_draw(settings: DrawsSettings) -> Iterator[PriorDraw]:
    return (draw_prior(settings, index) for index in range(settings.draws))


def listed(draw: PriorDraw) -> list[PriorPatch]:
    columns = (values.tolist() for values in (draw.starts, draw.lengths, draw.costs, draw.rates))
    return [
        {"start": start, "length": length, "cost": cost, "rate": rate}
        for start, length, cost, rate in zip(*columns, strict=True)
    ]
