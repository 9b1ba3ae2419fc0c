"""The job's name, progress and buttons, and what the page says before there is a picture."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, callback, dcc, html

from spp_frontend import api, wording
from spp_frontend.components import (
    empty_state,
    error_state,
    icon,
    icon_button,
    loading_state,
    notice,
    status_badge,
)
from spp_frontend.job.parts import Json, data, fact, hint, hint_span
from spp_frontend.job.scripts import tell
from spp_frontend.job.updating import update_button


def header(job: Json) -> list[Any]:
    facts = [wording.network(job), wording.MODELS[job["settings"]["model"]]]
    title = [
        html.H1(job["name"], id="job-name", className="job-cut"),
        html.Span(status_badge(job["status"]), id="job-status", role="status"),
        icon_button("pencil", "Rename this fit", id={"job-rename": 0}, size="sm"),
    ]
    again = api.href("/", dataset=job["dataset_id"], like=job["id"])
    plain: Json = {"size": "xs", "fz": "sm", "variant": "default"}
    buttons = [
        dmc.Button("Cancel", id="job-cancel", leftSection=icon("square", 13), **plain),
        dmc.Button("Run longer", id="job-longer", **plain),
        *update_button(job, **plain),
        dmc.Anchor("Fit again", href=again, className="job-link-button", underline="never"),
        dmc.Button(
            "Download",
            id="job-download",
            leftSection=icon("download"),
            size="xs",
            fz="sm",
            disabled=job["n_patches"] is None,
        ),
    ]
    named: Json = {"aria-label": "Progress"}
    bar = dmc.Progress(
        id="job-progress-bar",
        value=100 * job["progress"],
        size="sm",
        transitionDuration=400,
        **named,
    )
    progress = html.Div([html.Div(_progress(job), id="job-progress"), bar], className="job-running")
    parts = [
        html.Div([html.Div(title), hint(" · ".join(facts))], className="job-title"),
        html.Div([progress, _replay()], className="job-time"),
        html.Div(buttons, className="job-actions"),
    ]
    return [
        html.Header(parts, className="job-header"),
        html.Div(id="job-notices"),
        *_lesson(job),
        dcc.Interval(id="job-patience", interval=2000, disabled=job["n_patches"] is not None),
    ]


def _lesson(job: Json) -> list[html.P]:
    """What to look at, if the network is one of the examples."""
    try:
        made_from = api.get(f"/datasets/{job['dataset_id']}")["example"]
    except api.ApiError:  # a fit has its own network, and outlives a damaged dataset
        return []
    examples = api.get("/examples")["items"] if made_from else []
    return [
        html.P([html.B("In this example: "), example["lesson"]], className="job-lesson")
        for example in examples
        if example["id"] == made_from
    ]


def _replay() -> html.Div:
    symbols = [html.Span(icon(name, 14), className=f"job-{name}") for name in ("play", "pause")]
    named: Json = {"aria-label": "Play or pause the replay", **data(action="play")}
    button = dmc.ActionIcon(symbols, variant="light", radius="xl", size=30, **named)
    note = html.Span(id="job-replay-note", className="hint")
    slider = dmc.Slider(
        id="job-replay", min=0, max=1, size="sm", updatemode="drag", thumbLabel="Replay", label=None
    )
    return html.Div([button, html.Div([fact("Replay", note), slider])], className="job-replay")


@callback(
    Output("job-name", "children"),
    Output("job-status", "children"),
    Output("job-progress", "children"),
    Output("job-progress-bar", "value"),
    Output("job-longer", "children"),
    Output("job-download", "disabled"),
    Output("job-notices", "children"),
    Input("job-record", "data"),
    prevent_initial_call=True,
)
def show_job(job: Json) -> tuple[Any, ...]:
    notices = [notice(text, "warning") for text in job["warnings"]]
    if job["error"] and job["n_patches"] is not None:
        notices.append(notice(job["error"], "error", "The fit failed. This is its last result."))
    return (
        job["name"],
        status_badge(job["status"]),
        _progress(job),
        100 * job["progress"],
        "Run longer" if job["status"] == "done" else "Resume",
        job["n_patches"] is None,
        notices,
    )


def _progress(job: Json) -> html.Div:
    most = "at most " * bool(job["settings"]["stop_early"])
    total = f" of {most}{job['sweeps']:,}" if job["sweeps"] else ""
    left = job["seconds_left"]
    return fact(
        "Waiting" if job["status"] == "queued" else f"Sweep {job['sweep']:,}{total}",
        hint_span("" if left is None else f"about {wording.duration(max(1, left))} left"),
    )


@callback(
    Output("job-waiting", "children"),
    Output("job-patience", "disabled"),
    Input("job-record", "data"),
    Input("job-patience", "n_intervals"),
    prevent_initial_call=True,
)
def show_waiting(job: Json, _ticks: int | None) -> tuple[Any, bool]:
    if job["n_patches"] is not None:
        return loading_state("Drawing the matrix"), True
    if job["status"] == "failed":
        return error_state("The fit failed", job["error"]), True
    if not job["active"]:
        return empty_state("Cancelled before its first result", "Resume starts it again."), True
    if api.get("/health")["compiling"]:
        text = (
            "The first start on a machine compiles it, which takes about a quarter of a minute. "
            "Later starts take seconds. Your fit begins by itself."
        )
        return loading_state("Compiling the sampler", text), False
    if job["status"] == "queued":
        return loading_state(
            "Waiting for a worker", "Fits take turns, and yours is in line."
        ), False
    return loading_state("Making a first guess", "The matrix appears with the first sweep."), False


tell("slide(value)", "job-replay")
