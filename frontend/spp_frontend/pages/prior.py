"""`/prior`: what the model expects before it sees any data."""

from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ClientsideFunction, Input, State, callback, clientside_callback, html

from spp_frontend import api
from spp_frontend.components import card, navigate, page
from spp_frontend.prior.controls import controls
from spp_frontend.prior.cube import cube_view
from spp_frontend.prior.draws import draw_from
from spp_frontend.prior.recovery import recovery_view
from spp_frontend.prior.single import draw_view, paper_view
from spp_frontend.prior.window import window_view

dash.register_page(__name__, path="/prior", title="The prior · SPP Explorer", nav="Prior", order=3)


def layout(**query: Any) -> Any:
    views: dict[str, tuple[str, Any]] = {
        "draw": ("One draw", draw_view()),
        "paper": ("As in Fan et al.", paper_view()),
        "window": ("Self-consistency", window_view(query)),
        "cube": ("Three dimensions", cube_view(query)),
        "recovery": ("Planted and recovered", recovery_view(query)),
    }
    titles = dmc.TabsList([dmc.TabsTab(title, value=name) for name, (title, _) in views.items()])
    panels = [
        dmc.TabsPanel(html.Div(content, className="prior-stack"), value=name, pt="md")
        for name, (_, content) in views.items()
    ]
    shown = query["view"] if str(query.get("view")) in views else "draw"
    tabs = card(dmc.Tabs([titles, *panels], id="prior-view", value=shown), className="prior-views")
    return page(
        "The prior",
        "Make up networks the way the model does: it lays random patches on an empty matrix, and "
        "fills them with links. A fit goes the other way, from your links to their patches.",
        html.Div([controls(draw_from(query)), tabs], className="prior"),
    )


clientside_callback(
    ClientsideFunction("prior", "keepView"),
    *(Input(f"prior-{name}", "value") for name in ("view", "rows", "columns", "turn")),
    Input("prior-fitted", "data"),
    prevent_initial_call=True,
)


@callback(Input("prior-use", "n_clicks"), State("prior-draw", "data"), prevent_initial_call=True)
def use_settings(_clicks: int, draw: dict[str, Any]) -> None:
    navigate(api.href("/", **{name: draw[name] for name in ("theta", "tau", "gamma")}))
