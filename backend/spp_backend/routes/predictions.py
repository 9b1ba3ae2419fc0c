"""What a job predicts, and how well."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, ConfigDict, Field

from spp_backend.dependencies import AskedLevel, AskedLimit, CurrentFit
from spp_backend.names import NamedFit
from spp_backend.paging import Page, Paging
from spp_core.results import scoring
from spp_core.results.labels import attributes
from spp_core.results.overview import Curves, Summary
from spp_core.results.prediction.pairs import cells_named, value_records
from spp_core.results.prediction.predictions import (
    PREDICTIONS,
    chances_in,
    explained,
    predicted_in,
    top_predictions,
)
from spp_core.results.prediction.suggestions import Suggestions
from spp_core.results.records import MissingLink, Side, Suggestion, Value
from spp_core.settings import MOST_PER_NODE

router = APIRouter(prefix="/jobs/{job_id}", tags=["predictions"])

MOST_PAIRS = 200_000
_Name = str | int
_JOIN = "False gives the patches alone, without local evidence."


class PairsToScore(BaseModel):
    model_config = ConfigDict(
        extra="forbid", json_schema_extra={"examples": [{"pairs": [["ash", "elm"]]}]}
    )

    pairs: list[tuple[_Name, _Name] | tuple[_Name, _Name, _Name]] = Field(
        max_length=MOST_PAIRS, description="Names of a source and a target, and perhaps of a layer."
    )
    join: bool = Field(default=True, description=_JOIN)
    layer: _Name | None = Field(default=None, description="For the pairs that name none.")


class Scores(BaseModel):
    probabilities: list[float] = Field(description="Of a link, for each pair.")
    chances: list[float] = Field(description="For a pair with no link: that it is a missing one.")
    values: list[Value] | None = Field(description="For each pair, unless values are binary.")


class Label(BaseModel):
    attribute: str
    label: str


@router.get("/predictions")
def list_missing_links(
    fit: NamedFit,
    page: Paging,
    asked: AskedLevel,
    limit: AskedLimit,
    join: Annotated[bool, Query(description=_JOIN)] = True,
) -> Page[MissingLink]:
    """The 1,000 likeliest pairs that are not known to be linked, each with its reasons."""
    found = top_predictions(fit, PREDICTIONS, join, limit)
    items = explained(
        asked.view(fit).grouping, found.take(slice(page.offset, page.offset + page.limit))
    )
    return Page(items=items, total=found.pairs.size)


@router.get("/suggestions")
def list_suggestions(
    fit: CurrentFit,
    page: Paging,
    limit: AskedLimit,
    node: Annotated[list[str] | None, Query(description="Only for these. All by default.")] = None,
    side: Annotated[Side | None, Query(description="One side of a bipartite network.")] = None,
    count: Annotated[
        int | None,
        Query(ge=1, le=MOST_PER_NODE, description="For each node: the job's per_node, or 20."),
    ] = None,
    join: Annotated[bool, Query(description=_JOIN)] = True,
) -> Page[Suggestion]:
    """Each node's likeliest new links, node after node. Only the page asked for is worked out."""
    items, total = Suggestions.of(fit, count, node, side, limit, join).page(page.offset, page.limit)
    return Page(items=items, total=total)


@router.get("/labels")
def list_labels(fit: CurrentFit, page: Paging) -> Page[Label]:
    """Those that can limit a list, as `attribute=label`. The commonest of each attribute first."""
    known = attributes(fit)
    return page.of([Label(attribute=name, label=x) for name in known for x in known[name].labels])


@router.post("/scores")
def score_pairs(fit: CurrentFit, asked: PairsToScore) -> Scores:
    pairs, layers = cells_named(fit, asked.pairs, asked.layer)
    probabilities = predicted_in(fit, pairs, layers, asked.join)
    return Scores(
        probabilities=probabilities.tolist(),
        chances=chances_in(fit, pairs, layers, probabilities, asked.join).tolist(),
        values=None if fit.settings.values == "binary" else value_records(fit, pairs),
    )


@router.get("/summary")
def read_summary(fit: CurrentFit) -> Summary:
    """Held-out scores, the settings, and the verdict: is it any good, and should it run longer?"""
    return fit.summary()


@router.get("/curves")
def read_curves(fit: CurrentFit) -> Curves:
    """ROC, precision-recall and calibration, beside simple predictors on the same split."""
    return scoring.curves(fit)
