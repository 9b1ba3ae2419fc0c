"""One draw, from patches to links; and the paper's figure."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, callback, ctx, html, no_update, set_props
from dash.exceptions import PreventUpdate

from spp_frontend import wording
from spp_frontend.api import ApiError
from spp_frontend.components import error_state, notice
from spp_frontend.prior.draws import Draw, comparison, panel

PAPER_THETAS = {"small": 0.95, "large": 0.99}
_PAPER = Draw(tau=0.2, size=500, gamma=4e-6)


def draw_view() -> list[Any]:
    ramp = html.Span(["0", html.Span(className="prior-ramp"), "1"], className="prior-legend")
    panels = [
        panel(
            "1. Patches",
            "Rectangles fall at random, and may overlap. θ sets their size and τ their total area.",
            html.Img(id="prior-patches", alt="The patches of this draw"),
        ),
        panel(
            "2. Link probabilities",
            [ramp, "Darker cells are likelier to be linked. Small patches tend to be darker."],
            html.Img(id="prior-probability", alt="The probability of a link in each cell"),
        ),
        panel(
            "3. A sampled network",
            "Chance decides each cell. A dot is a link from the row's node to the column's.",
            html.Img(id="prior-links", alt="The sampled links", className="prior-ink"),
        ),
    ]
    pictures = html.Div(panels, id="prior-pictures", className="prior-panels")
    return [pictures, html.Div(id="prior-measures", className="prior-stack")]


def paper_view() -> list[Any]:
    lead = (
        f"As in the paper {wording.PAPER}: "
        "a 500 × 500 matrix with τ = 0.2, at two values of θ. The covered area is the "
        "same on average: θ only trades many small patches for a few large ones."
    )
    halves = [
        html.Div(
            [
                panel(f"θ = {theta}", None, html.Img(id=f"prior-{name}", alt=f"A draw at {theta}")),
                html.Div(id=f"prior-{name}-measures"),
                dmc.Button(
                    f"Explore θ = {theta}", id=f"prior-{name}-load", variant="light", size="xs"
                ),
            ],
            className="prior-half",
        )
        for name, theta in PAPER_THETAS.items()
    ]
    return [html.P(lead, className="prior-lead"), html.Div(halves, className="prior-panels")]


@callback(
    Output("prior-patches", "src"),
    Output("prior-probability", "src"),
    Output("prior-links", "src"),
    Output("prior-pictures", "hidden"),
    Output("prior-pictures", "style"),
    Output("prior-measures", "children"),
    Input("prior-draw", "data"),
    Input("prior-view", "value"),
)
def redraw(settings: dict[str, Any], view: str) -> tuple[Any, ...]:
    if view != "draw":
        raise PreventUpdate
    draw = Draw(**settings)
    try:
        summary = draw.get("summary")
    except ApiError as error:
        return *[no_update] * 3, True, no_update, error_state("This cannot be drawn", str(error))
    links = summary["links"]
    counts = ["Links in this draw", f"{links['expected']:,.0f}", f"{links['drawn']:,}"]
    return (
        draw.url("patches.svg", gamma=1),
        draw.url("matrix.png", layer="probability"),
        draw.url("matrix.png", layer="links"),
        False,
        {"imageRendering": "pixelated" if draw.size <= 300 else "auto"},
        [comparison(summary, draw.size**2, counts), _advice(draw, summary)],
    )


def _advice(draw: Draw, summary: dict[str, Any]) -> Any:
    if not summary["drawn"]["patches"]:
        return notice("No patch fell in this draw. Draw again, or raise τ.")
    added = summary["links"]["expected"] - summary["links"]["background"]
    if added > 0.03 * min(summary["drawn"]["volume"], draw.size**2):
        return None
    return notice(
        f"At this γ the patches are too faint to see: together they add about {added:,.0f} links. "
        f"Try γ = {1 / draw.size**2:.0e}."
    )


@callback(
    *(Output(f"prior-{name}", "src") for name in PAPER_THETAS),
    *(Output(f"prior-{name}-measures", "children") for name in PAPER_THETAS),
    Input("prior-draw", "data"),
    Input("prior-view", "value"),
)
def redraw_paper(settings: dict[str, Any], view: str) -> list[Any]:
    if view != "paper":
        raise PreventUpdate
    draws = [_PAPER._replace(theta=theta, seed=settings["seed"]) for theta in PAPER_THETAS.values()]
    tables = [comparison(draw.get("summary"), draw.size**2) for draw in draws]
    return [*(draw.url("patches.svg") for draw in draws), *tables]


@callback(
    *(Input(f"prior-{name}-load", "n_clicks") for name in PAPER_THETAS), prevent_initial_call=True
)
def load_preset(*_clicks: int) -> None:
    preset = _PAPER._replace(theta=PAPER_THETAS[str(ctx.triggered_id).split("-")[1]])
    for name in ("theta", "tau", "gamma", "size"):
        set_props(f"prior-{name}", {"value": f"{getattr(preset, name):g}"})
    set_props("prior-view", {"value": "draw"})
