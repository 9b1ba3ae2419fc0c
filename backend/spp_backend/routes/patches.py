"""A job's levels, communities, roles and patches."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any, Generic

import numpy as np
from fastapi import APIRouter, Query
from pydantic import BaseModel, ConfigDict, Field

from spp_backend import names
from spp_backend.dependencies import AskedLevel, CurrentFit, CurrentJob, CurrentService
from spp_backend.errors import not_found
from spp_backend.names import NamedFit
from spp_backend.paging import Item, Page, Paging
from spp_core.numerics.arrays import Array
from spp_core.results.finding import closeness, folded
from spp_core.results.grouping import between
from spp_core.results.grouping.renaming import LONGEST_NAME
from spp_core.results.grouping.view import View, groupings
from spp_core.results.overview import Groupings, Level
from spp_core.results.patches.catalogue import Catalogue
from spp_core.results.patches.detail import patch_detail
from spp_core.results.records import Community, PatchDetail, PatchRow, PatchType, Role, RoleLink

router = APIRouter(prefix="/jobs/{job_id}", tags=["communities"])

MostMembers = Annotated[int | None, Query(ge=0, description="List at most this many members.")]
Parent = Annotated[int | None, Query(description="List the parts of this one instead.")]
NamePart = Annotated[str, Query(description="Part of the group's name.")]


class PatchPage(Page[PatchRow]):
    first_shown: int = Field(description="How many to show, from rank 1, until more are asked for.")


class GroupPage(Page[Item], Generic[Item]):
    level: int | None = Field(description="Null if the fit found no such groups.")
    n_unplaced: int = Field(description="Nodes without a group at this level.")
    note: str | None = Field(description="Why there are not as many as `groups` asked for.")


class Renaming(BaseModel):
    model_config = ConfigDict(extra="forbid", json_schema_extra={"examples": [{"name": "Sales"}]})

    name: str = Field(max_length=LONGEST_NAME, description="Empty brings back the default name.")


@router.get("/groupings")
def read_groupings(fit: CurrentFit) -> Groupings:
    """Whether communities or roles lead, why, and the levels of both."""
    return groupings(fit)


@router.get("/levels")
def list_levels(fit: CurrentFit, page: Paging, asked: AskedLevel) -> Page[Level]:
    """The nested levels of groups, from the coarsest. A random network has none."""
    return page.of(asked.view(fit).grouping.levels())


@router.get("/communities")
def list_communities(
    fit: NamedFit,
    page: Paging,
    asked: AskedLevel,
    members: MostMembers = None,
    parent: Parent = None,
    q: NamePart = "",
) -> GroupPage[Community]:
    """The communities of one level, the largest first, with their members."""
    view = asked.view(fit, "communities")
    return _group_page(view, page, parent, q, Catalogue(view.grouping).communities, members)


@router.get("/roles")
def list_roles(
    fit: NamedFit,
    page: Paging,
    asked: AskedLevel,
    members: MostMembers = None,
    parent: Parent = None,
    q: NamePart = "",
) -> GroupPage[Role]:
    """The roles of one level, the largest first. They are found once the job has stopped."""
    view = asked.view(fit, "roles")
    return _group_page(view, page, parent, q, partial(between.roles, view.grouping), members)


@router.get("/role-links")
def list_role_links(fit: CurrentFit, page: Paging, asked: AskedLevel) -> Page[RoleLink]:
    """How the roles of one level link to each other, the most links first."""
    return page.of(between.role_links(*asked.view(fit, "roles")[:2]))


def _group_page(
    view: View,
    page: Paging,
    parent: int | None,
    text: str,
    records: Callable[[Array, int, int | None], list[Any]],
    most_members: int | None,
) -> GroupPage[Any]:
    (grouping, level, note), found = view, view.listed
    if parent is not None:
        with not_found():
            found = grouping.tree.children(grouping.numbered(parent))
        level = int(grouping.tree.first[found[0]]) if len(found) else level
    if text:
        titles = [grouping.name(group) for group in found.tolist()]
        found = found[closeness(titles, [*map(folded, titles)], text) > 0]
    return GroupPage(
        items=records(page.part(found), level, most_members),
        total=len(found),
        level=level or None,
        n_unplaced=grouping.tree.unplaced(level),
        note=note,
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
    grouping, level, _ = asked.view(fit)
    catalogue = Catalogue(grouping, snapshot)
    listed = catalogue.listed(level)
    if type is not None:
        listed = listed[catalogue.is_bridge(listed) == (type == "bridge")]
    if featured is not None:
        listed = listed[catalogue.featured(level)[listed] == featured]
    items = catalogue.patches(page.part(listed), level)
    return PatchPage(items=items, total=len(listed), first_shown=catalogue.first_shown())


@router.get("/patches/{rank}")
def read_patch(
    fit: NamedFit, rank: int, asked: AskedLevel, members: MostMembers = None
) -> PatchDetail:
    """A group or a patch: its members, its density, what it overlaps, and a node-link drawing."""
    grouping = asked.model_copy(update={"level": None}).view(fit).grouping
    with not_found():
        Catalogue(grouping).entry_numbered(rank)
    return patch_detail(grouping, rank, members)


@router.patch("/patches/{rank}")
def rename_patch(
    fit: NamedFit,
    job: CurrentJob,
    service: CurrentService,
    rank: int,
    renaming: Renaming,
    asked: AskedLevel,
) -> PatchRow:
    """The name follows its nodes if the fit goes on, and stands in every export."""
    grouping = asked.view(fit).grouping
    with not_found():
        entry = Catalogue(grouping).entry_numbered(rank)
    names.rename(grouping, service.jobs.table.folder(job.id), entry, renaming.name)
    return Catalogue(grouping).patches(np.array([entry]))[0]
