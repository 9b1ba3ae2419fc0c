"""How good a fit is: its summary, and its curves beside those of simple predictors."""

from typing import cast

import numpy as np

from spp_core.links.probabilities import masked_probabilities
from spp_core.models.effort import LARGE
from spp_core.numerics import metrics
from spp_core.numerics.arrays import Array
from spp_core.posterior.memo import once
from spp_core.posterior.shown import shown_state
from spp_core.results.attributes.scores import attribute_scores
from spp_core.results.grouping.view import group_facts, view_of
from spp_core.results.layers import layer_scores
from spp_core.results.outcome import Outcome, family_of, predictor, scored
from spp_core.results.overview import (
    Calibration,
    Curves,
    Judgement,
    Line,
    MethodCurves,
    Progress,
    Summary,
)
from spp_core.results.prediction.measured import joined_score, suggestion_scores, top_of_list
from spp_core.results.settling import has_settled
from spp_core.results.text import listed
from spp_core.scoring.diagnostics import as_settled, verdict
from spp_core.scoring.heuristics import heuristic_scores
from spp_core.scoring.intervals import auc_interval
from spp_core.scoring.merit import merit
from spp_core.scoring.value_scores import ValueScore, value_scores
from spp_core.values import FAMILIES
from spp_core.version import __version__

MOST_POINTS = 200
_LAYERS_TOLD = 10
_AUC_MEANING = (
    "The AUC is how often a hidden link is rated above a hidden pair with no link: "
    "0.5 is guessing, and 1 is perfect."
)


def held_out_probabilities(fit: Outcome) -> Array:
    return masked_probabilities(scored(fit))[fit.data.tested.held_out]


@once
def auc(fit: Outcome) -> float | None:
    return metrics.auc(held_out_probabilities(fit), fit.data.tested.truth)


@once
def summary(fit: Outcome) -> Summary:
    scores, truth = held_out_probabilities(fit), fit.data.tested.truth
    return Summary(
        **fit.settings.model_dump(exclude={"seconds", "sweeps", "grouping"}),
        kind=fit.data.kind,
        n_nodes=fit.network.n_nodes,
        n_links=fit.network.n_links,
        n_patches=shown_state(fit.final).n_patches,
        **group_facts(view_of(fit, "auto")),
        auc=auc(fit),
        auc_interval=auc_interval(scores, truth),
        average_precision=metrics.average_precision(scores, truth),
        log_loss=metrics.log_loss(scores, truth),
        n_hidden_links=int((truth > 0).sum()),
        joined=joined_score(fit),
        top_of_list=top_of_list(fit),
        suggestions=suggestion_scores(fit),
        attributes=attribute_scores(fit),
        score_note=score_note(fit),
        value_scores=value_scores(fit.network, fit.data, fit.settings, fit.chains),
        layers=layer_scores(fit),
        verdict=judgement(fit),
        learned=_learned(fit),
        seconds=fit.seconds,
        sweeps=min(chain.sweep for chain in fit.chains),
        settings=fit.settings,
        notes=list(fit.network.notes),
        version=__version__,
    )


@once
def curves(fit: Outcome) -> Curves:
    scores, truth = held_out_probabilities(fit), fit.data.tested.truth
    progress = fit.curve[np.isfinite(fit.curve["auc"])]
    found = Curves(
        methods=[],
        progress=Progress(**{name: progress[name].tolist() for name in Progress.model_fields}),
        calibration=None,
        log_loss=metrics.log_loss(scores, truth),
        link_share=None,
        note=score_note(fit),
    )
    if metrics.why_no_score(truth):
        return found
    methods = {fit.settings.model: scores, **_simple_rules(fit)}
    bins = metrics.reliability(scores, truth)._asdict()
    found.methods = [_method(name, guesses, truth) for name, guesses in methods.items()]
    found.calibration = Calibration(**{name: values.tolist() for name, values in bins.items()})
    found.link_share = float((truth > 0).mean())
    return found


def score_note(fit: Outcome) -> str | None:
    note = metrics.why_no_score(fit.data.tested.truth)
    if note is None and fit.data.tested.sampled:
        note = (
            "The held-out non-links are only a sample. The AUC is unaffected, but precision, "
            "log loss and calibration describe that sample, in which links are far more common."
        )
    return " ".join(filter(None, [fit.data.note, _values_note(fit), note])) or None


def _values_note(fit: Outcome) -> str | None:
    if fit.data.cells and len(fit.data.cells.held_out):
        return "A pair was hidden in one layer at a time, so its other layers could speak for it."
    if not (ordinary := fit.data.ordinary.size):
        return None
    return (
        "Most pairs have a weight, so a link here is a pair whose weight stands out for its two "
        f"nodes: {fit.network.n_links - ordinary:,} of the {fit.network.n_links:,}."
    )


