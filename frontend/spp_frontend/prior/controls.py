"""The sliders. Each steps through round values; the box beside it takes any."""

from typing import Any, NamedTuple

import dash_mantine_components as dmc
from dash import ClientsideFunction, Input, Output, State, clientside_callback, dcc, html

from spp_frontend.components import card, icon
from spp_frontend.prior.draws import Draw

_DECADE = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)


class Scale(NamedTuple):
    label: str
    hint: str
    stops: list[float]
    ends: tuple[str, str]


def _round_values(low: float, high: float) -> list[float]:
    """About evenly spaced on a logarithmic scale."""
    values = (float(f"{digits}e{power}") for power in range(-10, 4) for digits in _DECADE)
    return [value for value in values if low <= value <= high]


# A side is about 1 / (1 - θ) long, so θ steps evenly in the logarithm of that.
_THETAS = [round(1 - gap, 5) for gap in reversed([0, *_round_values(0.001, 1)])]
SCALES = {
    "theta": Scale("θ", "Patch size", _THETAS, ("single cells", "whole matrix")),
    "tau": Scale("τ", "Share covered", _round_values(0.01, 5), ("1%", "five times over")),
    "gamma": Scale("γ", "Faintness", _round_values(1e-8, 1), ("dense", "faint")),
    "size": Scale("N", "Nodes", _round_values(10, 2000), ("10", "2,000")),
}


def controls(draw: Draw) -> Any:
    seed = dmc.NumberInput(
        id="prior-seed",
        value=draw.seed,
        label="Seed",
        min=0,
        allowDecimal=False,
        allowNegative=False,
        size="xs",
        w=84,
    )
    again = dmc.Button(
        "Draw again", id="prior-again", leftSection=icon("dices"), variant="default", size="xs"
    )
    return card(
        *(_slider(name, scale, getattr(draw, name)) for name, scale in SCALES.items()),
        html.Div([seed, again], className="prior-seed"),
        dmc.Button("Shuffle and fit this draw", id="prior-fit", leftSection=icon("shuffle")),
        dmc.Button("Use these settings", id="prior-use", variant="default"),
        dcc.Store(id="prior-draw", data=draw._asdict()),
        className="prior-controls",
    )


def _slider(name: str, scale: Scale, value: float) -> html.Div:
    label = html.Label([html.B(scale.label), scale.hint], htmlFor=f"prior-{name}")
    box = dmc.TextInput(id=f"prior-{name}", value=f"{value:.10g}", size="xs", w=84, debounce=300)
    slider = dmc.Slider(
        id=f"prior-{name}-slider",
        min=0,
        max=len(scale.stops) - 1,
        step=1,
        updatemode="drag",
        size="sm",
        thumbLabel=f"{scale.label}: {scale.hint}",
    )
    ends = html.Div([html.Span(end) for end in scale.ends], className="prior-ends")
    stops = dcc.Store(id=f"prior-{name}-stops", data=scale.stops)
    return html.Div([label, box, slider, ends, stops], className="prior-slider")


for _name in SCALES:
    clientside_callback(
        ClientsideFunction("prior", "followEachOther"),
        Output(f"prior-{_name}", "value"),
        Output(f"prior-{_name}-slider", "value"),
        Input(f"prior-{_name}", "value"),
        Input(f"prior-{_name}-slider", "value"),
        State(f"prior-{_name}-stops", "data"),
    )

clientside_callback(
    ClientsideFunction("prior", "redraw"),
    *(Input(f"prior-{name}", "value") for name in Draw._fields),
    prevent_initial_call=True,
)

clientside_callback(
    "(_, seed) => Number(seed) + 1",
    Output("prior-seed", "value"),
    Input("prior-again", "n_clicks"),
    State("prior-seed", "value"),
    prevent_initial_call=True,
)
