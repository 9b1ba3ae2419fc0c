"""Changes to a job: cancel, run longer, and new names for it and its patches."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, no_update, set_props
from dash.exceptions import PreventUpdate

from spp_frontend import api, wording
from spp_frontend.job.parts import Json, data
from spp_frontend.job.scripts import tell

_THE_JOB = 0
"""Stands where a patch's rank would, when it is the job that is renamed."""


def dialogs() -> list[Any]:
    focused: Json = data(autofocus=True)
    name = dmc.TextInput(id="job-new-name", label="Name", debounce=True, inputProps=focused)
    more = dmc.NumberInput(id="job-more", debounce=True, min=1, allowDecimal=False, **focused)
    return [
        _dialog("job-renaming", "Rename", name, dmc.Button("Save", id="job-save-name")),
        _dialog("job-extending", "Run longer", more, dmc.Button("Run", id="job-extend")),
        *(dcc.Store(id=f"job-{store}") for store in ("renamed", "name-owner", "changed")),
    ]


def _dialog(id: str, title: str, field: Any, button: dmc.Button) -> dmc.Modal:
    content = [field, dmc.Group(button, justify="flex-end", mt="md")]
    return dmc.Modal(content, id=id, title=title, closeButtonProps={"aria-label": "Close"})


@callback(
    Input("job-cancel", "n_clicks"),
    State("job-record", "data"),
    running=[(Output("job-cancel", "loading"), True, False)],
    prevent_initial_call=True,
)
def cancel(_clicks: int, job: Json) -> None:
    _announce(api.post(f"/jobs/{job['id']}/cancel"))


@callback(Input("job-longer", "n_clicks"), State("job-record", "data"), prevent_initial_call=True)
def go_on(_clicks: int, job: Json) -> None:
    """An unfinished job goes on to its end. For a finished one, ask how much further."""
    if job["status"] != "done":
        _announce(api.post(f"/jobs/{job['id']}/resume", {}))
        return
    unit = _unit(job)
    so_far = f"{wording.count(job['sweep'], 'sweep')} took {wording.duration(job['seconds'])}."
    field = {
        "label": f"More {unit}",
        "description": f"The fit goes on from where it is. So far, {so_far}",
        "value": max(1, round(job["settings"][unit])),
        "error": None,
    }
    set_props("job-more", field)
    set_props("job-extending", {"opened": True})


@callback(
    Output("job-extending", "opened"),
    Output("job-more", "error"),
    Input("job-extend", "n_clicks"),
    Input("job-more", "n_submit"),
    State("job-more", "value"),
    State("job-record", "data"),
    prevent_initial_call=True,
)
def extend(_clicks: int, _submits: int, more: Any, job: Json) -> tuple[Any, str | None]:
    unit = _unit(job)
    if not isinstance(more, int | float) or more < 1:
        return no_update, f"Give a number of {unit}, 1 or more."
    try:
        _announce(api.post(f"/jobs/{job['id']}/resume", {unit: job["settings"][unit] + more}))
    except api.ApiError as error:
        return no_update, str(error)
    return False, None


@callback(
    Output("job-name-owner", "data"),
    Input({"job-rename": ALL}, "n_clicks"),
    State("job-record", "data"),
    State("job-selection", "data"),
    prevent_initial_call=True,
)
def ask_for_name(_clicks: list[int | None], job: Json, selection: Json) -> int:
    if len(ctx.triggered) != 1 or not ctx.triggered[0]["value"]:
        raise PreventUpdate
    rank = ctx.triggered_id["job-rename"]
    field = {"value": job["name"], "description": None, "error": None}
    if rank != _THE_JOB:
        path = f"/jobs/{job['id']}/patches/{rank}"
        field["value"] = api.get(path, members=0, **selection["asked"])["name"]
        field["description"] = "It goes into the downloads too. Leave it empty for the fit's own."
    set_props("job-new-name", field)
    set_props("job-renaming", {"opened": True})
    return rank


@callback(
    Output("job-renaming", "opened"),
    Output("job-new-name", "error"),
    Input("job-save-name", "n_clicks"),
    Input("job-new-name", "n_submit"),
    State("job-new-name", "value"),
    State("job-name-owner", "data"),
    State("job-record", "data"),
    State("job-selection", "data"),
    prevent_initial_call=True,
)
def rename(
    _clicks: int, _submits: int, name: str, rank: int, job: Json, selection: Json | None
) -> tuple[Any, str | None]:
    try:
        if rank == _THE_JOB:
            _announce(api.patch(f"/jobs/{job['id']}", {"name": name}))
        else:
            asked = selection["asked"] if selection else {}
            api.patch(f"/jobs/{job['id']}/patches/{rank}", {"name": name}, **asked)
            set_props("job-renamed", {"data": [rank, name]})
    except api.ApiError as error:
        return no_update, str(error)
    return False, None


def _unit(job: Json) -> str:
    return "sweeps" if job["sweeps"] else "seconds"


def _announce(job: Json) -> None:
    set_props("job-changed", {"data": job})


tell("hear(value)", "job-changed", "data")
tell("renamed()", "job-renamed", "data")
