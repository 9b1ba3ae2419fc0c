"""A job's levels, communities and patches."""

from typing import Annotated

import numpy as np
from fastapi import APIRouter, Query
from pydantic import BaseModel, ConfigDict, Field

from spp_backend import names
from spp_backend.dependencies import AskedLevel, CurrentFit, CurrentJob, CurrentService
from spp_backend.errors import not_found
from spp_backend.names import NamedFit
from spp_backend.paging import Page, Paging
from spp_core.results.finding import closeness, folded
from spp_core.results.grouping.grouping import communities_of
from spp_core.results.grouping.renaming import LONGEST_NAME
from spp_core.results.grouping.trees import community_tree
from spp_core.results.overview import Level
from spp_core.results.patches.catalogue import Catalogue
from spp_core.results.patches.detail import patch_detail
from spp_core.results.patches.numbering import entry_numbered
from spp_core.results.records import Community, Patch, PatchDetail, PatchType

router = APIRouter(prefix="/jobs/{job_id}", tags=["communities"])

MostMembers = Annotated[int | None, Query(ge=0, description="List at most this many members.")]


class PatchPage(Page[Patch]):
    first_shown: int = Field(description="How many to show, from rank 1, until more are asked for.")


class CommunityPage(Page[Community]):
    level: int | None = Field(description="Null if the fit found no communities.")
    n_unplaced: int = Field(description="Nodes without a community at this level.")


class Renaming(BaseModel):
    model_config = ConfigDict(extra="forbid", json_schema_extra={"examples": [{"name": "Sales"}]})

    name: str = Field(max_length=LONGEST_NAME, description="Empty brings back the default name.")


@router.get("/levels")
def list_levels(fit: CurrentFit, page: Paging) -> Page[Level]:
    """The nested levels of communities, from the coarsest. A random network has none."""
    return page.of(communities_of(fit).levels())


@router.get("/communities")
def list_communities(
    fit: NamedFit,
    page: Paging,
    asked: AskedLevel,
    members: MostMembers = None,
    parent: Annotated[int | None, Query(description="List the parts of this one instead.")] = None,
    q: Annotated[str, Query(description="Part of the community's name.")] = "",
) -> CommunityPage:
    """The communities of one level, the largest first, with their members."""
    catalogue, level = Catalogue(fit), asked.level_in(fit)
    tree = catalogue.tree
    found = tree.at(level)
    if parent is not None:
        with not_found():
            found = tree.children(communities_of(fit).numbered(parent))
        level = int(tree.first[found[0]]) if len(found) else level
    if q:
        titles = [catalogue.grouping.name(community) for community in found.tolist()]
        found = found[closeness(titles, [*map(folded, titles)], q) > 0]
    items = catalogue.communities(page.part(found), level, members)
    return CommunityPage(
        items=items,
        total=len(found),
        level=level or None,
        n_unplaced=community_tree(fit).unplaced(level),
    )


@router.get("/patches")
def list_patches(
    fit: NamedFit,
    page: Paging,
    asked: AskedLevel,
    snapshot: Annotated[int | None, Query(ge=0, description="A sweep of the replay.")] = None,
    type: Annotated[PatchType | None, Query(description="Only those of this type.")] = None,
    featured: Annotated[bool | None, Query(description="Only the featured, or the rest.")] = None,
) -> PatchPage:
    """By rank: every patch, and any community of the level that has none of its own."""
    catalogue, level = Catalogue(fit, snapshot), asked.level_in(fit)
    listed = catalogue.listed(level)
    if type is not None:
        listed = listed[catalogue.is_bridge(listed) == (type == "bridge")]
    if featured is not None:
        listed = listed[catalogue.featured(level)[listed] == featured]
    items = catalogue.patches(page.part(listed), level)
    return PatchPage(items=items, total=len(listed), first_shown=catalogue.first_shown())


@router.get("/patches/{rank}")
def read_patch(fit: NamedFit, rank: int, members: MostMembers = None) -> PatchDetail:
    """Its members, its density, the patches that it overlaps, and a node-link drawing."""
    with not_found():
        entry_numbered(fit, rank)
    return patch_detail(fit, rank, members)


@router.patch("/patches/{rank}")
def rename_patch(
    fit: NamedFit, job: CurrentJob, service: CurrentService, rank: int, renaming: Renaming
) -> Patch:
    """The name follows its nodes if the fit goes on, and stands in every export."""
    with not_found():
        entry = entry_numbered(fit, rank)
    names.rename(fit, service.jobs.table.folder(job.id), rank, renaming.name)
    return Catalogue(fit).patches(np.array([entry]))[0]
