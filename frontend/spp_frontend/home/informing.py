"""Which of the labels that the nodes already have are to inform the fit. None does unasked."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, State, callback, html, set_props

from spp_frontend import api

_HINT = "Or pick from the labels that the nodes have:"


def label_choice(dataset: dict[str, Any]) -> html.Section | None:
    if dataset["features_file"] or not dataset["labels"]:
        return None
    chips = [dmc.Chip(name, value=name, size="xs") for name in dataset["labels"]]
    group = dmc.ChipGroup(chips, id={"informing": 0}, multiple=True, value=dataset["features"])
    named: dict[str, Any] = {"aria-label": "Labels that inform the fit"}
    return html.Section([html.Span(_HINT, className="hint"), group], **named)


@callback(Input({"informing": ALL}, "value"), State("home-read", "data"), prevent_initial_call=True)
def follow_choice(chosen: list[list[str]], dataset: dict[str, Any]) -> None:
    if not chosen or chosen[0] == dataset["features"]:
        return
    try:
        api.patch(f"/datasets/{dataset['id']}", {"features": chosen[0]})
        status = {"children": "", "hidden": True}
    except api.ApiError as error:
        status = {"children": str(error), "hidden": False}
    set_props("home-upload", status | {"className": "home-upload home-upload-failed"})
    set_props("home-attached", {"data": chosen[0]})
