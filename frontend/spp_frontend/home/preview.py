"""What was read from a file: counts, notes, first rows and degrees."""

import json
from typing import Any

from dash import html

from spp_core.reading.findings import SEVERAL_READINGS
from spp_frontend import wording
from spp_frontend.components import card, notice, stat
from spp_frontend.home.advice import advised, controls_for
from spp_frontend.plots import figure, graph

Preview = dict[str, Any]

_KINDS = {
    "directed": "Each link has a direction",
    "undirected": "Each link goes both ways",
    "bipartite": "Links join two sets of nodes",
}
_ROLES = ("source", "target", "value")
_ROWS = 6
_MOST_LINEAR_DEGREE = 60


def preview_card(preview: Preview) -> Any:
    if preview["error"]:
        cure = (
            " The controls below may put it right." if preview["rows"] or preview["sheets"] else ""
        )
        top = notice(advised(preview["error"] + cure), "error", "This file cannot be read as it is")
        views = [_first_rows(preview)] if preview["rows"] else []
    else:
        top, views = _counts(preview), [_first_rows(preview), _degrees(preview)]
    cautions = [
        notice(advised(caution), "warning")
        for caution in preview["cautions"]
        if not caution.startswith(SEVERAL_READINGS)
    ]
    notes = [html.Li(advised(note)) for note in preview["notes"] if note not in preview["cautions"]]
    return card(
        top,
        _readings(preview),
        *cautions,
        html.Ul(notes, className="home-notes"),
        html.Div(views, className="home-views"),
        className="home-preview",
    )


def _readings(preview: Preview) -> html.Div | None:
    if len(preview["readings"]) < 2:
        return None
    choices = []
    for reading in preview["readings"]:
        mend = {"layout": reading["layout"], "kind": None}
        mend |= controls_for("columns", ",".join(reading["columns"] or ()))
        title = reading["title"][0].upper() + reading["title"][1:]
        counts = [wording.count(reading[f"n_{thing}s"] or 0, thing) for thing in ("node", "link")]
        state: dict[str, Any] = {
            "data-mend": json.dumps(mend),
            "aria-pressed": json.dumps(reading["in_use"]),
        }
        choices.append(html.Button([html.B(title), html.Span(", ".join(counts))], **state))
    return html.Div([html.H3(SEVERAL_READINGS), html.Div(choices)], className="home-readings")


def _counts(preview: Preview) -> html.Div:
    rows, columns = preview["shape"]
    two_sets = f"{rows:,} and {columns:,}" if preview["kind"] == "bipartite" else None
    labelled = preview["labels"] and f"Labels: {', '.join(preview['labels'])}"
    weights = preview["weight_range"] and "Weights {:,g} to {:,g}".format(*preview["weight_range"])
    types = preview["type_names"] and wording.count(
        len(preview["type_names"]), "layer" if preview["likelier_values"] == "layer" else "type"
    )
    stats = [
        stat("Nodes", f"{preview['n_nodes']:,}", two_sets or labelled or None),
        stat("Links", f"{preview['n_links']:,}", types or weights),
        stat("Density", wording.percent(preview["density"]), "Of all pairs are linked"),
        stat("Kind", preview["kind"].capitalize(), _KINDS[preview["kind"]]),
    ]
    return html.Div(stats, className="home-counts")


def _first_rows(preview: Preview) -> html.Div:
    roles = dict(zip(map(str, preview["columns"]), _ROLES, strict=False)) | {
        preview["time"]: "time"
    }
    head = [
        html.Th([html.Span(roles.get(str(number)), className="home-role"), name], scope="col")
        for number, name in enumerate(preview["column_names"], 1)
    ]
    body = [html.Tr([html.Td(cell) for cell in row]) for row in preview["rows"][:_ROWS]]
    table = html.Table([html.Thead(html.Tr(head)), html.Tbody(body)])
    return html.Div([html.H3("First rows"), html.Div(table, className="home-rows", tabIndex=0)])


def _degrees(preview: Preview) -> html.Div:
    """Bars while they fit; a long tail needs logarithmic axes."""
    counts = {entry["degree"]: entry["nodes"] for entry in preview["degrees"]}
    wide = max(counts, default=0) > _MOST_LINEAR_DEGREE
    isolated = counts.pop(0, 0) if wide else 0
    trace = {
        "x": list(counts),
        "y": list(counts.values()),
        "hovertemplate": "%{y:,} with %{x:,} links<extra></extra>",
        **({"mode": "markers", "marker": {"size": 5, "opacity": 0.7}} if wide else {"type": "bar"}),
    }
    axis = {"fixedrange": True, **({"type": "log", "dtick": 1} if wide else {})}
    links = f"Links of a node ({isolated:,} with none)" if isolated else "Links of a node"
    is_narrow = max(counts, default=0) - min(counts, default=0) < 8  # or ticks fall on halves
    is_low = max(counts.values(), default=0) < 8
    chart = figure(
        [trace],
        xaxis={"title": {"text": links}, **axis, **({"dtick": 1} if is_narrow else {})},
        yaxis={"title": {"text": "Nodes"}, **axis, **({"dtick": 1} if is_low else {})},
    )
    return html.Div([html.H3("How many links the nodes have"), graph(chart, 180)])
