"""The list of likely missing links."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, html, no_update

from spp_frontend import api, wording
from spp_frontend.components import empty_state
from spp_frontend.job.parts import Json, hint, links_table, section, until_listed

LINKS_A_PAGE = 25


def missing_panel() -> dmc.TabsPanel:
    later = empty_state(
        "Missing links come last", "They are worked out when the fit ends.", symbol="hourglass"
    )
    parts = [
        html.Div(id="job-missing", className="job-scroll"),
        *until_listed(later, "Working out the missing links"),
        dmc.Pagination(id="job-page", total=1, value=1, size="xs", hideWithOnePage=True, m="xs"),
    ]
    return dmc.TabsPanel(parts, value="missing")


@callback(
    Output("job-missing", "children"),
    Output("job-page", "total"),
    Input("job-tab", "value"),
    Input("job-page", "value"),
    Input("job-shown", "data"),
    State("job-setup", "data"),
    prevent_initial_call=True,
)
def list_missing_links(tab: str, page: int, shown: Json | None, setup: Json) -> tuple[Any, Any]:
    if tab != "missing":
        return no_update, no_update
    if shown is None:
        return None, 1
    path = f"/jobs/{setup['job']['id']}/predictions"
    links = api.get(path, offset=(page - 1) * LINKS_A_PAGE, limit=LINKS_A_PAGE, **shown["asked"])
    if not links["total"]:
        return empty_state("No link is missing", "Every pair of nodes is linked already."), 1
    top = api.get(f"/jobs/{setup['job']['id']}/summary")["top_of_list"]
    intro = html.Details(
        [
            html.Summary(_measured(links["items"], page, top)),
            hint(top["meaning"]),
            hint(top["test"]),
        ],
        className="hint",
    )
    return [intro, links_table(links["items"], setup["kind"])], -(-links["total"] // LINKS_A_PAGE)


@callback(
    Output("job-node-links", "children"),
    Input("job-selection", "data"),
    State("job-record", "data"),
    prevent_initial_call=True,
)
def list_links_of_node(selection: Json | None, job: Json) -> html.Section | None:
    """Apart from the rest of a node's panel, which need not wait for them."""
    if not selection or selection["node"] is None or not selection["ended"]:
        return None
    asked = {"name": selection["node"], "side": selection["side"], **selection["asked"]}
    try:
        node = api.get(f"/jobs/{job['id']}/node", **asked)
    except api.ApiError as error:
        return None if error.status == 404 else section("Missing links", hint(str(error)))
    links = node["missing_links"]
    found = links_table(links, job["kind"]) if links else hint("None is missing.")
    return section("Its likeliest missing links", found)


def _measured(links: list[Json], page: int, top: Json) -> str:
    text = "The pairs with no link in your file that look most like links."
    if top["forecast"]:
        text = "Likely next links: the pairs that are likeliest to link soon."
    if not links or links[-1]["precision"] is None:
        return text
    depth, share = (page - 1) * LINKS_A_PAGE + len(links), wording.percent(links[-1]["precision"])
    return f"{text} In a test with hidden links, about {share} of the top {depth:,} were right."
