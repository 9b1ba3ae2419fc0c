"""`/`: choose a network, then fit it. The address holds `dataset` and any setting of a fit.

`like=JOB` starts from the settings of that job.
"""

from typing import Any
from urllib.parse import quote

import dash
import dash_mantine_components as dmc
from dash import Input, Output, callback, dcc, html

from spp_frontend import api
from spp_frontend.components import icon, notice, page
from spp_frontend.home import carrying, settings
from spp_frontend.home.fitting import fit_card
from spp_frontend.home.preview import preview_card
from spp_frontend.home.reading import as_answered, reading_card
from spp_frontend.home.welcome import upload_status, welcome

dash.register_page(__name__, path="/", title="SPP Explorer", nav="New fit", order=0)


def layout(**query: Any) -> html.Div:
    given = settings.texts(query)
    try:
        if not query.get("dataset"):
            return _start(given)
        dataset = api.get(f"/datasets/{quote(str(query['dataset']), safe='')}")
        preview = api.get(f"/datasets/{dataset['id']}/preview")
    except api.ApiError as error:
        return _start(given, str(error))
    remark = None
    if query.get("like"):
        inherited, remark = _inherit(str(query["like"]), dataset)
        given = inherited | given
    else:
        dataset = carrying.with_first_answer(dataset, preview)
    another = dmc.Button(
        "Choose another file",
        leftSection=icon("upload"),
        variant="default",
        **{"data-upload": "file"},
    )
    shown = as_answered(dataset, preview)
    read = [html.Div(preview_card(shown), id="home-preview"), reading_card(dataset, shown)]
    lessons = {example["id"]: example["description"] for example in api.get("/examples")["items"]}
    check = f"From {dataset['file']}. Check that it is read as you meant, then fit it."
    return page(
        dataset["name"],
        lessons.get(dataset["example"], check),
        *_compiling(),
        remark,
        upload_status(),
        html.Div([fit_card(dataset, preview, given), html.Div(read)], className="home-dataset"),
        dcc.Store(id="home-dataset", data=dataset["id"]),
        dcc.Store(id="home-read", data=dataset),
        dcc.Store(id="home-attached"),
        dcc.Store(id="home-mend"),
        actions=another,
    )


def _start(given: dict[str, str], problem: str | None = None) -> html.Div:
    return html.Div([*_compiling(), *welcome(given, problem)], className="page")


def _inherit(job_id: str, dataset: dict[str, Any]) -> tuple[dict[str, str], Any]:
    try:
        job = api.get(f"/jobs/{quote(job_id, safe='')}")
    except api.ApiError:
        return {}, notice("The fit to start from has been deleted, so these are the defaults.")
    changed = [
        f"{name} {'left open' if value is None else value}"
        for name, value in job["options"].items()
        if value != dataset["options"][name]
    ]
    remark = f"The earlier fit read this file in another way: {', '.join(changed)}."
    return settings.texts(job["given"]), notice(remark) if changed else None


def _compiling() -> list[Any]:
    if not _is_compiling():
        return []
    text = (
        "Compiling the program for this computer. That is done once, and takes under a minute. "
        "Go ahead: a fit starts as soon as it is ready."
    )
    return [
        html.Div(notice(text), id="home-compiling"),
        dcc.Interval(id="home-poll", interval=2000),
    ]


def _is_compiling() -> bool:
    try:
        return bool(api.get("/health")["compiling"])
    except api.ApiError:
        return False


@callback(
    Output("home-compiling", "hidden"),
    Output("home-poll", "disabled"),
    Input("home-poll", "n_intervals"),
    prevent_initial_call=True,
)
def hide_when_compiled(_ticks: int) -> tuple[bool, bool]:
    ready = not _is_compiling()
    return ready, ready
