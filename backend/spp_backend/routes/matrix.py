"""The picture of a job: any window of the matrix, its axes, and its cells."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from PIL import Image
from pydantic import BaseModel, Field

from spp_backend.dependencies import AskedLevel, CurrentFit, LevelQuery
from spp_backend.errors import not_found
from spp_backend.names import NamedFit
from spp_backend.paging import Page
from spp_core.results import ahead
from spp_core.results.nodes import node_named, places_of
from spp_core.results.overview import Axis, Layer, Order, Picture, Theme
from spp_core.results.patches.catalogue import Catalogue
from spp_core.results.pictures import raster
from spp_core.results.pictures.marks import blocks
from spp_core.results.pictures.outlines import outline
from spp_core.results.pictures.picture import picture
from spp_core.results.pictures.window import Arrangement, Window, between, cell, orders, visible
from spp_core.results.records import Block, Box, Cell, Side

router = APIRouter(prefix="/jobs/{job_id}", tags=["matrix"])

MOST_PIXELS = 4096
MOST_NAMES = 200
_PNG: dict[str, Any] = {
    "response_class": Response,
    "responses": {200: {"content": {"image/png": {}}, "description": "A PNG image."}},
}


class MatrixQuery(Window, LevelQuery):
    size: int = Field(default=800, ge=1, le=MOST_PIXELS, description="Both sides, in pixels.")
    width: int | None = Field(default=None, ge=1, le=MOST_PIXELS)
    height: int | None = Field(default=None, ge=1, le=MOST_PIXELS)
    layer: Layer = "links"
    theme: Theme = "light"
    patches: int | None = Field(
        default=None,
        ge=0,
        description="Outline only so many: the level's communities, then other patches.",
    )
    tint: bool = Field(default=False, description="Give a community's links its colour.")


class BlocksQuery(Window, LevelQuery):
    limit: int = Field(default=1000, ge=1, le=10_000)


class StripQuery(Arrangement, LevelQuery):
    label: str | None = Field(default=None, description="A label attribute; else the communities.")
    axis: Axis = "row"
    start: int = Field(default=0, ge=0)
    end: int | None = Field(default=None, ge=1)
    size: int = Field(default=800, ge=1, le=MOST_PIXELS, description="Its length in pixels.")
    theme: Theme = "light"


class AxesQuery(Window, LevelQuery):
    pass


class CellQuery(Arrangement, LevelQuery):
    row: int = Field(ge=0)
    column: int = Field(ge=0)


class Axes(BaseModel):
    """The names along a window; null for an axis of more than 200."""

    rows: list[str] | None
    columns: list[str] | None


class Places(BaseModel):
    row: int | None
    column: int | None


@router.get("/picture")
def describe_picture(fit: CurrentFit, asked: AskedLevel, theme: Theme = "light") -> Picture:
    """The matrix's size, its legends, and the snapshots of its replay."""
    ahead.for_the_pointer(fit)
    return picture(asked.view(fit).grouping, theme)


@router.get("/matrix.png", **_PNG)
def draw_matrix(fit: CurrentFit, query: Annotated[MatrixQuery, Query()]) -> Response:
    """A window of the matrix, with no margin. A lone link is visible at every zoom."""
    size = query.width or query.size, query.height or query.size
    grouping, level, _ = query.view(fit)
    image = raster.draw_window(grouping, query, size, query.layer, query.theme, level * query.tint)
    if query.patches != 0 and query.order != "file":
        outline(image, grouping, query, level, query.patches)
    return Response(raster.png(image), media_type="image/png")


@router.get("/blocks")
def list_blocks(fit: NamedFit, query: Annotated[BlocksQuery, Query()]) -> Page[Block]:
    """Where the communities, or the main ties of roles, that meet a window are drawn."""
    grouping, level, _ = query.view(fit)
    shown = Catalogue(grouping, query.snapshot)
    entries, others, boxes = blocks(shown, query, level)
    groups = shown.entries.group[entries[: query.limit]]
    items = [
        Block(
            **dict(grouping.tag(group)),
            **dict(Box.of(box)),
            size=size,
            to=shown.tag(other) if grouping.kind == "roles" else None,
        )
        for group, size, other, box in zip(
            groups, shown.tree.sizes[groups], others, boxes.tolist(), strict=False
        )
    ]
    return Page(items=items, total=len(entries))


@router.get("/strip.png", **_PNG)
def draw_strip(fit: CurrentFit, query: Annotated[StripQuery, Query()]) -> Response:
    """The colours of the main communities, or of one node label, along an axis, one pixel thick."""
    axis = ("row", "column").index(query.axis)
    grouping, level, _ = query.view(fit)
    order = orders(grouping, query.order, query.snapshot)[axis]
    nodes = between(order, query.start, query.end, query.axis)
    if query.label is None:
        strip = raster.community_strip(grouping, level, axis, nodes, query.size, query.theme)
    else:
        strip = raster.label_strip(fit, query.label, axis, nodes, query.size, query.theme)
    return Response(raster.png(Image.fromarray(strip)), media_type="image/png")


@router.get("/axes")
def name_axes(fit: CurrentFit, window: Annotated[AxesQuery, Query()]) -> Axes:
    sides = zip(
        (fit.network.rows, fit.network.columns),
        visible(window.view(fit).grouping, window),
        strict=True,
    )
    rows, columns = (
        [nodes.names[node] for node in order] if len(order) <= MOST_NAMES else None
        for nodes, order in sides
    )
    return Axes(rows=rows, columns=columns)


@router.get("/cell")
def read_cell(fit: NamedFit, query: Annotated[CellQuery, Query()]) -> Cell:
    """The pair at a position: its names, its link, its probability and the patches over it."""
    return cell(query.view(fit).grouping, query.row, query.column, query)


@router.get("/places")
def find_places(
    fit: CurrentFit, name: str, asked: AskedLevel, side: Side | None = None, order: Order = "fitted"
) -> Places:
    """A node's row and column. In a bipartite network it has only one of them."""
    grouping = asked.view(fit).grouping
    with not_found():
        row, column = places_of(grouping, *node_named(fit, name, side), order)
    return Places(row=row, column=column)
