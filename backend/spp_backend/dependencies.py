"""What a route can ask for by annotating a parameter. A job and a fit go by `{job_id}`."""

from typing import Annotated, Any

from fastapi import Depends, Query, Request
from pydantic import BaseModel, Field

from spp_backend.records import Job
from spp_backend.service import Service
from spp_core.results.fit import Fit
from spp_core.results.grouping.view import View, view_of
from spp_core.results.prediction.wanted import Limit
from spp_core.settings import GroupingChoice


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


CurrentService = Annotated[Service, Depends(_service)]


async def _job(job_id: str, service: CurrentService) -> Job:
    return service.jobs.table.get(job_id)


def _fit(job_id: str, service: CurrentService, request: Request) -> Fit:
    # Read by hand: a declared parameter cannot stand beside a route's model of its query.
    return service.jobs.fit(job_id, request.query_params.get("version"))


CurrentJob = Annotated[Job, Depends(_job)]
CurrentFit = Annotated[Fit, Depends(_fit)]


_GROUPING = "Which groups: auto is those that lead. Communities without it."
_LEVEL = "A level of them, from 1, the coarsest. Without it, the default level."
_GROUPS = "Or so many groups. Unless a level has that many, they are numbered afresh."
_VERSION = (
    "The job's version when the level was listed. Levels come and go while a job runs, "
    "so then, and with this, one that has gone gives the finest."
)


class LevelQuery(BaseModel):
    grouping: GroupingChoice | None = Field(default=None, description=_GROUPING)
    level: int | None = Field(default=None, ge=1, description=_LEVEL)
    groups: int | None = Field(default=None, ge=1, description=_GROUPS)
    version: int | None = Field(default=None, description=_VERSION)

    def view(self, fit: Fit, kind: GroupingChoice | None = None) -> View:
        kind = kind or self.grouping or "communities"
        if self.level and not self.groups and (fit.running or self.version is not None):
            grouping = view_of(fit, kind).grouping
            return View(grouping, min(self.level, grouping.tree.n_levels))
        return view_of(fit, kind, self.level, self.groups)

    def for_files(self, fit: Fit) -> View:
        """Where nothing is asked for, they follow the groups that lead."""
        return self.view(fit, None if self.grouping or self.level or self.groups else "auto")


async def _level(
    grouping: Annotated[GroupingChoice | None, Query(description=_GROUPING)] = None,
    level: Annotated[int | None, Query(ge=1, description=_LEVEL)] = None,
    groups: Annotated[int | None, Query(ge=1, description=_GROUPS)] = None,
    version: Annotated[int | None, Query(description=_VERSION)] = None,
) -> LevelQuery:
    return LevelQuery(grouping=grouping, level=level, groups=groups, version=version)


AskedLevel = Annotated[LevelQuery, Depends(_level)]


def _about(name: str) -> Any:
    return Query(description=Limit.model_fields[name].description)


async def _limit(
    from_label: Annotated[str | None, _about("from_label")] = None,
    to_label: Annotated[str | None, _about("to_label")] = None,
    within: Annotated[str | None, _about("within")] = None,
    layer: Annotated[str | None, _about("in_layer")] = None,
) -> Limit:
    return Limit(from_label=from_label, to_label=to_label, within=within, in_layer=layer)


AskedLimit = Annotated[Limit, Depends(_limit)]
