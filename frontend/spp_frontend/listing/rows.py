"""A network's card, with a row for each fit and comparison."""

from datetime import UTC, datetime
from typing import Any

from dash import dcc, html

from spp_frontend import api, wording
from spp_frontend.components import card, icon, icon_button, status_badge
from spp_frontend.listing.groups import DatasetRuns, Record

_THUMBNAIL_PIXELS = 128
_THUMBNAILS_A_RUN = 10
_AGES = (("day", 86_400), ("hour", 3600), ("minute", 60))


def dataset_card(group: DatasetRuns) -> Any:
    dataset = group.dataset
    form = api.href("/", dataset=dataset["id"])
    heading = None if dataset["error"] else _shared_reading(group)
    facts = filter(None, [heading, dataset["file"], dataset["error"] and "cannot be read"])
    label = "Correct" if dataset["error"] else "New fit"
    title = html.Div([html.H2(dataset["name"]), html.P(" · ".join(facts), className="hint")])
    actions = [
        dcc.Link(label, href=form, className="listing-link"),
        *_rename_and_delete("datasets", dataset, "network"),
    ]
    head = html.Div(
        [title, html.Div(actions, className="listing-actions")], className="listing-head"
    )
    older = dcc.Link(
        f"Show {group.more:,} older",
        href=api.href("/jobs", dataset=dataset["id"]),
        className="listing-link",
    )
    rows = html.Ul([_row(run, heading) for run in group.runs])
    return card(head, rows, older if group.more else None, className="listing-card")


def state(run: Record) -> list[Any]:
    """The cells of a row that change while it runs."""
    settings = run["settings"]
    if "job_ids" in run:
        symbol = html.Div(icon("git-compare", 20), className="listing-thumbnail")
        figures = {"Models": len(settings["models"]), "Splits": settings["splits"]}
    else:
        symbol = _thumbnail(run)
        blocks = "Patches" if settings["model"].startswith("spp") else "Blocks"
        found = wording.MISSING if run["n_patches"] is None else f"{run['n_patches']:,}"
        figures = {"Test AUC": wording.score(run["auc"]), blocks: found}
    return [symbol, _status(run), *(_figure(label, value) for label, value in figures.items())]


def _row(run: Record, heading: str | None) -> html.Li:
    kind, noun = ("comparisons", "comparison") if "job_ids" in run else ("jobs", "fit")
    name = dcc.Link(run["name"], href=api.href(f"/{kind}/{run['id']}"))
    facts: list[Any] = [
        f"{_description(run, heading)} · ",
        html.Span(age(run), id=f"listing-{run['id']}-age"),
    ]
    error = run.get("error") and html.P(run["error"], className="hint listing-error")
    actions = [*_next_steps(kind, run), *_rename_and_delete(kind, run, noun)]
    cells = [
        html.Div([name, html.P(facts, className="hint"), error], className="listing-name"),
        html.Div(state(run), id=f"listing-{run['id']}", className="listing-state"),
        html.Div(actions, className="listing-actions"),
    ]
    return html.Li(cells)


def _shared_reading(group: DatasetRuns) -> str | None:
    """A fit keeps the network that it was given. Where they differ, each row says its own."""
    jobs = [run for run in group.runs if "job_ids" not in run]
    readings = {wording.network(record) for record in (group.dataset, *jobs)}
    return readings.pop() if len(readings) == 1 else None


def _description(run: Record, heading: str | None) -> str:
    if "job_ids" in run:
        return f"Comparison of {', '.join(run['settings']['models'])}"
    given = [
        f"{name} {value:g}" if isinstance(value, float) else f"{name} {value}"
        for name, value in run["given"].items()
        if name != "model"
    ]
    if (values := run["settings"]["values"]) != "binary" and "values" not in run["given"]:
        given.append(f"values {values}")
    model = ", ".join([wording.MODELS[run["settings"]["model"]], *given])
    return model if heading else f"{wording.network(run)} · {model}"


def _next_steps(kind: str, run: Record) -> list[Any]:
    if run["active"]:
        step = _button("Cancel", "cancel", kind, run)
    else:
        step = _button("Run longer" if run["status"] == "done" else "Resume", "resume", kind, run)
    if kind == "comparisons":
        return [] if run["status"] == "done" else [step]
    again = api.href("/", dataset=run["dataset_id"], like=run["id"])
    return [step, dcc.Link("Fit again", href=again, className="listing-link")]


def _thumbnail(job: Record) -> html.Div:
    """The stylesheet picks the theme, so the browser fetches only one of the two."""
    if job["n_patches"] is None:
        return html.Div(icon("scan-search", 18), className="listing-thumbnail")
    stage = int(job["progress"] * _THUMBNAILS_A_RUN) if job["active"] else job["version"]
    style = {
        f"--{theme}": "url('{}')".format(
            api.url(
                f"/jobs/{job['id']}/matrix.png", size=_THUMBNAIL_PIXELS, theme=theme, version=stage
            )
        )
        for theme in ("light", "dark")
    }
    return html.Div(className="listing-thumbnail", style=style)


def _status(record: Record) -> html.Div:
    if record["status"] == "running":
        left = record.get("seconds_left")
        note = wording.percent(record["progress"]) + (
            f", {wording.duration(left)} left" if left else ""
        )
    else:
        note = wording.duration(record["seconds"]) if record.get("seconds") else ""
    return html.Div([status_badge(record["status"]), html.P(note, className="hint")])


def _figure(label: str, value: Any) -> html.Div:
    return html.Div([html.B(value), html.P(label, className="hint")], className="listing-figure")


def _rename_and_delete(kind: str, record: Record, noun: str) -> list[Any]:
    return [
        icon_button("pencil", f"Rename {noun}", **_target("rename", kind, record)),
        icon_button("trash", f"Delete {noun}", **_target("delete", kind, record)),
    ]


def _button(label: str, action: str, kind: str, record: Record) -> html.Button:
    return html.Button(label, className="listing-link", **_target(action, kind, record))


def _target(action: str, kind: str, record: Record) -> dict[str, Any]:
    """listing.mjs hands these to the one callback that acts."""
    return {"data-listing": action, "data-kind": kind, "data-id": record["id"]}


def age(record: Record) -> str:
    seconds = (datetime.now(UTC) - datetime.fromisoformat(record["created"])).total_seconds()
    for unit, length in _AGES:
        if seconds >= length:
            return f"{wording.count(int(seconds // length), unit)} ago"
    return "just now"
