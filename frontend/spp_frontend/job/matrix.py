"""The card around the matrix: its controls, its legend, and what stands there until it exists."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, callback, html
from dash.exceptions import PreventUpdate

from spp_frontend.components import icon, loading_state
from spp_frontend.job.parts import Json, hint_span, picture_tools, stage, swatch
from spp_frontend.job.scripts import tell
from spp_frontend.job.view import PageState

LAYERS = {"links": "Links", "probability": "Probability", "held-out": "Held out"}
ORDERS = {"fitted": "By patch", "communities": "By group", "file": "File order"}
_KEYS = {
    "Scroll, + and −": "Zoom",
    "Drag, arrows": "Pan",
    "0": "Whole picture",
    "Shift + arrows": "Read cell by cell",
    "[ and ]": "Previous, next in the list",
    "Esc": "Clear the selection",
    "/": "Find a node",
}
_LINE = 64
"""Letters that fit under the matrix; a swatch is as wide as four."""


def matrix_card(view: PageState) -> html.Section:
    tools = [
        _menu("job-layer", "What the cells show", LAYERS, view.layer, w=104),
        _menu("job-order", "Order of the nodes", ORDERS, view.order or "fitted", w=126),
        *picture_tools("matrix"),
        _keys(),
    ]
    labels = _menu("job-label", "Node labels beside the matrix", {}, None, w=120, clearable=True)
    layers = _menu(
        "job-in-layer",
        "Layer of the network",
        {},
        None,
        w=120,
        clearable=True,
        searchable=True,
        placeholder="All layers",
    )
    footer = [
        html.Div(id="job-legend"),
        html.Div(layers, id="job-in-layers", hidden=True),
        html.Div(labels, id="job-labels", hidden=True),
    ]
    waiting = html.Div(
        loading_state("Drawing the matrix"), id="job-waiting", className="job-waiting"
    )
    parts = [
        html.Header(tools),
        stage("The matrix. Arrows pan, plus and minus zoom.", waiting),
        html.Footer(footer),
    ]
    return html.Section(parts, className="card job-picture job-matrix")


def _menu(id: str, label: str, options: dict[str, str], value: Any, **more: Any) -> dmc.Select:
    look: Json = {"aria-label": label, "placeholder": "No labels", "allowDeselect": False, **more}
    menu = {"width": 170, "position": "bottom-start", "shadow": "md"}
    items: Any = [{"value": key, "label": text} for key, text in options.items()]
    return dmc.Select(id=id, data=items, value=value, size="xs", comboboxProps=menu, **look)


def _keys() -> dmc.Popover:
    named: Json = {"aria-label": "Mouse and keyboard"}
    button = dmc.ActionIcon(icon("keyboard"), variant="subtle", color="gray", **named)
    table = dmc.Table(data={"body": [list(row) for row in _KEYS.items()]}, withRowBorders=False)
    parts = [dmc.PopoverTarget(button), dmc.PopoverDropdown(table, p="xs")]
    return dmc.Popover(parts, position="bottom-end", shadow="md")


@callback(
    Output("job-legend", "children"),
    Output("job-label", "data"),
    Output("job-label", "value"),
    Output("job-labels", "hidden"),
    Input("job-picture", "data"),
    prevent_initial_call=True,
)
def show_legend(picture: Json) -> tuple[Any, ...]:
    labels, label = picture["labels"], picture["label"]
    if picture["tinted"]:
        picture["legend"]["swatches"] = [{"label": "Across groups", "color": "var(--muted)"}]
    legends = [_legend(picture["legend"], _LINE // 2 if labels else _LINE)]
    if picture["tinted"] and picture["grouping"] == "roles":
        legends = [hint_span("Framed: each role's main ties")]
    if picture["bridges"] and picture["order"] == "fitted" and not picture["legend"]["ramp"]:
        legends.append(html.Span("Bridge", className="job-mark job-mark-bridge"))
    if label:
        legends.append(_legend(labels[label], _LINE // 3, "Key"))
    return legends, list(labels), label, not labels


@callback(
    Output("job-in-layer", "data"),
    Output("job-in-layer", "value"),
    Output("job-in-layers", "hidden"),
    Input("job-picture", "data"),
    prevent_initial_call=True,
)
def offer_layers(picture: Json) -> tuple[list[str], str | None, bool]:
    if not (names := picture["layer_names"]):
        raise PreventUpdate
    return names, picture["in_layer"], False


def _legend(legend: Json, room: int, title: str | None = None) -> Any:
    """One that would not fit on the line opens on a click."""
    swatches = legend["swatches"]
    title = title or legend["title"]
    if legend["ramp"]:
        colours = ",".join(item["color"] for item in swatches)
        ticks = [html.Span(item["label"]) for item in swatches]
        ramp = html.Div(ticks, className="job-ramp", style={"--colours": colours})
        return html.Div([hint_span(title), ramp], className="job-key")
    items = [swatch(item["label"], item["color"]) for item in swatches]
    if sum(len(item["label"]) + 4 for item in swatches) <= room:
        return html.Div(items, className="job-key")
    dots = [swatch("", item["color"]) for item in swatches[:4]]
    summary = html.Summary([*dots, hint_span(title)])
    return html.Details([summary, html.Div(items)], className="job-long-key")


tell("choose({ layer: value })", "job-layer")
tell("choose({ in_layer: value })", "job-in-layer")
tell("order(value)", "job-order")
tell("label(value)", "job-label")
