"""The communities or roles on screen, as a list that unfolds into their parts."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, html

from spp_frontend import api, wording
from spp_frontend.components import empty_state, icon
from spp_frontend.job.levels import level_choice
from spp_frontend.job.parts import Json, data, hint, listed_row, page_of, pager
from spp_frontend.job.roles import ties_in_words
from spp_frontend.job.view import PageState

SUPPORT = "Support says how well a group is found again when the search for groups is repeated."
WEAK = "another run may well draw this group differently"
_A_PAGE, _MOST_PARTS = 40, 40
_EMPTY = empty_state("Nothing to list yet", "The list fills with the picture.", symbol="hourglass")


def groups_panel(view: PageState) -> dmc.TabsPanel:
    parts = [
        html.Div([html.Div(id="job-count"), level_choice(view)], className="job-amount"),
        html.Div(_EMPTY, id="job-list", className="job-scroll"),
        pager("job-list-page"),
    ]
    return dmc.TabsPanel(parts, value="communities")


@callback(
    Output("job-count", "children"),
    Output("job-list", "children"),
    Output("job-list-page", "total"),
    Input("job-listed", "data"),
    Input("job-list-page", "value"),
    State("job-setup", "data"),
    prevent_initial_call=True,
)
def list_groups(listed: Json, page: int, setup: Json) -> tuple[Any, ...]:
    grouping, asked = listed["grouping"], listed["asked"]
    if not listed["level"] and listed["active"]:
        text = "They follow the patches. In a large fit, they come soon after its end."
        return None, empty_state("No groups yet", text, symbol="hourglass"), 1
    if not listed["level"]:
        text = "The fit found no communities or roles beyond what chance would give."
        return None, empty_state("No groups", text), 1
    path = f"/jobs/{setup['job']['id']}/{grouping}"
    groups, pages = page_of(path, page, _A_PAGE, members=0, **asked)

    default = next(level for level in listed["levels"] if level["default"])
    is_coarse = listed["level"] < default["level"]

    def rows(group: Json, depth: int) -> list[Any]:
        unfolded = group["rank"] in listed["unfolded"]
        found: list[Any] = [_row(group, depth, unfolded, setup["kind"], is_coarse)]
        if unfolded:
            parts = api.get(path, parent=group["rank"], members=0, limit=_MOST_PARTS, **asked)
            found += [row for part in parts["items"] for row in rows(part, depth + 1)]
            if (more := parts["total"] - _MOST_PARTS) > 0:
                text = f"and {more:,} smaller ones: see their level"
                marks = data(action="level", value=parts["level"])
                found.append(html.Button(text, className="job-more", **marks))
        return found

    content: list[Any] = [row for group in groups["items"] for row in rows(group, 0)]
    if any(group["weak"] for group in groups["items"]):
        content.insert(0, hint(weak_mark(), f" means that {WEAK}."))
    if any(group["at_default"] for group in groups["items"]):
        content.insert(0, _other_level(wording.groups(default["n_communities"], grouping)))
    if note := listed.get("note"):
        content.insert(0, html.P(note, className="job-note", role="status"))
    return _count(groups, grouping), content, pages


def _other_level(chosen: str) -> html.P:
    back = html.Button(chosen, className="job-inline", **data(action="level"))
    return hint(
        "The fit chose ",
        back,
        ". They have the first numbers, and their unions and parts later ones.",
    )


def weak_mark() -> html.Span:
    return html.Span("weak", className="job-weak", title=f"{WEAK.capitalize()}.")


def _count(groups: Json, grouping: str) -> list[Any]:
    unplaced = html.Button(
        f"{groups['n_unplaced']:,} unplaced",
        className="job-inline",
        title=f"Nodes that the evidence puts in no {wording.NOUNS[grouping]}. Click to list them.",
        **data(action="only", value="unplaced"),
    )
    return [
        html.H2(wording.groups(groups["total"], grouping)),
        unplaced if groups["n_unplaced"] else hint("All placed"),
    ]


def _layers(shares: list[Json]) -> str:
    """The layers that hold most of a group's links."""
    first = [f"{each['label']} {wording.percent(each['share'])}" for each in shares[:2]]
    return f"in {', '.join(first)}{', …' * (len(shares) > 2)}"


def _row(group: Json, depth: int, unfolded: bool, kind: str, is_coarse: bool) -> html.Div:
    size = wording.count(group["size"], "node")
    support = html.Span(f"support {wording.percent(group['support'])} ", title=SUPPORT)
    facts = [f"{size} · ", support, weak_mark() if group["weak"] else None]
    lines: list[Any] = [facts, *filter(None, [group["marked_by"]])]
    if (kin := group["at_default"]) and not depth:
        lines.append(f"{'joins' if is_coarse else 'part of'} {wording.first_few(kin)}")
    if group["layers"]:
        lines.append(_layers(group["layers"]))
    if "ties" in group:
        side = f"{group['heading']} · " if group["heading"] and kind == "bipartite" else ""
        lines.append(side + ties_in_words(group, kind))
    parts: list[Any] = [listed_row(group, *lines)]
    if count := group["n_children"]:
        said = f"{wording.count(count, 'part')} of {group['name']}"
        marks: Json = {"aria-expanded": str(unfolded).lower(), "aria-label": said}
        marks |= data(action="unfold", value=group["rank"])
        content: list[Any] = [f"{count:,}", icon("chevron-down", 14)]
        parts.append(html.Button(content, className="job-unfold", title=said, **marks))
    return html.Div(parts, className="job-branch", style={"--depth": depth})
