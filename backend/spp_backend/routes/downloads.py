"""A job's files, and the lines that repeat it."""

import re
import threading
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import FileResponse
from pydantic import BaseModel, ConfigDict, Field

from spp_backend.dependencies import AskedLevel, CurrentFit, CurrentJob, CurrentService, LevelQuery
from spp_backend.errors import Refusal
from spp_backend.names import NamedFit
from spp_backend.paging import Page, Paging
from spp_backend.repeat import Repeat, repeat_lines
from spp_core.results.exports import files, writing
from spp_core.results.exports.methods import methods
from spp_core.results.overview import Layer, Order, Theme
from spp_core.results.prediction.wanted import Wanted

router = APIRouter(tags=["downloads"])

_FILE: dict[str, Any] = {
    "response_class": Response,
    "responses": {200: {"content": {"*/*": {}}, "description": "A file to save."}},
}
_exporting = threading.Semaphore(2)  # a large network's files take gigabytes to make


class Download(BaseModel):
    name: str
    title: str
    description: str
    follows_view: bool = Field(description="Whether it takes a layer, an order and the like.")


class Methods(BaseModel):
    paragraph: str
    references: list[str]


class FilesQuery(LevelQuery, Wanted):
    model_config = ConfigDict(extra="ignore")

    @property
    def wanted(self) -> Wanted:
        return Wanted(**self.model_dump(include=set(Wanted.model_fields)))


class FigureQuery(FilesQuery):
    """Its own are for the files that follow the view."""

    patches: int | None = Field(
        default=None, ge=0, description="How many to outline.", serialization_alias="count"
    )
    layer: Layer = "links"
    order: Order = "fitted"
    theme: Theme = "light"
    label: str | None = Field(default=None, description="The node label beside the matrix.")


@router.get("/jobs/{job_id}/downloads")
def list_downloads(fit: CurrentFit, page: Paging) -> Page[Download]:
    """The files under `/files/{name}`."""
    return page.of(
        [
            Download(
                name=name,
                title=file.title,
                description=file.description,
                follows_view=file.follows_view,
            )
            for name, file in files.FILES.items()
            if file.offered(fit)
        ]
    )


@router.get("/jobs/{job_id}/files/{name}", **_FILE)
def download_file(fit: NamedFit, name: str, look: Annotated[FigureQuery, Query()]) -> Response:
    if name not in files.FILES:
        raise Refusal(404, f"There is no such file: choose {', '.join(files.FILES)}.")
    file = files.FILES[name]
    view = look.model_dump(by_alias=True, exclude=FilesQuery.model_fields.keys() - {"in_layer"})
    with _exporting:
        content = file.made(look.for_files(fit), look.wanted, **view)
    return attachment(content, f"{fit.title}-{name}", file.media_type)


@router.get("/jobs/{job_id}/export.zip", **_FILE)
def download_export(fit: NamedFit, asked: Annotated[FilesQuery, Query()]) -> Response:
    """The files that `spp fit` writes."""
    with _exporting:
        content = writing.zipped(asked.for_files(fit), asked.wanted)
    return attachment(content, f"{fit.title}.zip", "application/zip")


@router.get("/jobs/{job_id}/methods")
def read_methods(fit: NamedFit, asked: AskedLevel) -> Methods:
    """How the fit and its groups were made: methods.md as plain text."""
    return Methods(**methods(asked.for_files(fit))._asdict())


@router.get("/jobs/{job_id}/repeat")
def show_repeat_lines(job: CurrentJob, service: CurrentService, request: Request) -> Repeat:
    """The command, curl and Python lines that give this fit again."""
    address = str(request.url.replace(query="")).removesuffix(f"/jobs/{job.id}/repeat")
    dataset = service.datasets.table.get(job.dataset_id)
    return repeat_lines(job, dataset, service.jobs.current(job.id), address)


@router.get("/datasets/{dataset_id}/file", **_FILE)
def download_dataset(dataset_id: str, service: CurrentService) -> Response:
    """The network's file, as it was uploaded."""
    path = service.datasets.paths(service.datasets.table.get(dataset_id))["file"]
    if not path.is_file():
        raise Refusal(409, "The dataset's stored file is missing. Upload it again.")
    return FileResponse(path, headers=_saved_as(path.name), media_type="application/octet-stream")


def attachment(content: bytes, name: str, media_type: str) -> Response:
    return Response(content, headers=_saved_as(name), media_type=media_type)


def _saved_as(name: str) -> dict[str, str]:
    """The name is a user's text, so only a plain form of it stands in the header unencoded."""
    name = re.sub(r"[^\w. -]+", "_", name)[-120:].lstrip(". -")
    plain = re.sub(r"[^\w.-]", "_", name, flags=re.ASCII)
    disposition = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name)}"
    return {"Content-Disposition": disposition, "X-Content-Type-Options": "nosniff"}
