"""Draws from the prior: as numbers, and as pictures."""

from functools import lru_cache
from typing import Annotated, Literal

import numpy as np
from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, ConfigDict, Field

from spp_core.errors import InputError
from spp_core.numerics.arrays import Pairs
from spp_core.prior import links, pictures, summary
from spp_core.prior.constructions import draw_prior
from spp_core.prior.draw import PriorDraw
from spp_core.prior.listing import DrawsSettings, PriorPatch, each_draw, listed
from spp_core.prior.settings import PriorSettings

MOST_LISTED, MOST_DRAWS = 200_000, 20_000
MOST_PICTURED = {2: 100_000, 3: 3000}
LONGEST_SIDE = 2000
PNG, SVG = "image/png", "image/svg+xml"

router = APIRouter(prefix="/prior", tags=["prior"])


class DrawsRequest(DrawsSettings):
    """As `spp prior`."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"shape": [500, 500], "theta": 0.99, "tau": 0.2}]}
    )

    draws: int = Field(default=1, ge=1, le=MOST_DRAWS, description="Independent draws.")


class Draws(BaseModel):
    expected_patches: float
    draws: list[list[PriorPatch]]


class DrawQuery(PriorSettings):
    """The settings in an address, where `shape` is repeated: shape=300&shape=300."""

    model_config = ConfigDict(extra="ignore")

    def draw(self) -> PriorDraw:
        self.refuse_large()
        return draw_prior(self)

    def refuse_large(self) -> None:
        if len(self.shape) not in MOST_PICTURED or max(self.shape) > LONGEST_SIDE:
            raise InputError(
                f"shape: a picture needs two or three sides of at most {LONGEST_SIDE:,} cells."
            )
        self.refuse_more_than(MOST_PICTURED[len(self.shape)])


class WindowQuery(DrawQuery):
    start: list[int] = Field(default=[], description="A window's first cell; 0 if left out.")
    window: list[int] = Field(default=[], description="Its shape; the whole array if left out.")

    def corners(self) -> tuple[list[int], list[int]]:
        return self.start or [0] * len(self.shape), self.window or list(self.shape)


class PatchesQuery(WindowQuery):
    turn: float = Field(default=35, ge=0, le=360, description="Degrees, in three dimensions.")


class DrawnMatrixQuery(DrawQuery):
    layer: Literal["probability", "links", "shuffled"] = "links"


class DrawSummary(summary.PriorSummary):
    links: summary.LinkCounts | None = Field(description="Null in three dimensions.")


def image(media_type: str) -> dict:
    """Route options that tell the API's docs of an image."""
    return {"response_class": Response, "responses": {200: {"content": {media_type: {}}}}}


def links_png(shape: tuple[int, ...], cells: Pairs) -> Response:
    linked = np.zeros(shape, bool)
    linked[cells] = True
    return Response(pictures.shares_png(linked), media_type=PNG)


@router.post("/draws")
def draw_from_prior(request: DrawsRequest) -> Draws:
    """Every patch of one or more draws, in any number of dimensions."""
    request.refuse_more_than(MOST_LISTED, request.draws)
    draws = [listed(draw) for draw in each_draw(request)]
    return Draws(expected_patches=request.expected_patches, draws=draws)


@router.get("/summary")
def summarise_draw(query: Annotated[DrawQuery, Query()]) -> DrawSummary:
    """Patch count, side lengths, covered volume and links: expected and drawn."""
    draw, counts = query.draw(), None
    if len(draw.shape) == 2:
        counts = summary.link_counts(draw.link_probabilities(), _cells(query).size)
    return DrawSummary(**dict(summary.summary(query, draw)), links=counts)


@router.get("/patches.svg", **image(SVG))
def picture_patches(query: Annotated[PatchesQuery, Query()]) -> Response:
    """The boxes of a draw in two or three dimensions, or of a window on it."""
    whole = query.draw()
    part = whole.restrict(*query.corners())
    boxes = part.shape, part.starts, part.lengths
    if len(part.shape) == 3:
        return Response(pictures.cuboids_svg(*boxes, query.turn), media_type=SVG)
    numbers = 1 + np.searchsorted(whole.times, part.times)
    return Response(pictures.boxes_svg(*boxes, numbers), media_type=SVG)


@router.get("/matrix.png", **image(PNG))
def picture_cells(query: Annotated[DrawnMatrixQuery, Query()]) -> Response:
    """One pixel a cell: link probabilities, sampled links, or those in a random order."""
    draw = query.draw()
    links.require_matrix(draw.shape)
    if query.layer == "probability":
        return Response(pictures.shares_png(draw.link_probabilities()), media_type=PNG)
    if query.layer == "links":
        return links_png(draw.shape, _cells(query))
    return links_png(draw.shape, draw.sample_network(seed=query.seed).network.links)


@router.get("/consistency")
def compare_with_window(query: Annotated[WindowQuery, Query()]) -> summary.Consistency:
    """Histograms of many draws restricted to a window, and of direct draws on its shape."""
    query.refuse_large()
    return summary.consistency(query, *query.corners())


def _cells(query: DrawQuery) -> Pairs:
    return _sampled(PriorSettings(**query.model_dump(include=set(PriorSettings.model_fields))))


@lru_cache(maxsize=2)  # a redraw asks for the summary, and then for the picture
def _sampled(settings: PriorSettings) -> Pairs:
    draw = draw_prior(settings)
    ends = draw.starts + draw.lengths
    return links.sample(draw.shape, draw.starts, ends, draw.rates, settings.seed)
