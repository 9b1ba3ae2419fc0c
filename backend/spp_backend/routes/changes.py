"""What an update changed."""

from typing import Annotated

from fastapi import APIRouter, Depends

from spp_backend.errors import Refusal
from spp_backend.names import NamedFit
from spp_backend.paging import Page, Paging
from spp_core.results.grouping.changes import Changes, Move, changed_nodes, changes, moves
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.grouping.view import view_of
from spp_core.settings import GroupingChoice

router = APIRouter(prefix="/jobs/{job_id}", tags=["updates"])


def _update(fit: NamedFit, grouping: GroupingChoice = "communities") -> Grouping:
    if fit.earlier is None:
        raise Refusal(409, "The job is no update, so it has no changes. Start one with start_from.")
    return view_of(fit, grouping).grouping


Update = Annotated[Grouping, Depends(_update)]


@router.get("/changes")
def read_changes(grouping: Update, page: Paging) -> Changes:
    """Which communities were born, grew, split, merged or ended. Their list is paged."""
    found = changes(grouping)
    return found.model_copy(update={"communities": page.of(found.communities).items})


@router.get("/moves")
def list_moves(grouping: Update, page: Paging) -> Page[Move]:
    """The nodes that changed their main community, then the new ones, then those that have gone."""
    nodes = changed_nodes(grouping)
    return Page(items=moves(grouping, page.part(nodes)), total=len(nodes))
