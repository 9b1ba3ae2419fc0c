"""Shuffle a draw, fit it, and set what the fit found against what was planted."""

from collections import Counter
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, dcc, html
from dash.exceptions import PreventUpdate

from spp_frontend import api, wording
from spp_frontend.components import (
    empty_state,
    error_state,
    loading_state,
    notice,
    patch_chip,
    status_badge,
)
from spp_frontend.prior.draws import Draw, draw_from, links_layer, panel

_NOT_STARTED, _BUSY = 409, 503
_ROWS = 30
_FIT = {"model": "spp", "order": "separate", "chains": 2}  # as drawn; only one chain is shown
_OUTCOME_COLOURS = {"whole": "teal", "in pieces": "brand", "missed": "gray"}


def recovery_view(query: dict[str, Any]) -> list[Any]:
    planted = dict(zip(Draw._fields, str(query.get("planted")).split("_"), strict=False))
    job = str(query.get("job", ""))
    fit = {"job": job, "draw": draw_from(planted)} if job.isalnum() else None
    return [
        dcc.Store(id="prior-fitted", data=fit),
        dcc.Interval(id="prior-poll", interval=1000, disabled=True),
        html.Div(id="prior-recovery", className="prior-stack"),
    ]


@callback(
    Output("prior-fitted", "data"),
    Output("prior-view", "value"),
    Input("prior-fit", "n_clicks"),
    State("prior-draw", "data"),
    running=[(Output("prior-fit", "loading"), True, False)],
    prevent_initial_call=True,
)
def start(_clicks: int, settings: dict[str, Any]) -> tuple[Any, str]:
    draw = Draw(**settings)
    dataset = api.post("/prior/datasets", draw.query())
    job = api.post("/jobs", {"dataset_id": dataset["id"], **_FIT})
    return {"job": job["id"], "draw": draw}, "recovery"


@callback(
    Output("prior-recovery", "children"),
    Output("prior-poll", "disabled"),
    Input("prior-fitted", "data"),
    Input("prior-view", "value"),
    Input("prior-poll", "n_intervals"),
    # Dash drops an answer once the next request is out, so a slow one would never show.
    running=[(Output("prior-poll", "max_intervals"), 0, -1)],
)
def follow(fit: dict[str, Any] | None, view: str, _ticks: int) -> tuple[Any, bool]:
    if view != "recovery":
        raise PreventUpdate
    if not fit:
        text = (
            "“Shuffle and fit this draw” samples a network, puts its nodes in a random order, and "
            "hands a fit nothing but the links. Here you then see which patches it finds again."
        )
        return empty_state("Can a fit find the patches again?", text, symbol="shuffle"), True
    draw = Draw(*fit["draw"])
    going = False
    try:
        job = api.get(f"/jobs/{fit['job']}")
        going = job["active"]
        if job["status"] == "failed":
            return error_state("The fit failed", job["error"]), True
        found = draw.get(f"fits/{job['id']}")
    except api.ApiError as error:
        if error.status == _BUSY or (error.status == _NOT_STARTED and going):
            return loading_state("Waiting for the first patches", str(error)), False
        return error_state("This fit cannot be shown", str(error)), True
    return [_headline(job, found), _pictures(draw, job), *_table(found)], not going


def _headline(job: dict[str, Any], found: dict[str, Any]) -> html.Div:
    outcomes = Counter(match["found"] for match in found["items"])
    planted = wording.count(found["total"], "planted patch", "planted patches")
    title = (
        f"Of {planted}, {outcomes['whole']:,} found whole and {outcomes['in pieces']:,} in pieces"
    )
    fitted = wording.count(found["fitted"], "patch", "patches")
    facts = (
        f"The fit has {fitted}. Its AUC on hidden links is {wording.score(job['auc'])}, "
        "where guessing gives 0.5 and the best is 1."
    )
    if job["status"] == "running":
        facts += f" It is {wording.percent(job['progress'])} done."
    text = html.Div(
        [html.H2([title, status_badge(job["status"])]), html.P(facts, className="hint")]
    )
    link = dmc.Anchor("Open in the explorer", href=api.href(f"/jobs/{job['id']}"), size="sm")
    return html.Div([text, link], className="prior-headline")


def _pictures(draw: Draw, job: dict[str, Any]) -> html.Div:
    def fitted(name: str) -> str:
        return draw.url(f"fits/{job['id']}/{name}", v=job["version"])

    panels = [
        panel(
            "Planted",
            "The draw's patches and links.",
            links_layer(draw.url("matrix.png", layer="links"), "The planted links"),
            html.Img(src=draw.url("patches.svg"), alt="The planted patches"),
        ),
        panel(
            "Shuffled",
            "All that the fit is given.",
            links_layer(draw.url("matrix.png", layer="shuffled"), "The shuffled links"),
        ),
        panel(
            "As the fit sorts it",
            "Any order will do that keeps each patch whole.",
            links_layer(fitted("links.png"), "The links in the fitted order"),
            html.Img(src=fitted("patches.svg"), alt="The fitted patches"),
        ),
        panel(
            "Recovered",
            "Its patches, in the planted order. Grey ones match none.",
            html.Img(src=fitted("restored.png"), alt="The fitted patches in the planted order"),
        ),
    ]
    return html.Div(panels, className="prior-panels")


def _table(found: dict[str, Any]) -> list[Any]:
    if not found["items"]:
        return [notice("This draw has no patch to find.")]
    titles = [
        "Planted patch",
        "Size",
        "Density",
        "Links",
        "Best overlap",
        "Pieces",
        "Their overlap",
        "Found",
    ]
    head = html.Thead(html.Tr([html.Th(title, scope="col") for title in titles]))
    table = html.Table(
        [head, html.Tbody([*map(_row, found["items"][:_ROWS])])], className="prior-table"
    )
    hint = (
        "Overlap says how nearly a fitted patch covers the same cells as a planted one: 100% is "
        "exactly, and 50% counts as found. A patch is found in pieces if it takes several fitted "
        "ones to cover it. One with few links looks like chance, and is usually missed."
    )
    if found["total"] > _ROWS:
        hint += f" These are the {_ROWS} with the most links."
    return [html.P(hint, className="hint"), table]


def _row(match: dict[str, Any]) -> html.Tr:
    cells: list[Any] = [
        patch_chip(match["number"]),
        " × ".join(map(str, match["shape"])),
        wording.percent(match["density"]),
        f"{match['links']:,.0f}",
        wording.percent(match["overlap"]),
        match["pieces"],
        wording.percent(match["pieces_overlap"]),
        dmc.Badge(match["found"].capitalize(), color=_OUTCOME_COLOURS[match["found"]]),
    ]
    return html.Tr([*map(html.Td, cells)])
