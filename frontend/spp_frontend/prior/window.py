"""Self-consistency: a window on a large draw has the law of a direct draw of its size."""

from itertools import pairwise
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, callback, html
from dash.exceptions import PreventUpdate

from spp_frontend.api import ApiError
from spp_frontend.components import error_state
from spp_frontend.plots import figure, graph
from spp_frontend.prior.draws import Draw, number, panel
from spp_frontend.theme import PALETTE

_HISTOGRAMS = {
    "patches": "Patches in a draw",
    "sides": "Side length",
    "costs": "Strength (cost) of a patch",
}


def window_view(query: dict[str, Any]) -> list[Any]:
    lead = (
        "Does it matter that you have only a part of a network? A window cut from a large draw "
        "looks like a small draw of its own, so the model means the same on a part as on the whole."
    )
    sliders = [_range(axis, query.get(axis)) for axis in ("rows", "columns")]
    return [
        html.Div([html.P(lead, className="prior-lead"), *sliders], className="prior-window-head"),
        html.Div(id="prior-window", className="prior-stack"),
    ]


def _range(axis: str, given: Any) -> html.Div:
    low, _, high = str(given).partition("-")
    span = [number(low, 25), number(high, 75)]
    slider = dmc.RangeSlider(
        id=f"prior-{axis}",
        value=span if 0 <= span[0] < span[1] <= 100 else [25, 75],
        min=0,
        max=100,
        step=5,
        minRange=5,
        size="sm",
        thumbFromLabel=f"First of the window's {axis}",
        thumbToLabel=f"Last of the window's {axis}",
    )
    return html.Div([html.Div(f"Window {axis}, in %", className="hint"), slider])


@callback(
    Output("prior-window", "children"),
    Input("prior-draw", "data"),
    Input("prior-view", "value"),
    Input("prior-rows", "value"),
    Input("prior-columns", "value"),
)
def compare(settings: dict[str, Any], view: str, *spans: list[float]) -> Any:
    if view != "window":
        raise PreventUpdate
    draw = Draw(**settings)
    start = [int(draw.size * low / 100) for low, _ in spans]
    window = [max(1, int(draw.size * (high - low) / 100)) for low, high in spans]
    try:
        found = draw.get("consistency", start=start, window=window)
    except ApiError as error:
        return error_state("This cannot be drawn", str(error))
    charts = [_histogram(title, found[name]) for name, title in _HISTOGRAMS.items()]
    legend: list[Any] = [
        html.Span(className="prior-swatch", style={"background": PALETTE[0]}),
        f"{found['draws']:,} draws cut to the window",
        html.Span(className="prior-swatch prior-swatch-line", style={"background": PALETTE[1]}),
        f"{found['draws']:,} direct draws. They should differ only by chance.",
    ]
    return [
        html.Div(_pictures(draw, start, window), className="prior-panels prior-small"),
        html.P(legend, className="hint"),
        html.Div(charts, className="prior-panels"),
    ]


def _pictures(draw: Draw, start: list[int], window: list[int]) -> list[Any]:
    edges = zip(("top", "left", "height", "width"), [*start, *window], strict=True)
    box = {edge: f"{cells / draw.size:.2%}" for edge, cells in edges}
    cut = draw.url("patches.svg", start=start, window=window)
    direct = draw.url("patches.svg", shape=window, seed=draw.seed + 1)
    size = f"{window[0]:,} × {window[1]:,}"
    return [
        panel(
            "The draw and the window",
            None,
            html.Img(src=draw.url("patches.svg"), alt="The whole draw"),
            html.Div(style=box, className="prior-cut"),
        ),
        panel(f"Cut to {size}", None, html.Img(src=cut, alt="The patches in the window")),
        panel(f"Drawn directly on {size}", None, html.Img(src=direct, alt="A direct draw")),
    ]


def _histogram(title: str, bins: dict[str, Any]) -> html.Div:
    middles = [(low + high) / 2 for low, high in pairwise(bins["edges"])]
    shared = {"x": middles, "hovertemplate": "%{y:.1%}"}
    traces = [
        {"type": "bar", "name": "Cut", "y": bins["restricted"], "opacity": 0.55, **shared},
        {
            "name": "Direct",
            "y": bins["direct"],
            "mode": "lines",
            "line": {"shape": "hvh", "color": PALETTE[1], "width": 2},
            **shared,
        },
    ]
    chart = figure(
        traces,
        bargap=0.08,
        showlegend=False,
        hovermode="x unified",
        xaxis={"fixedrange": True},
        yaxis={"tickformat": "~%", "fixedrange": True},
    )
    cut, direct = (
        "–" if mean is None else f"{mean:,.0f}" if mean >= 1000 else f"{mean:.3g}"
        for mean in (bins["restricted_mean"], bins["direct_mean"])
    )
    means = html.P(f"Mean: {cut} cut, {direct} direct", className="hint")
    return html.Div([html.H3(title), means, graph(chart, 130)])
