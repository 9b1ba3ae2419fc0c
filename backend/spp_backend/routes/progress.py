"""Follow a job as it runs."""

import asyncio
import math
from collections.abc import AsyncIterable
from typing import Annotated

from fastapi import APIRouter, Header, Query, Request
from fastapi.sse import EventSourceResponse, ServerSentEvent
from pydantic import BaseModel, Field

from spp_backend.dependencies import CurrentJob, CurrentService
from spp_core.numerics.arrays import Array

router = APIRouter(prefix="/jobs/{job_id}", tags=["jobs"])
_BETWEEN_EVENTS, _UNTIL_FIRST = 0.2, 0.05


class ChainTrace(BaseModel):
    """Lists of one length, evenly thinned on long runs."""

    chain: int
    sweep: list[int]
    seconds: list[float] = Field(description="Spent on this chain.")
    log_likelihood: list[float | None] = Field(description="Of the training pairs.")
    auc: list[float | None] = Field(description="Null where it was not taken.")
    n_patches: list[int]


class PooledTrace(BaseModel):
    sweep: list[int] = Field(description="The slowest chain's.")
    seconds: list[float] = Field(description="Spent on the whole job.")
    auc: list[float | None]


class Trace(BaseModel):
    chains: list[ChainTrace]
    pooled: PooledTrace


@router.get("/events", response_class=EventSourceResponse)
async def follow_job(
    job: CurrentJob,
    service: CurrentService,
    request: Request,
    last_event_id: Annotated[int, Header(description="Send only what is newer.")] = 0,
) -> AsyncIterable[ServerSentEvent]:
    """Each event is the whole job, and its id the job's version. The stream ends with the job.

    A client that falls behind is sent the newest version, not each one that it missed.
    """
    seen = last_event_id if last_event_id <= job.version else 0
    while (now := service.jobs.table.find(job.id)) and not request.app.state.closing():
        if now.version > seen:
            seen = now.version
            yield ServerSentEvent(data=now, id=str(seen))
        if not now.active:
            return
        await asyncio.sleep(_BETWEEN_EVENTS if now.n_patches is not None else _UNTIL_FIRST)


@router.get("/trace")
def read_trace(
    job: CurrentJob,
    service: CurrentService,
    after: Annotated[int, Query(ge=-1, le=10**12, description="Only sweeps after this one.")] = -1,
) -> Trace:
    """Likelihood, AUC and patch count by sweep and time, for each chain."""
    fit = service.jobs.current(job.id)
    chains = []
    for chain in fit.chains:
        columns = _columns(chain.trace, after)
        chains.append({"chain": chain.index, "n_patches": columns["blocks"], **columns})
    return Trace.model_validate({"chains": chains, "pooled": _columns(fit.curve, after)})


def _columns(table: Array, after: int) -> dict[str, list[float | None]]:
    rows = table[table["sweep"] > after]
    return {
        name: [value if math.isfinite(value) else None for value in rows[name].tolist()]
        for name in rows.dtype.names or ()
    }
