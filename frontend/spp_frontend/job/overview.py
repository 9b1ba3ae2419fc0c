"""The live score with its charts, and how to read the pictures."""

from typing import Any

from dash import Input, Output, State, callback, dcc, html, set_props
from dash.exceptions import PreventUpdate

from spp_frontend import api, wording
from spp_frontend.components import stat
from spp_frontend.job import curves
from spp_frontend.job.parts import Json, choice, hint, section
from spp_frontend.job.scripts import tell
from spp_frontend.job.view import PageState
from spp_frontend.plots import graph

_CLOCKS = {"seconds": "Time", "sweep": "Sweep"}
_CELLS = {
    "directed": "A filled cell is a link from its row's node to its column's.",
    "undirected": "Each node has a row and a column, and a filled cell links two.",
    "bipartite": "Rows are one side of the network, columns the other. A filled cell is a link.",
}
_PATCHES = (
    "The fit sorts the nodes until links gather in patches. A framed block is a community, or a "
    "main tie between roles; a dashed one is a bridge. Click one to see who is in it."
)
_BLOCKS = (
    "The model sorts the nodes into blocks that are linked alike. Click one to see who is in it."
)


def overview_card(view: PageState, setup: Json) -> html.Section:
    guide = f"{_CELLS[setup['kind']]} {_PATCHES if setup['has_patches'] else _BLOCKS}"
    clock = choice("job-clock", "Horizontal axis", _CLOCKS, view.clock)
    score = [html.Div(_score(setup["job"]), id="job-score"), html.Div(id="job-advice")]
    parts = [
        html.Section(score, className="job-section"),
        section([html.Span("AUC", title="Pooled in bold, and by chain"), clock], _chart("job-auc")),
        section("Fit to the links (log-likelihood)", _chart("job-likelihood")),
        section("How to read the matrix", hint(guide)),
        dcc.Store(id="job-charted", data=False),
    ]
    return html.Section(parts, className="card job-overview")


def _chart(id: str) -> html.Div:
    """Empty at first: plotly takes a second to load, which the first picture must not wait for."""
    return html.Div(id=f"{id}-place", className="job-chart")


@callback(
    Output("job-score", "children"),
    Output("job-charted", "data"),
    Input("job-tick", "data"),
    Input("job-clock", "value"),
    State("job-record", "data"),
    State("job-charted", "data"),
    prevent_initial_call=True,
)
def show_progress(version: int | None, clock: str, job: Json, charted: bool) -> tuple[Any, bool]:
    if version is None:
        raise PreventUpdate
    path = f"/jobs/{job['id']}"
    trace = api.get(f"{path}/trace")
    figures = {
        "job-auc": curves.auc(trace, clock),
        "job-likelihood": curves.by_chain(trace, "log_likelihood", clock, ",.0f"),
    }
    for id, figure in figures.items():
        if charted:
            set_props(id, {"figure": figure})
        else:
            set_props(f"{id}-place", {"children": graph(figure, height="100%", id=id)})
    return _score(api.get(path)), True


def _score(job: Json) -> html.Div:
    meaning = "How often a hidden link outranks a hidden non-link. Chance is 0.5."
    if job["auc"] is None and job["n_patches"] is not None:
        meaning = "It needs both links and non-links among the pairs hidden from the fit."
    return html.Div([stat("Held-out AUC", wording.score(job["auc"])), hint(meaning)])


tell("choose({ clock: value })", "job-clock")
