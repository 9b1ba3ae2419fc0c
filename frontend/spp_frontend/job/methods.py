"""A paragraph on how the fit and the groups on screen were made, to copy into a paper."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, html

from spp_frontend import api
from spp_frontend.job.parts import Json, hint


def methods_card() -> html.Section:
    return html.Section(id="job-methods", className="card")


@callback(
    Output("job-methods", "children"),
    Input("job-shown", "data"),
    State("job-setup", "data"),
    prevent_initial_call=True,
)
def show_methods(shown: Json | None, setup: Json) -> list[Any] | None:
    if not shown:
        return None
    found = api.get(f"/jobs/{setup['job']['id']}/methods", **shown["asked"])
    text = "\n\n".join([found["paragraph"], *found["references"]])
    copy = dmc.CopyButton(
        "Copy, with references", value=text, copiedChildren="Copied", size="xs", variant="default"
    )
    return [
        html.Header([html.H2("Methods, for a paper"), copy]),
        html.P(found["paragraph"]),
        html.Details([html.Summary("References"), *map(hint, found["references"])]),
    ]
