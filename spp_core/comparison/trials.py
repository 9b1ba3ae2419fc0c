"""How one method did on one split."""

import time

import numpy as np
from pydantic import BaseModel, Field

from spp_core.data.masked import Data
from spp_core.numerics.arrays import Array
from spp_core.numerics.metrics import auc, average_precision
from spp_core.posterior.shown import shown_state
from spp_core.results.outcome import Outcome
from spp_core.results.scoring import held_out_probabilities
from spp_core.scoring.heuristics import degree_product, resource_allocation

MOST_POINTS = 60


class Course(BaseModel):
    """A value against a fit's time."""

    seconds: list[float] = []
    values: list[float] = []


class Score(BaseModel):
    model: str
    split: int = Field(description="From 1.")
    auc: float | None = Field(description="Null if the held-out pairs are all links, or none is.")
    average_precision: float | None
    blocks: int | None = Field(description="Patches, blocks or tiles; null for a simple predictor.")
    seconds: float


class Trial(Score):
    auc_course: Course = Course()
    likelihood_course: Course = Course()


def trial_of(fit: Outcome, split: int) -> Trial:
    """Of a fit that has begun."""
    scores, truth = held_out_probabilities(fit), fit.data.truth
    curve = fit.curve[np.isfinite(fit.curve["auc"])]
    return Trial(
        model=fit.settings.model,
        split=split,
        auc=auc(scores, truth),
        average_precision=average_precision(scores, truth),
        blocks=shown_state(fit.final).n_patches,
        seconds=fit.seconds,
        auc_course=mean_course([(curve["seconds"], curve["auc"])]),
        likelihood_course=_likelihood_course(fit),
    )


def simple_trials(data: Data, split: int) -> list[Trial]:
    """The degree product and, where it applies, resource allocation."""
    pairs, trials = data.masked.take(data.held_out), []
    predictors = {"degree-product": degree_product}
    if data.kind != "bipartite":
        predictors["resource-allocation"] = resource_allocation
    for name, predictor in predictors.items():
        began = time.perf_counter()
        scores = predictor(data, pairs)
        trials.append(
            Trial(
                model=name,
                split=split,
                seconds=time.perf_counter() - began,
                auc=auc(scores, data.truth),
                average_precision=average_precision(scores, data.truth),
                blocks=None,
            )
        )
    return trials


def mean_course(courses: list[tuple[Array, Array]]) -> Course:
    """Each is stretched to their mean start and end, so that all count at every point."""
    courses = [(seconds, values) for seconds, values in courses if len(seconds)]
    if not courses:
        return Course()
    count = min(MOST_POINTS, max(len(seconds) for seconds, _ in courses))
    shares = np.linspace(1, 0, count)[::-1] ** 2  # closer at the start, where most happens
    times, levels = [], []
    for seconds, values in courses:
        times.append(seconds[0] + shares * (seconds[-1] - seconds[0]))
        levels.append(np.interp(times[-1], seconds, values))
    return Course(seconds=np.mean(times, axis=0).tolist(), values=np.mean(levels, axis=0).tolist())


def _likelihood_course(fit: Outcome) -> Course:
    """For each cell, since some models count an undirected pair once and others twice."""
    cells = fit.data.n_pairs - fit.data.masked.size
    if fit.data.kind == "undirected" and not fit.final.mirrored:
        cells *= 2
    courses = []
    for chain in fit.chains:
        trace = chain.trace[np.isfinite(chain.trace["log_likelihood"])]
        # The chains take turns, so a chain's own clock runs slower than the fit's.
        seconds = trace["seconds"] * fit.seconds / max(chain.seconds, 1e-9)
        courses.append((seconds, trace["log_likelihood"] / max(cells, 1)))
    return mean_course(courses)
