"""The choice of a level, and its communities as a list that unfolds into their parts."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, html

from spp_frontend import api, wording
from spp_frontend.components import empty_state, icon
from spp_frontend.job.parts import Json, data, hint, listed_row, page_of, pager
from spp_frontend.job.scripts import tell
from spp_frontend.job.view import PageState

_A_PAGE, _MOST_PARTS = 40, 40
_EMPTY = empty_state("Nothing to list yet", "The list fills with the picture.", symbol="hourglass")


def communities_panel(view: PageState) -> dmc.TabsPanel:
    named: Json = {"aria-label": "About how many communities"}
    about = dmc.NumberInput(
        id="job-about",
        value=view.groups or "",
        placeholder="About…",
        min=1,
        allowDecimal=False,
        hideControls=True,
        debounce=400,
        size="xs",
        **named,
    )
    choice = html.Div([html.Div(id="job-levels"), about], className="job-level-choice")
    parts = [
        html.Div([html.Div(id="job-count"), choice], className="job-amount"),
        html.Div(_EMPTY, id="job-list", className="job-scroll"),
        pager("job-list-page"),
    ]
    return dmc.TabsPanel(parts, value="communities")


@callback(
    Output("job-count", "children"),
    Output("job-levels", "children"),
    Output("job-list", "children"),
    Output("job-list-page", "total"),
    Input("job-listed", "data"),
    Input("job-list-page", "value"),
    State("job-setup", "data"),
    prevent_initial_call=True,
)
def list_communities(listed: Json, page: int, setup: Json) -> tuple[Any, ...]:
    levels, level = listed["levels"], listed["level"]
    if not level and listed["active"]:
        text = "They follow the patches. In a large fit, they come soon after its end."
        return None, None, empty_state("No communities yet", text, symbol="hourglass"), 1
    if not level:
        text = "The fit found no group that is more densely linked than chance would have it."
        return None, None, empty_state("No communities", text), 1
    path = f"/jobs/{setup['job']['id']}/communities"
    asked = listed["asked"]
    communities, pages = page_of(path, page, _A_PAGE, members=0, **asked)

    def rows(community: Json, depth: int) -> list[Any]:
        unfolded = community["rank"] in listed["unfolded"]
        found: list[Any] = [_row(community, depth, unfolded)]
        if unfolded:
            parts = api.get(path, parent=community["rank"], members=0, limit=_MOST_PARTS, **asked)
            found += [row for part in parts["items"] for row in rows(part, depth + 1)]
            if (more := parts["total"] - _MOST_PARTS) > 0:
                text = f"and {more:,} smaller ones: see their level"
                marks = data(action="level", value=parts["level"])
                found.append(html.Button(text, className="job-more", **marks))
        return found

    return (
        _count(levels[level - 1]),
        [_level_button(each, level) for each in levels] if len(levels) > 1 else None,
        [row for community in communities["items"] for row in rows(community, 0)],
        pages,
    )


def _count(level: Json) -> list[Any]:
    unplaced = html.Button(
        f"{level['n_unplaced']:,} unplaced",
        className="job-inline",
        title="Nodes that the evidence puts in no community. Click to list them.",
        **data(action="only", value="unplaced"),
    )
    return [
        html.H2(wording.count(level["n_communities"], "community", "communities")),
        unplaced if level["n_unplaced"] else hint("All placed"),
    ]


def _level_button(level: Json, chosen: int) -> html.Button:
    groups = wording.count(level["n_communities"], "community", "communities")
    said = f"Level {level['level']}: {groups}" + ", chosen by the fit" * level["default"]
    marks: Json = {"aria-pressed": str(level["level"] == chosen).lower(), "aria-label": said}
    marks |= data(action="level", value=level["level"])
    count = level["n_communities"]
    short = str(count) if count < 1000 else f"{count / 1000:.{int(count < 9950)}f}k"
    return html.Button(short, title=said, **marks)


def _row(community: Json, depth: int, unfolded: bool) -> html.Div:
    size, density = wording.count(community["size"], "node"), wording.percent(community["density"])
    parts: list[Any] = [listed_row(community, f"{size} · {density} linked")]
    if count := community["n_children"]:
        said = f"{wording.count(count, 'part')} of {community['name']}"
        marks: Json = {"aria-expanded": str(unfolded).lower(), "aria-label": said}
        marks |= data(action="unfold", value=community["rank"])
        content: list[Any] = [f"{count:,}", icon("chevron-down", 14)]
        parts.append(html.Button(content, className="job-unfold", title=said, **marks))
    return html.Div(parts, className="job-branch", style={"--depth": depth})


tell("about(value)", "job-about")
