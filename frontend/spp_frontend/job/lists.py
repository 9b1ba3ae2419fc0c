"""The column of lists: the search, and the tabs for groups, patches and missing links."""

import json

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, html

from spp_frontend import api
from spp_frontend.components import icon
from spp_frontend.job.groups import groups_panel
from spp_frontend.job.missing import missing_panel
from spp_frontend.job.parts import Json, side_note
from spp_frontend.job.patches import patches_panel
from spp_frontend.job.scripts import tell
from spp_frontend.job.view import PageState

_AS_FOUND = {"function": "keepOptions"}
"""The server has chosen the options. Mantine would drop "Jon-Snow" for the text "jon snow"."""


def lists_card(view: PageState, has_patches: bool, timed: bool) -> html.Section:
    named: Json = {"aria-label": "Find a node"}
    search = dmc.Select(
        id="job-search",
        placeholder="Find a node",
        searchable=True,
        filter=_AS_FOUND,
        nothingFoundMessage="No node has such a name",
        leftSection=icon("search", 15),
        rightSection=dmc.Kbd("/", size="xs"),
        comboboxProps={"shadow": "md"},
        **named,
    )
    titles = [
        dmc.TabsTab("Communities", value="communities", id="job-groups-tab"),
        dmc.TabsTab("Bridges" if has_patches else "Blocks", value="patches"),
        dmc.TabsTab("Next links" if timed else "Missing links", value="missing"),
    ]
    panels = [groups_panel(view), patches_panel(), missing_panel()]
    tabs = dmc.Tabs([dmc.TabsList(titles, grow=True), *panels], id="job-tab", value=view.tab)
    return html.Section([html.Header(search), tabs], className="card job-lists")


@callback(
    Output("job-search", "data"),
    Input("job-search", "searchValue"),
    State("job-record", "data"),
    State("job-listed", "data"),
    prevent_initial_call=True,
)
def suggest_nodes(text: str | None, job: Json, listed: Json | None) -> list[Json]:
    """With no text, the best-linked ones."""
    if not listed:
        return []
    query = {"q": text or "", "limit": 20, "version": job["version"]}
    nodes = api.get(f"/jobs/{job['id']}/nodes", **query)["items"]
    return [
        {
            "value": json.dumps({"node": node["node"], "side": node["side"]}),
            "label": node["node"] + side_note(node["side"], listed["sides"]),
        }
        for node in nodes
    ]


tell("choose({ tab: value })", "job-tab")
tell("find(value)", "job-search")
