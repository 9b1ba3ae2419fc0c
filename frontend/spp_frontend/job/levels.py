"""The choice of groups: communities or roles, and a level of them or an exact number."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, callback, html

from spp_frontend import wording
from spp_frontend.job.parts import Json, hint, hint_span, pill
from spp_frontend.job.scripts import tell
from spp_frontend.job.view import PageState

MEANINGS = {
    "communities": "A community is a set of nodes that link to each other.",
    "roles": "A role is a set of nodes that link to the same others.",
}
_MODULARITY = "The share of links within communities, less the share that chance would put there."
_RUNNING = "These communities are provisional. Roles are looked for when the fit ends."


def lead_line() -> html.Div:
    return html.Div(id="job-lead")


def level_choice(view: PageState) -> html.Div:
    exactly = dmc.NumberInput(
        id="job-exactly",
        value=view.groups or "",
        min=1,
        allowDecimal=False,
        hideControls=True,
        debounce=400,
        size="xs",
    )
    parts = [
        html.Span(id="job-levels-title", className="hint"),
        html.Label("Or exactly", htmlFor="job-exactly", className="hint"),
        html.Div(id="job-levels"),
        exactly,
        html.Span(id="job-modularity", className="hint", title=_MODULARITY),
    ]
    return html.Div(parts, className="job-level-choice")


@callback(
    Output("job-lead", "children"),
    Output("job-groups-tab", "children"),
    Output("job-levels-title", "children"),
    Output("job-levels", "children"),
    Output("job-modularity", "children"),
    Input("job-listed", "data"),
    prevent_initial_call=True,
)
def show_choices(listed: Json) -> tuple[Any, ...]:
    grouping = listed["grouping"]
    buttons = [_level_button(level, listed) for level in listed["levels"]]
    title, modularity = f"Levels, by number of {grouping}", _modularity(listed.get("shown"))
    return _lead(listed), grouping.capitalize(), title, buttons or None, modularity.capitalize()


def _modularity(level: Json | None) -> str:
    """Roles have none."""
    value = level["modularity"] if level else None
    return "" if value is None else f"modularity {value:.2f}"


def _lead(listed: Json) -> list[Any]:
    grouping, offered = listed["grouping"], listed["offered"]
    if listed["active"]:
        return [hint(_RUNNING)] if offered else []
    pills = [
        pill(kind.capitalize(), kind == grouping, "grouping", kind, title=MEANINGS[kind])
        for kind in offered
    ]
    return [
        html.Div(pills, className="job-pills") if len(offered) > 1 else None,
        html.P(listed["reason"]),
        hint_span(MEANINGS[grouping]) if offered else None,
    ]


def _level_button(level: Json, listed: Json) -> html.Button:
    number, count = level["level"], level["n_communities"]
    said = f"Level {number}: {wording.groups(count, listed['grouping'])}"
    said += ", chosen by the fit" * level["default"]
    said = ", ".join(filter(None, [said, _modularity(level)]))
    short = str(count) if count < 1000 else f"{count / 1000:.{int(count < 9950)}f}k"
    chosen = number == listed["level"] and not listed["exact"]
    named: Json = {"aria-label": said, "title": said}
    return pill(short, chosen, "level", number, **named)


tell("exactly(value)", "job-exactly")
