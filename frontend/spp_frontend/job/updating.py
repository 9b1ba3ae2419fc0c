"""Update a fit with a newer file, and see what that changed."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, clientside_callback, html

from spp_frontend import api, wording
from spp_frontend.components import icon, patch_chip
from spp_frontend.job.parts import Json, cut, data, hint, hint_span, until_listed

TITLE = "Update with newer data"
_ROWS, _MOST_GROUPS = 10, 1000
_SCRIPT = "import(`${document.documentElement.dataset.prefix}/assets/job/update.mjs`)"


def update_button(job: Json, **looks: Any) -> list[dmc.Button]:
    can_go_on = (
        job["settings"]["model"] in ("spp", "spp-dc") and job["settings"]["sampler"] == "fast"
    )
    return [dmc.Button(TITLE, id="job-update", **looks)] if can_go_on else []


def update_dialog() -> dmc.Modal:
    choose = dmc.Button("Choose the newer file", id="job-newer-file", leftSection=icon("upload"))
    content = [
        html.P(
            "The fit goes on from where it is, which is far quicker than a fresh one. Groups "
            "keep their numbers, colours and names, and you see what changed."
        ),
        hint(
            "Give the whole network as it is now, not only what is new. It may add or drop nodes "
            "and links. This fit stays as it is."
        ),
        html.P(id="job-update-news", role="alert"),
        dmc.Group(choose, justify="flex-end", mt="md"),
    ]
    return dmc.Modal(
        content, id="job-updating", title=TITLE, closeButtonProps={"aria-label": "Close"}
    )


clientside_callback(
    '() => [true, ""]',
    Output("job-updating", "opened"),
    Output("job-update-news", "children"),
    Input("job-update", "n_clicks"),
    prevent_initial_call=True,
)
clientside_callback(
    f"(_clicks, job) => {{ {_SCRIPT}.then((script) => script.chooseNewerFile(job)); }}",
    Input("job-newer-file", "n_clicks"),
    State("job-record", "data"),
    prevent_initial_call=True,
)


def changes_card(job: Json) -> html.Section:
    later = hint("What changed is worked out when the update ends.")
    parts = [html.Div(id="job-changed-groups"), *until_listed(later, "Working out what changed")]
    return html.Section(parts, id="job-changes", className="card", hidden=not job["is_update"])


@callback(
    Output("job-changed-groups", "children"),
    Input("job-shown", "data"),
    State("job-record", "data"),
    prevent_initial_call=True,
)
def show_changes(shown: Json | None, job: Json) -> Any:
    if not (shown and job["is_update"]):
        return None
    path, grouping = f"/jobs/{job['id']}", shown["grouping"]
    noun = wording.NOUNS[grouping]
    changes = api.get(f"{path}/changes", limit=_MOST_GROUPS, grouping=grouping)
    moves = api.get(f"{path}/moves", limit=_ROWS, grouping=grouping)
    groups = {change["community"]: change for change in changes["communities"]}
    links: list[Any] = [
        html.A(name, href=api.url(f"{path}/files/{name}", grouping=grouping), download="")
        for name in ("changes.csv", "moves.csv")
    ]
    if job["start_from"]:
        links.append(dmc.Anchor("The earlier fit", href=api.href(f"/jobs/{job['start_from']}")))
    header = html.Header([html.H2("What changed"), html.Div(links)])
    if shown["exact"]:  # their numbers are not those of the earlier fit
        back = html.Button("Show that level", className="job-inline", **data(action="level"))
        return [header, hint("Changes are followed at the level that the fit chose. ", back)]
    moved = [move for move in moves["items"] if move["change"] == "moved"]
    tables = [
        _table(
            f"What became of each {noun}",
            (noun.capitalize(), "Change", "Nodes now", "Came", "Left"),
            [_change_row(change, noun) for change in changes["communities"][:_ROWS]],
            changes["n_communities"],
        ),
        _table(
            "The nodes that moved",
            ("Node", f"From {noun}", f"To {noun}"),
            [_move_row(move, groups) for move in moved],
            changes["moved_nodes"],
        ),
    ]
    kept = f"{wording.percent(changes['kept_share'])} of the old nodes kept their {noun}."
    return [
        header,
        html.P(f"{changes['headline']} {kept}"),
        html.Div(tables, className="job-change-tables"),
        hint(
            f"At the level that the fit chose. A node comes, leaves or moves when its main {noun} "
            "changes."
        ),
    ]


def _table(title: str, columns: tuple[str, ...], rows: list[html.Tr], total: int) -> Any:
    more = html.Caption(f"And {total - len(rows):,} more.") if total > len(rows) else None
    head = html.Thead(html.Tr([html.Th(column) for column in columns]))
    table = html.Table([more, head, html.Tbody(rows)])
    return html.Section([html.H3(title), table]) if rows else None


def _group(change: Json) -> html.Button | html.Div:
    name = [patch_chip(change["community"], change["color"]), cut(change["name"])]
    return (
        html.Button(name, **data(patch=change["community"])) if change["size"] else html.Div(name)
    )


def _change_row(change: Json, noun: str) -> html.Tr:
    counts = (f"{change[count]:,}" for count in ("n_members", "joined", "left"))
    return html.Tr([html.Td(cell) for cell in (_group(change), _in_words(change, noun), *counts)])


def _in_words(change: Json, noun: str) -> str:
    sources, targets = (
        ", ".join(f"{noun} {rank}" for rank in change[side]) for side in ("came_from", "went_to")
    )
    if not change["size"] and targets:
        return f"Merged into {targets}"
    if not change["size_before"] and sources:
        return f"Split off from {sources}"
    parts = [f"{sources} merged into it"] * bool(sources)
    parts += [f"{targets} split off from it"] * bool(targets)
    return ("; ".join(parts) or change["change"].replace("same", "same size")).capitalize()


def _move_row(move: Json, groups: dict[int, Json]) -> html.Tr:
    node = html.Button(cut(move["node"]), **data(node=move["node"]))
    ends = (
        _group(groups[rank]) if rank in groups else rank or hint_span("none")
        for rank in (move["before"], move["after"])
    )
    return html.Tr([html.Td(node), *map(html.Td, ends)])
