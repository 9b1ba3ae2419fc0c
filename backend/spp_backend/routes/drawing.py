"""A job's network as dots and lines."""

from typing import Annotated

from fastapi import APIRouter, Query

from spp_backend.dependencies import AskedLevel
from spp_backend.names import NamedFit
from spp_core.results.drawing.scene import Scene, member_dots, scene

router = APIRouter(prefix="/jobs/{job_id}/drawing", tags=["drawing"])

Opened = Annotated[int | None, Query(ge=1, description="Draw only this community's members.")]


@router.get("")
def draw_network(fit: NamedFit, asked: AskedLevel, opened: Opened = None) -> Scene:
    """A place and a community for each node. Above 20,000 nodes, each dot is a community."""
    return scene(*asked.view(fit)[:2], opened)


@router.get("/members")
def list_member_dots(
    fit: NamedFit, rank: int, asked: AskedLevel, opened: Opened = None
) -> list[int]:
    """The dots of that drawing that hold the members of a community or patch."""
    grouping, level, _ = asked.view(fit)
    return member_dots(grouping, rank, level, opened)
