"""A draw from the prior as a dataset, and what a fit of it recovers."""

import io
from typing import Annotated

import numpy as np
from fastapi import APIRouter, Depends, Query, Response
from pydantic import BaseModel, Field

from spp_backend.datasets import Upload
from spp_backend.dependencies import CurrentFit, CurrentService
from spp_backend.records import Dataset
from spp_backend.routes.prior import PNG, SVG, DrawQuery, image, links_png
from spp_core.data.network import Network
from spp_core.errors import InputError
from spp_core.numerics.arrays import Pairs, positions
from spp_core.posterior.shown import shown_state
from spp_core.prior import pictures, recovery
from spp_core.prior.draw import PriorDraw
from spp_core.prior.links import Planted
from spp_core.reading import ReadOptions

MOST_PLANTED = 5000

router = APIRouter(prefix="/prior", tags=["prior"])


class Recovery(BaseModel):
    items: list[recovery.Match] = Field(description="Those with the most links first.")
    total: int
    fitted: int = Field(description="The patches of the fit.")


def _plant(settings: DrawQuery) -> tuple[PriorDraw, Planted]:
    settings.refuse_more_than(MOST_PLANTED)
    draw = settings.draw()
    return draw, draw.sample_network(kind="directed", seed=settings.seed)


def _pair(query: Annotated[DrawQuery, Query()], fit: CurrentFit) -> recovery.Pairing:
    draw, planted = _plant(query)
    ours, theirs = planted.network, fit.network
    same = ours.rows.names == theirs.rows.names and np.array_equal(ours.links, theirs.links)
    if not (same and fit.settings.has_patches):
        raise InputError("This job is no SPP fit of the network that these settings draw.")
    return recovery.Pairing(draw, planted, shown_state(fit.final))


Pairing = Annotated[recovery.Pairing, Depends(_pair)]


@router.post("/datasets", status_code=201)
def plant_dataset(settings: DrawQuery, service: CurrentService) -> Dataset:
    """Sample a directed network from a draw on a square array, shuffle it, and keep it."""
    network = _plant(settings)[1].network
    if not network.n_links:
        raise InputError("This draw has no link to fit. Try a smaller gamma.")
    name = f"Draw {settings.seed} at θ {settings.theta:g}, τ {settings.tau:g}, γ {settings.gamma:g}"
    return service.datasets.create(
        Upload("draw.adjlist", io.BytesIO(_neighbour_lists(network).encode())),
        ReadOptions(kind="directed", layout="neighbours", header=False),
        name=name,
    )


@router.get("/fits/{job_id}")
def match_patches(pairing: Pairing) -> Recovery:
    """Each patch that these settings plant, beside the job's patch that is most like it."""
    matches = pairing.matches()
    return Recovery(items=matches, total=len(matches), fitted=len(pairing.state.boxes))


@router.get("/fits/{job_id}/links.png", **image(PNG))
def picture_sorted_links(pairing: Pairing) -> Response:
    """The links in the fitted order."""
    network, state = pairing.planted.network, pairing.state
    rows, columns = positions(state.row_order), positions(state.column_order)
    return links_png(network.shape, Pairs(rows[network.links.rows], columns[network.links.columns]))


@router.get("/fits/{job_id}/patches.svg", **image(SVG))
def picture_fitted_patches(pairing: Pairing) -> Response:
    """The fitted patches in the fitted order, numbered as the planted ones that they lie in."""
    starts, ends = pairing.state.boxes[:, ::2], pairing.state.boxes[:, 1::2]
    svg = pictures.boxes_svg(pairing.draw.shape, starts, ends - starts, pairing.numbers)
    return Response(svg, media_type=SVG)


@router.get("/fits/{job_id}/restored.png", **image(PNG))
def picture_restored_patches(pairing: Pairing) -> Response:
    """The fitted patches in the planted order."""
    png = pictures.scattered_png(*pairing.members, pairing.numbers)
    return Response(png, media_type=PNG)


def _neighbour_lists(network: Network) -> str:
    """Unlike an edge list, this keeps the nodes that have no link."""
    names = np.array(network.rows.names)
    ends = np.searchsorted(network.links.rows, np.arange(1, len(names)))
    targets = np.split(names[network.links.columns], ends)
    return "".join(" ".join([name, *row]) + "\n" for name, row in zip(names, targets, strict=True))
