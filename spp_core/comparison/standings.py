"""Each method's scores over the splits, and what they amount to."""

from collections.abc import Iterable
from statistics import fmean, stdev

import numpy as np
from pydantic import BaseModel, Field
from scipy.special import stdtrit

from spp_core.comparison.settings import TITLES
from spp_core.comparison.trials import Course, Trial, mean_course


class Standing(BaseModel):
    """Means over the splits."""

    model: str
    title: str
    splits: int = Field(description="How many have a result.")
    auc: float | None
    auc_sd: float | None = Field(description="The sample standard deviation; null for one split.")
    average_precision: float | None
    blocks: float | None
    seconds: float
    gap: float | None = Field(description="The best method's AUC less this one's, split by split.")
    gap_margin: float | None = Field(description="Half of the gap's 95% interval (paired t).")
    auc_course: Course = Field(description="The pooled AUC on the held-out pairs.")
    likelihood_course: Course = Field(description="The log-likelihood of a training pair.")


def standings(trials: Iterable[Trial]) -> list[Standing]:
    """The best mean AUC first."""
    by_model: dict[str, list[Trial]] = {}
    for trial in trials:
        by_model.setdefault(trial.model, []).append(trial)
    ranked = sorted(by_model.values(), key=lambda own: -(_mean(t.auc for t in own) or 0))
    return [_standing(own, ranked[0]) for own in ranked]


def conclusion(ranked: list[Standing]) -> str:
    """Who predicts best, and whether the splits can tell."""
    if not ranked:
        return "No fit has a result yet."
    best, *others = ranked
    if best.auc is None:
        return "No split holds out both a link and a non-link, so there is no AUC to compare."
    lead = f"{best.title} has the best AUC, {best.auc:.3f}"
    if not others or any(other.gap_margin is None for other in others):
        return f"{lead}. One split cannot tell whether that is chance."
    if level := [other.title for other in others if (other.gap or 0) <= (other.gap_margin or 0)]:
        names = " and ".join(filter(None, [", ".join(level[:-1]), level[-1]]))
        return f"{lead}, but these splits cannot tell it from {names}."
    return f"{lead}, ahead of {others[0].title} by {others[0].gap:.2g}: more than the splits vary."


def _standing(own: list[Trial], best: list[Trial]) -> Standing:
    scores, to_beat = _auc_by_split(own), _auc_by_split(best)
    gaps = [to_beat[split] - score for split, score in scores.items() if split in to_beat]
    count = len(gaps)
    return Standing(
        model=own[0].model,
        title=TITLES[own[0].model],
        splits=len(own),
        auc=_mean(scores.values()),
        auc_sd=stdev(scores.values()) if len(scores) > 1 else None,
        average_precision=_mean(trial.average_precision for trial in own),
        blocks=_mean(trial.blocks for trial in own),
        seconds=fmean(trial.seconds for trial in own),
        gap=_mean(gaps),
        gap_margin=stdtrit(count - 1, 0.975) * stdev(gaps) / count**0.5 if count > 1 else None,
        auc_course=_mean_of(trial.auc_course for trial in own),
        likelihood_course=_mean_of(trial.likelihood_course for trial in own),
    )


def _auc_by_split(trials: list[Trial]) -> dict[int, float]:
    return {trial.split: trial.auc for trial in trials if trial.auc is not None}


def _mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def _mean_of(courses: Iterable[Course]) -> Course:
    return mean_course([(np.array(each.seconds), np.array(each.values)) for each in courses])
