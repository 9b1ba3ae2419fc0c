"""Datasets and jobs, as they are stored and as the API shows them."""

from datetime import UTC, datetime
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    StringConstraints,
    computed_field,
    model_validator,
)

from spp_core.numerics.arrays import Kind
from spp_core.reading import ReadOptions
from spp_core.running.memory import memory_needed
from spp_core.running.run import Run
from spp_core.settings import Settings

Status = Literal["queued", "running", "done", "failed", "cancelled"]
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
NodeName = Annotated[str, StringConstraints(min_length=1, max_length=1000)]
_Name = NodeName | int


def _now() -> datetime:
    return datetime.now(UTC)


def _example(**fields: Any) -> ConfigDict:
    return ConfigDict(extra="forbid", json_schema_extra={"examples": [fields]})


class Dataset(BaseModel):
    id: str
    name: str
    created: datetime = Field(default_factory=_now)
    file: str = Field(description="The name of the uploaded file.")
    labels_file: str | None = None
    unknown_file: str | None = None
    features_file: str | None = Field(default=None, description="Attributes that inform its fits.")
    features: list[str] = Field(default=[], description="Or else the `labels` that do.")
    example: str | None = Field(default=None, description="The example that it was made from.")
    job_id: str | None = Field(default=None, description="If the file was a saved fit: its job.")
    options: ReadOptions = Field(description="How the file was asked to be read.")
    kind: Kind | None = None
    n_nodes: int | None = Field(default=None, description="Both sides of a bipartite network.")
    n_links: int | None = Field(default=None, description="Distinct, without self-loops.")
    notes: list[str] = Field(default=[], description="What was assumed, merged or dropped.")
    labels: list[str] = Field(default=[], description="The node attributes.")
    error: str | None = Field(default=None, description="Why a kept file cannot be read yet.")


class DatasetChange(ReadOptions):
    """Only what is given changes. Null leaves an option to be found from the file again."""

    model_config = _example(name="Friendships", kind="undirected")

    name: Name | None = None
    features: list[Name] | None = Field(
        default=None, max_length=100, description="The labels that are to inform its fits."
    )


class JobRequest(Settings, ReadOptions):
    """A dataset and any setting of `spp fit`. Reading options override the dataset's."""

    model_config = _example(dataset_id="3f2a9c1b7d4e", seed=1, sweeps=200)

    dataset_id: str = Field(max_length=100)
    name: Name | None = Field(default=None, description="By default the dataset's, numbered.")
    unknown: list[tuple[_Name, _Name] | tuple[_Name, _Name, str | int]] | None = Field(
        default=None, max_length=500_000, description="Pairs of names to mask and score."
    )
    workers: int | None = Field(
        default=None, ge=1, le=4096, description="Use at most this many of the server's workers."
    )
    start_from: str | None = Field(
        default=None, max_length=100, description="The id of a job to update with this dataset."
    )

    def given(self, fields: type[BaseModel]) -> dict[str, Any]:
        """The fields of another model that this request sets."""
        return self.model_dump(include=self.model_fields_set & set(fields.model_fields))


class Plan(BaseModel):
    settings: Settings = Field(description="With the defaults filled in.")
    warnings: list[str]


class WithStatus(BaseModel):
    status: Status

    @computed_field(description="Queued or running.")  # type: ignore[prop-decorator]
    @property
    def active(self) -> bool:
        return self.status in ("queued", "running")


class Job(WithStatus):
    id: str
    name: str
    dataset_id: str
    dataset_name: str
    created: datetime = Field(default_factory=_now)
    version: int = Field(default=1, description="Rises with each stored slice and other change.")
    status: Status = "queued"
    error: str | None = None
    warnings: list[str] = []
    sweep: int = Field(default=0, description="The slowest chain's.")
    sweeps: int | None = Field(description="Null under a time budget.")
    progress: float = Field(default=0.0, description="From 0 to 1.")
    seconds: float = Field(default=0.0, description="Of warm start and sampling so far.")
    seconds_left: float | None = Field(default=None, description="With the workers to itself.")
    auc: float | None = Field(default=None, description="Pooled, on the held-out pairs.")
    n_patches: int | None = Field(default=None, description="Null until there is a picture.")
    kind: Kind
    n_nodes: int
    n_links: int
    settings: Settings = Field(description="With the defaults filled in.")
    given: dict[str, Any] = Field(description="The settings that the request named.")
    options: ReadOptions = Field(description="How the dataset's file was read for this job.")
    workers: int | None = None
    memory: int = Field(description="An estimate of the bytes that it needs while it runs.")
    start_from: str | None = Field(default=None, description="The job that this one updates.")
    is_update: bool = Field(default=False, description="Whether it has `/changes`.")
    repairs: list[str] = Field(default=[], description="Damaged files that were computed again.")

    @classmethod
    def of(cls, run: Run, dataset: Dataset, **facts: Any) -> Self:
        return cls(
            dataset_id=dataset.id,
            dataset_name=dataset.name,
            sweeps=run.settings.sweeps,
            kind=run.network.kind,
            n_nodes=run.network.n_nodes,
            n_links=run.network.n_links,
            settings=run.settings,
            is_update=run.earlier is not None,
            memory=memory_needed(run.data, run.settings),
            **facts,
        )


class JobChange(BaseModel):
    model_config = _example(name="Friendships, longer run")

    name: Name


class Extension(BaseModel):
    """How far to go on. With neither, a stopped job goes to its end, and a done one doubles."""

    model_config = _example(sweeps=400)

    sweeps: int | None = Field(
        default=None,
        ge=1,
        le=1_000_000,
        description="The new total. A number that the job has already reached is added instead.",
    )
    seconds: float | None = Field(
        default=None, gt=0, le=1e7, description="The new time budget, likewise."
    )

    @model_validator(mode="after")
    def _one_or_the_other(self) -> Self:
        if self.sweeps and self.seconds:
            raise ValueError("give sweeps or seconds, not both")
        return self
