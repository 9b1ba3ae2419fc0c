"""The one button, and what a person should hear before pressing it."""

from typing import Any

import dash_mantine_components as dmc
from dash import (
    ALL,
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    ctx,
    dcc,
    html,
    set_props,
)

from spp_frontend import api, wording
from spp_frontend.components import card, icon, navigate, notice
from spp_frontend.home import direction, forecast, reading, settings
from spp_frontend.home.advice import advised
from spp_frontend.home.preview import Preview

_FIELDS = {"setting": ALL}


def fit_card(dataset: dict[str, Any], preview: Preview, given: dict[str, str]) -> Any:
    button = dmc.Button(
        "Fit this network",
        id="home-fit",
        size="md",
        leftSection=icon("play"),
        disabled=bool(dataset["error"]),
    )
    compare = dmc.Anchor(
        "Compare with other models", href=api.href("/comparisons", dataset=dataset["id"]), size="sm"
    )
    asked = forecast.question(dataset, preview, given)
    return card(
        html.Div([button, html.Div(id="home-plan", role="status")], className="home-start"),
        html.Div(asked, id="home-forecast", className="home-question"),
        html.Div(reading.questions(dataset, preview), id="home-questions"),
        reading.values_control(dataset, preview),
        settings.effort_control(given),
        settings.settings_form(given),
        html.Div(compare, id="home-compare"),
        dcc.Store(id="home-given", data=given),
        dcc.Store(id="home-warned", data=[]),
        className="home-fit",
    )


clientside_callback(
    ClientsideFunction("home", "keepSettings"), Input(_FIELDS, "value"), prevent_initial_call=True
)


@callback(
    Output("home-fit", "disabled"),
    Input("home-given", "data"),
    Input("home-read", "data"),
    State("home-dataset", "data"),
)
def check(given: dict[str, str], dataset: dict[str, Any], dataset_id: str) -> bool:
    if dataset["error"]:
        _say(html.P("The file has to be read first.", className="hint"))
        return True
    _plan(dataset_id, given)
    return False


@callback(
    Output({"setting": "feature_weight"}, "display"),
    Input("home-read", "data"),
    State("home-given", "data"),
)
def offer_weight(dataset: dict[str, Any], given: dict[str, str]) -> str:
    applies = dataset["features_file"] or dataset["features"] or "feature_weight" in given
    return "grid" if applies else "none"


@callback(
    Output("home-forecast", "children"),
    Input("home-given", "data"),
    Input("home-read", "data"),
    prevent_initial_call=True,
)
def ask_which_links(given: dict[str, str], dataset: dict[str, Any]) -> Any:
    return forecast.question(dataset, api.get(f"/datasets/{dataset['id']}/preview"), given)


@callback(
    Input("home-fit", "n_clicks"),
    State(_FIELDS, "value"),
    State(reading.CONTROLS, "value"),
    State("home-dataset", "data"),
    State("home-warned", "data"),
    running=[(Output("home-fit", "loading"), True, False)],
    prevent_initial_call=True,
)
def fit(_clicks: int, _fields: Any, _controls: Any, dataset_id: str, warned: list[str]) -> None:
    """The click may come before the last edit has been checked, so nothing is taken as done."""
    fields, controls = ctx.states_list[:2]
    given = settings.texts({field["id"]["setting"]: field.get("value") for field in fields})
    reading.read_again(dataset_id, controls)
    keep_direction(None, dataset_id)
    if given and _plan(dataset_id, given) not in ([], warned):
        return
    job = api.post("/jobs", _request(dataset_id, given))
    navigate(api.href(f"/jobs/{job['id']}"))


@callback(
    Input("home-compare", "n_clicks"), State("home-dataset", "data"), prevent_initial_call=True
)
def keep_direction(_clicks: int | None, dataset_id: str) -> None:
    """To go on is to accept the answer that was chosen beforehand."""
    if _direction(dataset_id) == "undirected":
        api.patch(f"/datasets/{dataset_id}", {"kind": "undirected"})


def _direction(dataset_id: str) -> str | None:
    path = f"/datasets/{dataset_id}"
    return direction.answer(api.get(path), api.get(f"{path}/preview"))


def _request(dataset_id: str, given: dict[str, str]) -> dict[str, Any]:
    return {"dataset_id": dataset_id, **{name: text.strip() for name, text in given.items()}}


def _plan(dataset_id: str, given: dict[str, str]) -> list[str] | None:
    """Show what these settings would do. Gives their warnings, or None if they are refused."""
    try:
        answer = _direction(dataset_id)
        kind = {"kind": answer} if answer == "undirected" else {}
        plan = api.post("/jobs/check", _request(dataset_id, given | kind))
    except api.ApiError as error:
        _say(notice(advised(str(error)), "error"))
        return None
    planned = plan["settings"]
    warnings = [w for w in plan["warnings"] if not (answer and "set kind to undirected" in w)]
    for name in settings.FIELDS.keys() - given:
        set_props({"setting": name}, {"placeholder": settings.placeholder(name, planned)})
    cautions = [notice(advised(warning), "warning") for warning in warnings]
    _say([*cautions, html.P(_in_words(planned), className="hint")], warnings)
    return warnings


def _say(content: Any, warnings: list[str] | None = None) -> None:
    set_props("home-plan", {"children": content})
    set_props("home-warned", {"data": warnings or []})
    set_props("home-fit", {"children": "Fit anyway" if warnings else "Fit this network"})


def _in_words(planned: dict[str, Any]) -> str:
    watch = "You can watch the groups appear, and stop it at any time."
    if not planned["holdout"]:
        return f"{watch} Nothing is hidden to test the fit, so it will have no score."
    hidden = f"{wording.percent(planned['holdout'])} of the pairs of nodes"
    if planned["holdout_by"] == "time":
        hidden = f"the latest {wording.percent(planned['holdout'])} of the links"
    return f"{watch} As a test, {hidden} are hidden at first, and the fit must predict them."
