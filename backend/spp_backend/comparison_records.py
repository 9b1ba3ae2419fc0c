"""Comparisons, as they are stored and as the API shows them."""

from datetime import UTC, datetime

from pydantic import BaseModel, ConfigDict, Field

from spp_backend.records import Name, Status, WithStatus
from spp_core.comparison.settings import ComparisonSettings
from spp_core.comparison.standings import Standing
from spp_core.comparison.trials import Score, Trial
from spp_core.numerics.arrays import Kind
from spp_core.settings import ModelName


class ComparisonRequest(ComparisonSettings):
    """A dataset and any setting of `spp compare`."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"dataset_id": "3f2a9c1b7d4e", "models": ["spp-dc", "irm"], "seconds": 3}]
        }
    )

    dataset_id: str = Field(max_length=100)
    name: Name | None = Field(default=None, description="The dataset's name, if left out.")
    kind: Kind | None = Field(default=None, description="Read the file again as this kind.")
    top: int | None = Field(default=None, ge=2, description="Keep this many best-linked nodes.")


class ComparisonPlan(BaseModel):
    id: str
    name: str
    dataset_id: str
    created: datetime = Field(default_factory=lambda: datetime.now(UTC))
    settings: ComparisonSettings
    job_ids: list[str] = Field(description="Its fits, split by split and then model by model.")


class JobTrial(BaseModel):
    """A job's scores, kept so that its chains need not be read again."""

    version: int
    trial: Trial | None


class StoredComparison(ComparisonPlan):
    simple: list[Trial]
    kept: dict[str, JobTrial] = {}


class Comparison(WithStatus, ComparisonPlan):
    progress: float = Field(description="From 0 to 1.")
    seconds_left: float | None = Field(description="With the workers to itself.")
    error: str | None = Field(description="Of the first fit that failed. The others go on.")
    warnings: list[str]
    dataset_name: str
    kind: Kind
    n_nodes: int
    n_links: int


class ComparedFit(BaseModel):
    job_id: str
    model: ModelName
    split: int
    status: Status
    version: int


class ComparisonResults(Comparison):
    """Fits that are running, or were cancelled, count with what they have so far."""

    conclusion: str
    standings: list[Standing] = Field(description="The best mean AUC first.")
    scores: list[Score] = Field(description="The rows of comparison.csv.")
    fits: list[ComparedFit]