def score_lines(summary: Summary) -> list[str]:
    """The scores and the verdict, for a terminal. The values come first, where there are any."""
    lines, values = [], summary.value_scores
    if values:
        family = FAMILIES[summary.settings.values]
        lines += [
            f"Held-out {family.noun}: {score.name} {score.model:.4g}, {_against_naive(score)}. "
            f"That is {measure.meaning}."
            for score, measure in zip(values.scores, family.measures, strict=False)
        ]
    if summary.auc is not None and summary.auc_interval:
        hidden = f"{summary.n_hidden_links:,} hidden link{'s' * (summary.n_hidden_links != 1)}"
        label = "Held-out AUC of having a link" if values else "Held-out AUC"
        lines.append(f"{label}: {summary.auc:.3f}. {_range(summary.auc_interval)}, on {hidden}.")
        lines.append(_AUC_MEANING)
    if joined := summary.joined:
        lines.append(
            "AUC when the links around each pair, such as shared neighbours, are used too: "
            f"{joined.auc:.3f}. {_range(joined.auc_interval)}."
        )
    if summary.attributes:
        lines.append(f"Attributes: {summary.attributes.headline}")
    if summary.top_of_list.precision:
        title = "Likely next links" if summary.top_of_list.forecast else "Missing links"
        lines.append(f"{title}: {summary.top_of_list.test}")
    if scored_layers := [each for each in summary.layers if each.auc is not None]:
        largest = sorted(scored_layers, key=lambda each: -each.n_links)[:_LAYERS_TOLD]
        told = [f"{each.layer} {each.joined_auc or each.auc:.3f}" for each in largest]
        lines.append(f"AUC by layer: {listed(told, len(scored_layers))}.")
    if summary.suggestions:
        lines.append(f"Suggestions for each node: {summary.suggestions.test}")
    notes = summary.score_note, summary.verdict.merit.headline, summary.verdict.length
    return [*lines, *filter(None, [*notes, summary.top_of_list.hint])]


def _against_naive(score: ValueScore) -> str:
    how = "better" if score.beats_naive else "no better"
    return f"{how} than the {score.naive:.4g} of a simple guess"


def _range(interval: tuple[float, float]) -> str:
    return "95% interval {:.3f} to {:.3f}".format(*interval)


rules_of = once(heuristic_scores)


@once
def _simple_rules(fit: Outcome) -> dict[str, Array]:
    rules = {name.replace("-", " "): found for name, found in rules_of(fit.data).items()}
    if fit.data.later:
        recency = predictor(fit).past(scored(fit)).recency()
        rules["recent activity"] = recency.of_both(fit.data.masked.take(fit.data.held_out))
    return rules


@once
def judgement(fit: Outcome) -> Judgement:
    length = verdict(fit.data, fit.settings, fit.chains)
    # A large network's default is too short for a trend, but not for a look at its answers.
    short = length.status == "too_early" and max(fit.data.shape) > LARGE
    unsure = (short or length.status in ("rising", "disagreeing")) and not fit.running
    judged = fit.settings.join and fit.settings.effort == "normal"
    if unsure and judged and has_settled(fit.data.visible, fit.settings, fit.chains):
        length = as_settled(length)
    carried = family_of(fit).noun if family_of(fit).measures else ""
    found = merit(fit.data.tested, held_out_probabilities(fit), _simple_rules(fit), carried)
    warning = "" if found.status in ("better", "unscored") else f"{found.headline} "
    changed = {"headline": warning + length.headline}
    return Judgement.model_validate(
        dict(length) | changed | {"merit": found, "length": length.headline}
    )


def _learned(fit: Outcome) -> dict[str, float | list[float]]:
    parameters = shown_state(fit.final).parameters if fit.settings.has_patches else {}
    names = ("theta", "tau", "gamma", "background", "alpha")
    return {name: np.asarray(parameters[name]).tolist() for name in names if name in parameters}


def _method(name: str, scores: Array, truth: Array) -> MethodCurves:
    return MethodCurves(
        name=name,
        auc=cast(float, metrics.auc(scores, truth)),
        average_precision=cast(float, metrics.average_precision(scores, truth)),
        roc=_thinned(metrics.roc(scores, truth)),
        precision_recall=_thinned(metrics.precision_recall(scores, truth)),
    )


def _thinned(curve: metrics.Curve) -> Line:
    """Points at even steps along the curve, so that its steep start keeps its shape."""
    way = np.append(0, np.cumsum(np.hypot(np.diff(curve.x), np.diff(curve.y))))
    kept = np.searchsorted(way, np.linspace(way[0], way[-1], MOST_POINTS - 1))
    kept = np.unique(np.append(kept, len(way) - 1))
    return Line(x=curve.x[kept].round(5).tolist(), y=curve.y[kept].round(5).tolist())
