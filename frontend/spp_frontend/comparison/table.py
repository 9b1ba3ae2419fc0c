"""The standings, with each split's AUC on one common scale."""

from typing import Any

from dash import html

from spp_frontend import wording
from spp_frontend.comparison.methods import colour, introduction

Results = dict[str, Any]
_COLUMNS = {
    "AUC ± sd": "How often a hidden link is rated above a hidden pair with no link: 0.5 is "
    "guessing, and 1 is perfect. After the ± is how much that varies between splits.",
    "Avg. precision": "How many of the pairs that it rates highest are links, from 0 to 1. It is "
    "low for every method if few pairs are linked.",
    "Blocks": "Patches, blocks or tiles. Fewer make a simpler account of the network.",
    "Time": "How long one fit takes on one processor core.",
}


def standings_table(results: Results) -> html.Table:
    scores = [score for score in results["scores"] if score["auc"] is not None]
    values = [score["auc"] for score in scores]
    span = min(values, default=0), max(values, default=1)
    ends = [html.Span(wording.score(end) if scores else None) for end in span]
    scale = html.Div([ends[0], "AUC of each split", ends[1]], className="compare-scale")
    first, *rest = (html.Th(name, title=line, scope="col") for name, line in _COLUMNS.items())
    head = [html.Th("Method", scope="col"), first, html.Th(scale, className="compare-wide"), *rest]
    rows = [
        _row(standing, scores, span, results["settings"]["splits"])
        for standing in results["standings"]
    ]
    return html.Table([html.Thead(html.Tr(head)), html.Tbody(rows)], className="compare-table")


def _row(standing: Results, scores: list[Results], span: tuple[float, float], splits: int) -> Any:
    model, blocks = standing["model"], standing["blocks"]
    auc: list[Any] = [html.Strong(wording.score(standing["auc"]))]
    if standing["auc_sd"] is not None:
        auc.append(html.Span(f" ± {wording.score(standing['auc_sd'])}", className="hint"))
    if standing["splits"] < splits:
        auc.append(html.Div(f"{standing['splits']} of {splits} splits", className="hint"))
    marks = [
        _mark(score["auc"], span, "compare-split", f"Split {score['split']}")
        for score in scores
        if score["model"] == model
    ]
    if marks:
        marks.append(_mark(standing["auc"], span, "compare-mean", "Mean"))
    strip = html.Div(marks, className="compare-strip", style={"--colour": colour(model)})
    return html.Tr(
        [
            html.Th(introduction(model), scope="row"),
            html.Td(auc),
            html.Td(strip, className="compare-wide"),
            html.Td(wording.score(standing["average_precision"])),
            html.Td(wording.MISSING if blocks is None else f"{blocks:,.0f}"),
            html.Td(wording.duration(standing["seconds"])),
        ]
    )


def _mark(value: float, span: tuple[float, float], look: str, name: str) -> html.Span:
    share = (value - span[0]) / (span[1] - span[0]) if span[1] > span[0] else 0.5
    return html.Span(className=look, title=f"{name}: {value:.4f}", style={"left": f"{share:.2%}"})
