"""The table of all nodes."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, ctx, html

from spp_frontend import api, wording
from spp_frontend.components import empty_state, icon
from spp_frontend.job.parts import (
    Json,
    chip_button,
    cut,
    data,
    hint_span,
    page_of,
    pager,
    side_note,
)

_A_PAGE, _MOST_OTHERS = 12, 4
_COLUMNS = {
    "node": "Node",
    "community": "Community",
    "probability": "Probability",
    "others": "Also in",
    "degree": "Links",
}
_FALLING = {"probability", "others", "degree"}
"""A first click puts the largest of these on top."""


def nodes_card() -> html.Section:
    named: Json = {"aria-label": "Search the nodes"}
    search = dmc.TextInput(
        id="job-node-query",
        value="",
        placeholder="Search by name",
        leftSection=icon("search", 14),
        debounce=250,
        size="xs",
        **named,
    )
    download = html.A(
        [icon("download", 14), " CSV"],
        id="job-nodes-file",
        download="",
        title="All nodes, with their communities and roles at every level",
        className="job-link-button",
    )
    parts = [
        html.Header([html.Div(id="job-rows-title"), search, download]),
        html.Div(id="job-rows"),
        pager("job-rows-page"),
    ]
    return html.Section(parts, className="card job-nodes")


@callback(
    Output("job-rows-title", "children"),
    Output("job-rows", "children"),
    Output("job-rows-page", "total"),
    Output("job-rows-page", "value"),
    Output("job-nodes-file", "href"),
    Input("job-table", "data"),
    Input("job-node-query", "value"),
    Input("job-rows-page", "value"),
    State("job-setup", "data"),
    prevent_initial_call=True,
)
def list_nodes(table: Json | None, text: str, page: int, setup: Json) -> tuple[Any, ...]:
    if not table:
        return None, None, 1, 1, None
    path, page = f"/jobs/{setup['job']['id']}", page if ctx.triggered_id == "job-rows-page" else 1
    only, which = _filter(table)
    query = table["asked"] | {name: table[name] for name in ("sort", "descending")}
    nodes, pages = page_of(f"{path}/nodes", page, _A_PAGE, q=text, **query, **only)
    title: list[Any] = [html.H2(f"{wording.count(nodes['total'], 'node')} {which}")]
    if only:
        title.append(html.Button("Show all", className="job-inline", **data(action="only")))
    labels = list(dict.fromkeys(name for node in nodes["items"] for name in node["labels"]))
    columns = _COLUMNS | {"community": wording.NOUNS[table["grouping"]].capitalize()}
    columns |= {f"label:{name}": name for name in labels}
    if table["grouping"] == "roles":  # a node has only one
        del columns["others"]
    head = html.Thead(html.Tr([_heading(*column, table) for column in columns.items()]))
    body = html.Tbody([_row(node, columns, table["sides"]) for node in nodes["items"]])
    rows = html.Table([head, body])
    content = rows if nodes["total"] else empty_state("No node matches", symbol="search")
    return title, content, pages, page, api.url(f"{path}/files/nodes.csv", **table["asked"])


def _filter(table: Json) -> tuple[Json, str]:
    noun = wording.NOUNS[table["grouping"]]
    if table["only"] == "unplaced":
        return {"community": 0}, f"in no {noun}"
    if table["only"] == "disagreeing" and table["label"]:
        return {"disagrees": table["label"]}, f"whose {table['label']} is not their {noun}'s"
    return {}, ""


def _heading(key: str, title: str, table: Json) -> html.Th:
    chosen, falling = key == (table["sort"] or "degree"), table["descending"]
    falling = key in _FALLING if falling is None or not chosen else falling
    marks = data(action="sort", value=key, descending=str(falling != chosen).lower())
    arrow = icon("arrow-down" if falling else "arrow-up", 12) if chosen else None
    state: Json = {"aria-sort": "descending" if falling else "ascending"} if chosen else {}
    return html.Th(html.Button([title, arrow], **marks), **state, **data(column=key))


def _row(node: Json, columns: dict[str, str], sides: list[str]) -> html.Tr:
    name = html.Button(
        [cut(node["node"]), hint_span(side_note(node["side"], sides))],
        **data(node=node["node"], side=None if node["side"] == "both" else node["side"]),
    )
    main, more = node["community"], len(node["others"]) - _MOST_OTHERS
    others = [chip_button(tag) for tag in node["others"][:_MOST_OTHERS]]
    cells: Json = {
        "node": name,
        "community": chip_button(main, cut(main["name"])) if main else hint_span("None"),
        "probability": wording.percent(node["probability"]),
        "others": [*others, hint_span(f"+{more}") if more > 0 else None],
        "degree": f"{node['degree']:,}",
        **{f"label:{label}": cut(text) for label, text in node["labels"].items()},
    }
    return html.Tr([html.Td(cells.get(key), **data(column=key)) for key in columns])
