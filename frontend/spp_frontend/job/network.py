"""The card around the drawing of the network."""

from typing import Any

from dash import Input, Output, callback, html

from spp_frontend import wording
from spp_frontend.components import icon, loading_state
from spp_frontend.job.parts import Json, cut, data, hint_span, picture_tools, stage


def network_card() -> html.Section:
    tools = [html.Nav(html.H2("Network"), id="job-opened-path"), *picture_tools("network")]
    waiting = html.Div(loading_state("Laying out the network"), className="job-waiting")
    parts = [
        html.Header(tools),
        stage("The network. Arrows pan, plus and minus zoom.", waiting),
        html.Footer(id="job-network-key"),
    ]
    return html.Section(parts, className="card job-picture job-network")


@callback(
    Output("job-opened-path", "children"),
    Output("job-network-key", "children"),
    Input("job-drawing", "data"),
    prevent_initial_call=True,
)
def show_key(drawing: Json) -> tuple[list[Any], list[Any]]:
    marks = {"shared": "In several", "unplaced": "Unplaced", "squares": drawing["sides"][1]}
    marks["negative"] = "Negative"
    key: list[Any] = [
        html.Span(text, className=f"job-mark job-mark-{name}")
        for name, text in marks.items()
        if drawing[name]
    ]
    grouped = drawing["of_communities"]
    noun = wording.NOUNS[drawing["grouping"]]
    notes = [f"Each dot is a {noun}: click to open it" if grouped else "Size shows links"]
    if drawing["weighted"]:
        notes = ["Size shows links, thickness their strength"]
    if drawing["dots_left_out"]:
        notes = [f"The {drawing['dots_left_out']:,} smallest are left out"]
    elif drawing["lines_left_out"] and not grouped:
        notes = [f"{wording.count(drawing['lines_left_out'], 'link')} not drawn"]
    return _path(drawing["opened"]), [*key, *map(hint_span, notes)]


def _path(opened: list[Json]) -> list[Any]:
    """The whole network, the parent of the group that is open, and that group."""
    if not opened:
        return [html.H2("Network")]
    above = [("Network", 0), *((str(tag["rank"]), tag["rank"]) for tag in opened[-2:-1])]
    steps: list[Any] = []
    for name, rank in above:
        button = html.Button(name, className="job-inline", **data(action="open", value=rank))
        steps += [button, icon("chevron-right", 13)]
    return [*steps, html.H2(cut(opened[-1]["name"]))]
