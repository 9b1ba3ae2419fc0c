"""The same process in three dimensions."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, callback, html, no_update
from dash.exceptions import PreventUpdate

from spp_frontend.api import ApiError
from spp_frontend.components import error_state
from spp_frontend.prior.draws import Draw, comparison, number


def cube_view(query: dict[str, Any]) -> html.Div:
    lead = (
        "Patches need not be flat. Here the same settings fill an N × N × N "
        "array, such as who wrote to whom on which day."
    )
    turn = dmc.Slider(
        id="prior-turn",
        value=number(query.get("turn"), 35) % 360,
        min=0,
        max=355,
        step=5,
        updatemode="drag",
        size="sm",
        thumbLabel="Turn the array",
    )
    side = [
        html.P(lead, className="prior-lead"),
        html.Div([html.Div("Turn it", className="hint"), turn]),
        html.Div(id="prior-cube-measures"),
    ]
    picture = html.Img(id="prior-cube", alt="Boxes in a three-dimensional array")
    return html.Div([picture, html.Div(side, className="prior-stack")], className="prior-cube")


@callback(
    Output("prior-cube", "src"),
    Output("prior-cube", "hidden"),
    Output("prior-cube-measures", "children"),
    Input("prior-draw", "data"),
    Input("prior-view", "value"),
    Input("prior-turn", "value"),
)
def redraw(settings: dict[str, Any], view: str, turn: float) -> tuple[Any, ...]:
    if view != "cube":
        raise PreventUpdate
    draw = Draw(**settings)
    try:
        summary = draw.get("summary", **draw.query(3))
    except ApiError as error:
        return no_update, True, error_state("This cannot be drawn", str(error))
    picture = draw.url("patches.svg", **draw.query(3), turn=turn)
    return picture, False, comparison(summary, draw.size**3)
