"""Upload, correct, list and remove networks."""

from typing import Annotated, Any

from fastapi import APIRouter, File, Query, UploadFile
from pydantic import ConfigDict, Field, model_validator

from spp_backend.datasets import Upload
from spp_backend.dependencies import CurrentService
from spp_backend.paging import Page, Paging
from spp_backend.records import Dataset, DatasetChange, Name
from spp_backend.saved_fits import with_saved_fit
from spp_core.reading import Preview, ReadOptions
from spp_core.reading.formats.registry import IN_WORDS, TITLES

router = APIRouter(prefix="/datasets", tags=["datasets"])
_KEEP = "Keep a file that cannot be read, with an `error`, for a day, to try other options on it."


class DatasetForm(ReadOptions):
    model_config = ConfigDict(extra="forbid")

    file: UploadFile = Field(description=f"The network: {IN_WORDS}.")
    labels: UploadFile | None = Field(default=None, description="A table of node attributes.")
    unknown: UploadFile | None = Field(default=None, description="Pairs to mask and score.")
    features: UploadFile | None = Field(default=None, description="Attributes to inform its fits.")
    name: Name | None = None
    keep: bool = Field(default=False, description=_KEEP)

    @model_validator(mode="before")
    @classmethod
    def _empty_means_not_given(cls, given: dict[str, Any]) -> dict[str, Any]:
        """As a browser sends the fields that were left alone."""
        return {
            name: value
            for name, value in given.items()
            if value not in ("", [""])
            and (name == "file" or getattr(value, "filename", None) != "")
        }


@router.post("", status_code=201)
def upload_dataset(form: Annotated[DatasetForm, File()], service: CurrentService) -> Dataset:
    """Read a file as `spp inspect` does, and keep it. A saved fit also becomes a job: `job_id`."""
    dataset = service.datasets.create(
        _upload(form.file),
        ReadOptions(**form.model_dump(include=set(ReadOptions.model_fields))),
        name=form.name,
        labels=_upload(form.labels) if form.labels else None,
        unknown=_upload(form.unknown) if form.unknown else None,
        features=_upload(form.features) if form.features else None,
        keep=form.keep,
    )
    return with_saved_fit(service, dataset, named=bool(form.name))


@router.get("")
async def list_datasets(page: Paging, service: CurrentService) -> Page[Dataset]:
    """Newest first."""
    return page.of(service.datasets.table.all())


@router.get("/formats")
async def list_formats(page: Paging) -> Page[str]:
    """The file formats that can be uploaded."""
    return page.of(list(TITLES))


@router.get("/{dataset_id}")
async def read_dataset(dataset_id: str, service: CurrentService) -> Dataset:
    return service.datasets.table.get(dataset_id)


@router.get("/{dataset_id}/preview")
async def preview_dataset(dataset_id: str, service: CurrentService) -> Preview:
    """The first rows, the counts, the degrees and what was detected."""
    return service.datasets.previews.get(service.datasets.table.get(dataset_id).id)


@router.patch("/{dataset_id}")
def change_dataset(
    dataset_id: str,
    change: DatasetChange,
    service: CurrentService,
    keep: Annotated[bool, Query(description=_KEEP)] = False,
) -> Dataset:
    """Rename it, or read its file again with other options. Its jobs keep their networks."""
    options = change.model_dump(exclude_unset=True, exclude={"name", "features"})
    dataset = service.datasets.change(dataset_id, change.name, options, keep)
    if change.features is not None:
        dataset = service.datasets.inform(dataset_id, change.features)
    service.jobs.follow_dataset(dataset_id)
    return dataset


@router.post("/{dataset_id}/labels")
def add_labels(dataset_id: str, file: UploadFile, service: CurrentService) -> Dataset:
    """Add or replace the table of node attributes. The dataset's jobs get it too."""
    with service.datasets.changing:
        dataset = service.datasets.attach(dataset_id, "labels_file", _upload(file))
        service.jobs.follow_dataset(dataset_id, service.datasets.paths(dataset)["labels_file"])
    return dataset


@router.delete("/{dataset_id}/labels")
def remove_labels(dataset_id: str, service: CurrentService) -> Dataset:
    """For jobs from now on."""
    return service.datasets.attach(dataset_id, "labels_file", None)


@router.post("/{dataset_id}/features")
def add_features(dataset_id: str, file: UploadFile, service: CurrentService) -> Dataset:
    """Add or replace the attributes that inform jobs from now on."""
    return service.datasets.attach(dataset_id, "features_file", _upload(file))


@router.delete("/{dataset_id}/features")
def remove_features(dataset_id: str, service: CurrentService) -> Dataset:
    """For jobs from now on."""
    return service.datasets.attach(dataset_id, "features_file", None)


@router.post("/{dataset_id}/unknown")
def add_unknown_pairs(dataset_id: str, file: UploadFile, service: CurrentService) -> Dataset:
    """Add or replace the pairs that jobs from now on mask and score."""
    return service.datasets.attach(dataset_id, "unknown_file", _upload(file))


@router.delete("/{dataset_id}/unknown")
def remove_unknown_pairs(dataset_id: str, service: CurrentService) -> Dataset:
    """For jobs from now on."""
    return service.datasets.attach(dataset_id, "unknown_file", None)


@router.delete("/{dataset_id}", status_code=204)
def delete_dataset(
    dataset_id: str,
    service: CurrentService,
    force: Annotated[bool, Query(description="Delete its jobs too.")] = False,
) -> None:
    """Refused with 409 while it has jobs, unless forced."""
    service.jobs.delete_dataset(dataset_id, force)


def _upload(file: UploadFile) -> Upload:
    return Upload(file.filename or "", file.file)
