"""The nodes and the patches that bridge groups, and all other patches of the state shown."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, html

from spp_frontend import api, wording
from spp_frontend.components import patch_chip
from spp_frontend.job.parts import Json, cut, data, hint, hint_span, listed_row, page_of, pager

_A_PAGE, _FIRST_NODES, _MOST_NODES = 40, 5, 50
_BRIDGES = "A bridge is a patch of links from one set of nodes to another."


def patches_panel() -> dmc.TabsPanel:
    parts = [html.Div(id="job-patches", className="job-scroll"), pager("job-patches-page")]
    return dmc.TabsPanel(parts, value="patches")


@callback(
    Output("job-patches", "children"),
    Output("job-patches-page", "total"),
    Input("job-patches-listed", "data"),
    Input("job-patches-page", "value"),
    State("job-setup", "data"),
    prevent_initial_call=True,
)
def list_patches(listed: Json, page: int, setup: Json) -> tuple[list[Any], int]:
    path = f"/jobs/{setup['job']['id']}/patches"
    others, pages = page_of(path, page, _A_PAGE, featured=False, **listed["asked"])
    part = {"offset": (page - 1) * _A_PAGE, "limit": _A_PAGE, **listed["asked"]}
    bridges = api.get(path, type="bridge", featured=True, **part)
    rows = _bridging_nodes(listed, setup) if page == 1 and listed["level"] else []
    if bridges["total"]:
        count = wording.count(bridges["total"], "strong bridge")
        rows += [html.H2(count), hint(_BRIDGES), *(_row(b, setup) for b in bridges["items"])]
    if others["total"]:
        other = "other " * bool(bridges["total"])
        nouns = (
            (f"{other}patch", f"{other}patches") if setup["has_patches"] else ("block", "blocks")
        )
        rows.append(html.H2(wording.count(others["total"], *nouns)))
        rows += [_row(patch, setup) for patch in others["items"]]
    rows = rows or [html.H2("No bridges"), hint(_BRIDGES)]
    return rows, max(pages, -(-bridges["total"] // _A_PAGE))


def _bridging_nodes(listed: Json, setup: Json) -> list[Any]:
    found = api.get(f"/jobs/{setup['job']['id']}/bridging", limit=_MOST_NODES, **listed["asked"])
    rows, grouping = [_node_row(node) for node in found["items"]], listed["grouping"]
    if not rows:
        return []
    rest = [html.Summary(f"The next {len(rows) - _FIRST_NODES}"), *rows[_FIRST_NODES:]]
    return [
        html.H2(f"Nodes that bridge {grouping}"),
        hint("Those whose links are spread most widely, and how many go to each group."),
        *rows[:_FIRST_NODES],
        html.Details(rest) if len(rows) > _FIRST_NODES else None,
    ]


def _node_row(node: Json) -> html.Button:
    reached: list[Any] = [
        html.Span([patch_chip(at["rank"], at["color"]), f" {at['links']:,}"], title=at["name"])
        for at in node["groups"][:4]
    ]
    if more := node["n_groups"] - len(reached):
        reached.append(f"and {more:,} more")
    marks = data(node=node["node"], side=None if node["side"] == "both" else node["side"])
    return html.Button([cut(node["node"]), hint_span(reached)], className="job-bridging", **marks)


def describe(patch: Json, setup: Json) -> str:
    """Its type and size. A group has one size everywhere: the number of its members."""
    if patch["size"] is not None and patch.get("levels", True):
        noun = "Role" if patch["type"] == "role" else "Community"
        return f"{noun} · {wording.count(patch['size'], 'node')}"
    kind = (
        "Block" if not setup["has_patches"] else "Bridge" if patch["type"] == "bridge" else "Patch"
    )
    return f"{kind} · {patch['n_rows']:,} × {patch['n_columns']:,}"


def _row(patch: Json, setup: Json) -> html.Button:
    facts = [describe(patch, setup), f"{wording.percent(patch['density'])} linked"]
    if patch["variant_of"]:
        facts.append(f"much like {patch['variant_of']}")
    return listed_row(patch, " · ".join(facts))
