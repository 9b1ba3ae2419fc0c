"""What a route can ask for by annotating a parameter. A job and a fit go by `{job_id}`."""

from typing import Annotated

from fastapi import Depends, Query, Request
from pydantic import BaseModel, Field

from spp_backend.records import Job
from spp_backend.service import Service
from spp_core.results.fit import Fit
from spp_core.results.grouping.grouping import communities_of
from spp_core.results.grouping.trees import community_tree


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


_LEVEL = "A level of communities, from 1, the coarsest. Without it, the default level."
_GROUPS = "Or the level with about so many communities."
_VERSION = (
    "The job's version when the level was listed. Levels come and go while a job runs, "
    "so then, and with this, one that has gone gives the finest."
)


class LevelQuery(BaseModel):
    level: int | None = Field(default=None, ge=1, description=_LEVEL)
    groups: int | None = Field(default=None, ge=1, description=_GROUPS)
    version: int | None = Field(default=None, description=_VERSION)

    def level_in(self, fit: Fit) -> int:
        if self.level and not self.groups and (fit.running or self.version is not None):
            return min(self.level, community_tree(fit).n_levels)
        return communities_of(fit).level_of(self.level, self.groups)


async def _level(
    level: Annotated[int | None, Query(ge=1, description=_LEVEL)] = None,
    groups: Annotated[int | None, Query(ge=1, description=_GROUPS)] = None,
) -> LevelQuery:
    return LevelQuery(level=level, groups=groups)


AskedLevel = Annotated[LevelQuery, Depends(_level)]
