"""The files of a fit, and the lines that repeat it."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, clientside_callback, html
from dash.exceptions import PreventUpdate

from spp_frontend import api
from spp_frontend.components import icon, loading_state
from spp_frontend.job.parts import Json, hint
from spp_frontend.job.scripts import tell
from spp_frontend.job.view import PageState

_LAST = "For other programs"
_SHELVES = {"Tables": ("csv",), "To show": ("html", "png", "svg"), _LAST: ()}
_SPELLINGS = {"graphml": "GraphML"}
_ZIP = "The report, the tables, the matrix and the fit itself, with the groups on screen."
_WAYS = {"command": "Command line", "python": "Python", "curl": "curl"}


def downloads_dialog(view: PageState) -> dmc.Modal:
    return dmc.Modal(
        html.Div(loading_state("Listing the files"), id="job-files"),
        id="job-downloads",
        title="Download",
        size=860,
        opened=view.downloads,
        closeButtonProps={"aria-label": "Close"},
    )


@callback(
    Output("job-files", "children"),
    Input("job-downloads", "opened"),
    Input("job-look", "data"),
    State("job-record", "data"),
    prevent_initial_call=True,
)
def list_files(opened: bool, look: Json | None, job: Json) -> list[Any]:
    """The figures are drawn with the layer, order, labels and groups that are on screen."""
    if not (opened and look):
        raise PreventUpdate
    path = f"/jobs/{job['id']}"
    rows: dict[str, dict[str, list[Json]]] = {title: {} for title in _SHELVES}
    for file in api.get(f"{path}/downloads")["items"]:
        stem, ending = file["name"].rsplit(".", 1)
        shelf = next((title for title, endings in _SHELVES.items() if ending in endings), _LAST)
        query = look["asked"] | (look["figure"] if file["follows_view"] else {})
        file |= {"href": api.url(f"{path}/files/{file['name']}", **query), "ending": ending}
        rows[shelf].setdefault(stem, []).append(file)
    everything = html.A(
        [icon("download", 15), " Results as a ZIP"],
        href=api.url(f"{path}/export.zip", **look["asked"]),
        download="",
        className="job-main-download",
    )
    shelves = [
        html.Section([html.H3(title), *map(_row, shelf.values())]) for title, shelf in rows.items()
    ]
    lines = api.get(f"{path}/repeat")
    titles = dmc.TabsList([dmc.TabsTab(title, value=way) for way, title in _WAYS.items()])
    panels = [dmc.TabsPanel(_code(lines[way]), value=way) for way in _WAYS]
    return [
        html.Div([everything, hint(_ZIP)], className="job-everything"),
        html.Div(shelves, className="job-files"),
        dmc.Title("Repeat this fit", order=2, size=15, mt="lg"),
        dmc.Tabs([titles, *panels], value="command"),
    ]


def _row(files: list[Json]) -> html.Div:
    """One thing, with a link for each format that it comes in."""
    title = files[0]["title"].partition(" (")[0]
    links = []
    for file in files:
        form = _SPELLINGS.get(file["ending"], file["ending"].upper())
        named: Json = {"aria-label": f"{title} as {form}", "title": file["description"]}
        links.append(html.A(form, href=file["href"], download="", **named))
    return html.Div([html.Div([html.B(title), hint(files[0]["description"])]), *links])


def _code(text: str) -> html.Div:
    copy = dmc.CopyButton(
        "Copy", value=text, copiedChildren="Copied", size="compact-xs", variant="default"
    )
    return html.Div([dmc.Code(text, block=True), copy], className="job-code")


clientside_callback(
    "() => true",
    Output("job-downloads", "opened"),
    Input("job-download", "n_clicks"),
    prevent_initial_call=True,
)
tell("choose({ downloads: value })", "job-downloads", "opened")
