"""Below the matrix: how far a finished fit can be trusted."""

from typing import Any

from dash import Input, Output, State, callback, html

from spp_core.values import FAMILIES
from spp_frontend import api, wording
from spp_frontend.components import card, icon, notice
from spp_frontend.job import curves
from spp_frontend.job.attributes import attributes_card
from spp_frontend.job.parts import Json, data, fact, hint, meter, swatch, until_listed
from spp_frontend.plots import graph
from spp_frontend.theme import PALETTE

_DETAILS = {
    "r_hat": ("How far the chains differ (R-hat; 1 is not at all)", "{:.2f}"),
    "ess": ("Independent samples' worth (ESS)", "{:,.0f}"),
    "agreement": ("How alike the chains predict (1 is the same)", "{:.3f}"),
    "rise": ("Recent gain in fit to the links", "{:.2%}"),
    "sweeps": ("Sweeps after warm-up", "{:,}"),
}
_CHAINS = (
    "A chain is one independent run of the fit, and a sweep is one pass over all nodes. Chains "
    "settle in different orders of the nodes, so an R-hat well above 1 is usual here."
)
_VALUE_SCORES = {each.name: each.label for family in FAMILIES.values() for each in family.measures}
_TONES = {"better": "success", "too_small": "info"}
"""A small test says nothing against the fit, so it is no warning."""
_LAYERS_SHOWN = 8
_LOG_LOSS = "Surprise at the hidden pairs (log loss; lower is better)"


def quality_section() -> html.Section:
    later = hint("The verdict, the baselines and the curves follow when the fit ends.")
    parts = [html.H2("How good is this fit?"), html.Div(id="job-curves")]
    return html.Section([*parts, *until_listed(later, "Scoring the fit")], className="job-quality")


@callback(
    Output("job-advice", "children"),
    Output("job-curves", "children"),
    Input("job-outcome", "data"),
    State("job-record", "data"),
    State("job-clock", "value"),
    prevent_initial_call=True,
)
def show_quality(outcome: Any, job: Json, clock: str) -> tuple[Any, Any]:
    if outcome is None:
        return None, None
    summary, scored, trace = (
        api.get(f"/jobs/{job['id']}/{route}") for route in ("summary", "curves", "trace")
    )
    for place, method in enumerate(scored["methods"]):
        method["name"] = method["name"].capitalize() if place else "This fit"
    cards = [_values(summary["value_scores"]), _layers(summary["layers"])]
    cards += [_ranking(summary, scored), _joined(summary)]
    cards += [_length(summary["verdict"]), _settings(summary)]
    counts = graph(curves.by_chain(trace, "n_patches", clock, ",", titled=True), id="job-counts")
    charts = [*_charts(scored), card(counts, title="Patch count", hint="One line for each chain.")]
    cards = [attributes_card(summary["attributes"]), *cards, *charts]
    return _advice(summary, scored["methods"]), html.Div(cards, className="job-cards")


@callback(
    Output("job-counts", "figure"),
    Input("job-clock", "value"),
    State("job-record", "data"),
    prevent_initial_call=True,
)
def switch_clock(clock: str, job: Json) -> Json:
    return curves.by_chain(api.get(f"/jobs/{job['id']}/trace"), "n_patches", clock, ",", True)


def _advice(summary: Json, methods: list[Json]) -> list[Any]:
    """The short of the section below, to stand beside the score."""
    parts: list[Any] = []
    if summary["auc_interval"]:
        hidden = wording.count(summary["n_hidden_links"], "hidden link")
        parts.append(fact(f"95% interval, on {hidden}", _range(summary["auc_interval"])))
    if summary["joined"]:
        informed = summary["attributes"] and summary["attributes"]["auc"]
        clues = "attributes and" if informed else "clues such as"
        parts.append(
            fact(f"With {clues} shared neighbours", wording.score(summary["joined"]["auc"]))
        )
    if best := max(methods[1:], key=lambda method: method["auc"], default=None):
        parts.append(fact(f"Best simple rule: {best['name'].lower()}", wording.score(best["auc"])))
    values = summary["value_scores"]["scores"][:1] if summary["value_scores"] else []
    parts += [_value_score(score) for score in values]
    verdict = summary["verdict"]
    tone = _TONES.get(verdict["merit"]["status"], "warning")
    symbol = "circle-check" if tone == "success" else "info"
    parts.append(_note(verdict["merit"]["headline"], symbol, tone))
    if verdict["status"] != "enough":
        parts.append(_note(verdict["length"], "timer"))
    return parts


def _note(text: str, symbol: str, tone: str = "warning") -> html.Button:
    style = f"job-verdict {tone}"
    content = [icon(symbol, 15), html.Span(text)]
    return html.Button(content, className=style, title="Details", **data(action="curves"))


def _ranking(summary: Json, scored: Json) -> html.Section:
    merit = summary["verdict"]["merit"]
    rows: list[Any] = [
        meter(html.Span(m["name"]), m["auc"], f"AUC {wording.score(m['auc'])}", PALETTE[place])
        for place, m in enumerate(scored["methods"])
    ]
    if rows:
        precisions = " · ".join(wording.score(m["average_precision"]) for m in scored["methods"])
        rows += [fact("Average precision, in that order", precisions)]
        rows += [fact(_LOG_LOSS, _number(summary["log_loss"]))]
    if scored["note"]:
        rows.append(hint(scored["note"]))
    return card(
        notice(merit["headline"], _TONES.get(merit["status"], "warning")),
        *rows,
        title="Against simple rules",
        hint="All are scored on the same hidden pairs. The degree product links busy nodes; "
        "resource allocation links nodes with neighbours in common.",
    )


def _joined(summary: Json) -> html.Section | None:
    joined, top = summary["joined"], summary["top_of_list"]
    if not (joined or top["precision"] or summary["suggestions"]):
        return None
    rows: list[Any] = []
    if joined:
        rows = [
            fact("AUC", f"{wording.score(joined['auc'])} ({_range(joined['auc_interval'])})"),
            fact("Average precision", wording.score(joined["average_precision"])),
            fact(_LOG_LOSS, _number(joined["log_loss"])),
        ]
    rows += [
        meter(html.Span(f"Hidden links in the top {int(depth):,}"), share, wording.percent(share))
        for depth, share in top["precision"].items()
    ]
    return card(
        *rows,
        *_suggestions(summary["suggestions"]),
        title="The next links" if top["forecast"] else "The missing links",
        hint=top["test"]
        if top["forecast"]
        else "They come from the fit together with clues near each pair, such as shared neighbours."
        if joined
        else "They come from the fit alone.",
    )


def _suggestions(scores: Json | None) -> list[Any]:
    if not scores:
        return []
    own: Json = {**scores, "name": "this fit"}
    methods, count = [own, scores["popularity"], scores["best_rule"]], scores["count"]
    return [
        hint(f"The share of a node's hidden links in its own top {count} (Recall@{count}):"),
        *(
            meter(html.Span(m["name"].capitalize()), m["recall"], wording.percent(m["recall"]))
            for m in methods
        ),
        fact(f"NDCG@{count}", " · ".join(wording.score(m["ndcg"]) for m in methods)),
    ]


def _range(interval: list[float]) -> str:
    return " to ".join(map(wording.score, interval))


def _values(values: Json | None) -> html.Section | None:
    if not values:
        return None
    rows: list[Any] = [_value_score(score) for score in values["scores"]]
    return card(
        *rows or [hint(values["why_no_score"])],
        title="Predicting the values",
        hint=f"On {wording.count(values['pairs'], 'hidden pair')}, "
        f"against a naive guess: {values['naive_predictor']}.",
    )


def _layers(layers: list[Json]) -> html.Section | None:
    scored = sorted((x for x in layers if x["auc"] is not None), key=lambda x: -x["n_links"])
    if not scored:
        return None
    rows: list[Any] = [
        fact(
            f"{each['layer']} ({each['n_hidden_links']:,} hidden)",
            " · ".join(
                wording.score(x) for x in (each["auc"], each["joined_auc"]) if x is not None
            ),
        )
        for each in scored
    ]
    if rest := rows[_LAYERS_SHOWN:]:
        rows[_LAYERS_SHOWN:] = [html.Details([html.Summary(f"{len(rest):,} more"), *rest])]
    helped = ", and then helped by the links near each pair" * (scored[0]["joined_auc"] is not None)
    return card(*rows, title="AUC by layer", hint=f"By the patches alone{helped}.")


def _value_score(score: Json) -> html.Div:
    label = _VALUE_SCORES.get(score["name"]) or score["name"].capitalize()
    label += f"; {'higher' if score['higher_is_better'] else 'lower'} is better"
    return fact(label, [html.B(_number(score["model"])), f", naive {_number(score['naive'])}"])


def _length(verdict: Json) -> html.Section:
    figures = [
        fact(label, wording.MISSING if value is None else form.format(value))
        for name, (label, form) in _DETAILS.items()
        for value in [verdict["details"][name]]
    ]
    return card(
        notice(verdict["length"], "info" if verdict["status"] == "enough" else "warning"),
        *map(hint, verdict["reasons"]),
        html.Details([html.Summary("Details"), *figures, hint(_CHAINS)]),
        title="Should it run longer?",
        hint="This is about the sampling. It does not say that the groups are real.",
    )


def _settings(summary: Json) -> html.Section:
    settings = summary["settings"]
    every = [fact(name, str(value)) for name, value in settings.items() if value is not None]
    return card(
        fact("Model", wording.MODELS[settings["model"]]),
        fact("Chains", f"{settings['chains']} of {wording.count(summary['sweeps'], 'sweep')}"),
        fact("Time", wording.duration(summary["seconds"])),
        fact("Pairs hidden for scoring", wording.percent(settings["holdout"])),
        *map(hint, summary["notes"]),
        html.Details([html.Summary("All settings"), *every]),
        title="How it was fitted",
    )


def _charts(scored: Json) -> list[html.Section]:
    if not scored["methods"]:
        return []
    key = [swatch(m["name"], PALETTE[place]) for place, m in enumerate(scored["methods"])]
    legend = html.Div(key, className="job-key")
    roc, precision = curves.roc(scored), curves.precision_recall(scored)
    return [
        card(graph(roc), legend, title="ROC", hint="Nearer the top left is better."),
        card(graph(precision), legend, title="Precision and recall", hint="Higher is better."),
        card(
            graph(curves.calibration(scored)),
            title="Calibration",
            hint="On the dotted line, 30% means 30%.",
        ),
    ]


def _number(value: float | None) -> str:
    return wording.MISSING if value is None else f"{value:,.4g}"
