"""The panel on the selected group, patch, node or pair."""

from typing import Any

from dash import ALL, Input, Output, State, callback, ctx, dcc, html
from dash.exceptions import PreventUpdate

from spp_core.results.text import amount
from spp_frontend import api, wording
from spp_frontend.components import empty_state, icon_button, patch_chip
from spp_frontend.job import parts
from spp_frontend.job.attributes import marks_section
from spp_frontend.job.groups import SUPPORT, WEAK, weak_mark
from spp_frontend.job.missing import is_timed
from spp_frontend.job.parts import Json, action_button, cut, data, fact, hint, meter, section
from spp_frontend.job.patches import describe
from spp_frontend.job.roles import tie_sections
from spp_frontend.wording import percent

_FIRST_MEMBERS, _MEMBERS_A_CLICK = 16, 200
_MEMBERS_COUNTED = 2000
"""Beyond those listed, so that each side of a patch can be counted and has its first ones."""
_RELATIONS = {"inside": "Lies in", "contains": "Contains", "overlaps": "Overlaps"}
_MOST_RELATED = 6
_SHORT_NAME = 14


def detail_card() -> html.Section:
    content = [html.Div(id="job-panel"), html.Div(id="job-node-links")]
    panel = html.Div(content, id="job-detail", tabIndex=-1)
    return html.Section([panel, dcc.Store(id="job-members")], className="card job-selected")


@callback(
    Output("job-panel", "children"),
    Input("job-selection", "data"),
    Input("job-members", "data"),
    State("job-setup", "data"),
    prevent_initial_call=True,
)
def show_selection(selection: Json | None, extent: Json | None, setup: Json) -> Any:
    if not selection:
        return None
    path = f"/jobs/{setup['job']['id']}"
    try:
        if rank := selection["patch"]:
            most = extent["most"] if extent and extent["patch"] == rank else _FIRST_MEMBERS
            asked = {"members": most + _MEMBERS_COUNTED, **selection["asked"]}
            patch = api.get(f"{path}/patches/{rank}", **asked)
            return _patch_panel(patch, setup, selection, most)
        if selection["pair"]:
            return _pair_panel(path, selection["pair"], setup, selection["asked"])
        asked = {"name": selection["node"], "side": selection["side"], **selection["asked"]}
        node = api.get(f"{path}/node", **asked, missing=0)
        return _node_panel(node, selection)
    except api.ApiError as error:
        return _panel([html.H2("Not found")], empty_state(str(error), symbol="search"))


@callback(
    Output("job-members", "data"),
    Input({"job-more-members": ALL}, "n_clicks"),
    State("job-selection", "data"),
    prevent_initial_call=True,
)
def list_more_members(clicks: list[int | None], selection: Json) -> Json:
    if not any(clicks):
        raise PreventUpdate
    return {"patch": selection["patch"], "most": ctx.triggered_id["job-more-members"]}


def _panel(title: list[Any], *sections: Any) -> list[Any]:
    header = html.Header([*title, action_button("x", "Close", "close")])
    return [header, html.Div(list(sections))]


def _patch_panel(patch: Json, setup: Json, shown: Json, most_members: int) -> list[Any]:
    path, kind, is_role = f"/jobs/{setup['job']['id']}", setup["kind"], patch["type"] == "role"
    colour, sides = patch["color"], shown["sides"] if kind == "bipartite" else None
    title = [
        patch_chip(patch["rank"], colour),
        html.H2(cut(patch["name"])),
        icon_button("pencil", "Rename", id={"job-rename": patch["rank"]}),
        action_button("scan-search", "Zoom to it", "frame"),
    ]
    facts = describe(patch, setup)
    if not patch["levels"]:
        facts += f" · explains {wording.count(round(patch['links_explained']), 'link')}"
    densities = [
        meter(html.Span("Pairs linked here"), patch["density"], percent(patch["density"]), colour),
        meter(
            html.Span("In the whole network"),
            patch["background_density"],
            percent(patch["background_density"]),
            "var(--muted)",
        ),
    ]
    top = [
        hint(facts),
        *_support(patch),
        *([] if is_role else densities),
        patch["median_weight"] and fact("Median weight of a link", amount(patch["median_weight"])),
        patch["mean_count"] and fact("Mean count of a link", f"{patch['mean_count']:,.3g}"),
    ]
    mixes = {"Types of link": patch.get("types"), "Its links, by layer": patch.get("layers")} | {
        f"Make-up by {name}": shares for name, shares in patch["makeup"].items()
    }
    return _panel(
        title,
        html.Section(top, className="job-section"),
        marks_section(patch),
        *(tie_sections(path, patch, shown["asked"], kind) if is_role else []),
        _members(patch, sides, most_members),
        *(_mix(name, shares) for name, shares in mixes.items() if shares),
        *_family(patch, path, shown),
        *_related(patch["overlaps"], bridges_only=bool(patch["levels"])),
    )


def _support(group: Json) -> list[Any]:
    if (support := group["support"]) is None:
        return []
    figure = meter(html.Span("Support", title=SUPPORT), support, percent(support), group["color"])
    return [figure, hint(weak_mark(), f" {WEAK.capitalize()}.") if group["weak"] else None]


def _members(patch: Json, sides: list[str] | None, most: int) -> html.Section:
    """Sides are listed apart where they differ, since a bridge joins two groups."""
    members = patch["members"]
    titles = {"row": sides[0], "column": sides[1]} if sides else {}
    titles = {
        "both": "Members",
        "row": "Among its rows only",
        "column": "Among its columns only",
    } | titles
    groups: list[Any] = []
    cut_short = False
    for side, title in titles.items():
        if group := [member for member in members if member["side"] == side]:
            rows = [_member(member, bool(sides)) for member in group[:most]]
            whole = len(members) == patch["size"]
            count = len(group) if whole else patch["size"] if len(group) == len(members) else None
            title += f" ({count:,})" if count else ""
            heading = html.H3([title, parts.hint_span("probability")])
            wide = any(len(member["node"]) > _SHORT_NAME for member in group[:most])
            groups += [heading, html.Div(rows, className="job-members" + " wide" * wide)]
            cut_short |= len(group) > most
    if cut_short:
        more = {"job-more-members": most + _MEMBERS_A_CLICK}
        groups.append(html.Button("Show more members", id=more, className="job-more"))
    return html.Section(groups, className="job-section")


def _member(member: Json, bipartite: bool) -> html.Button:
    return html.Button(
        [cut(member["node"]), parts.hint_span(percent(member["probability"]))],
        className="job-row",
        **data(node=member["node"], side=member["side"] if bipartite else None),
    )


def _mix(title: str, shares: list[Json]) -> html.Section:
    bar = [html.Span(style={"flex": item["share"], "background": item["color"]}) for item in shares]
    key = [
        parts.swatch(f"{item['label']}: {percent(item['share'])}", item["color"])
        for item in shares[:_MOST_RELATED]
    ]
    return section(title, html.Div(bar, className="job-mix"), html.Div(key, className="job-key"))


def _family(group: Json, path: str, shown: Json) -> list[html.Section]:
    """The group that it is a part of, and its own parts."""
    sections, asked = [], {"members": 0, **shown["asked"]}

    def button(other: Json) -> html.Button:
        return parts.patch_button(other, wording.count(other["size"], "node"))

    if group["parent"]:
        parent = api.get(f"{path}/patches/{group['parent']}", **asked)
        sections.append(section("Part of", button(parent)))
    if count := group["n_children"]:
        query = {"parent": group["rank"], "limit": _MOST_RELATED, **asked}
        children = api.get(f"{path}/{shown['grouping']}", **query)["items"]
        more = hint(f"and {count - len(children):,} more") if count > len(children) else None
        sections.append(section("Its parts", *map(button, children), more))
    return sections


def _related(overlaps: list[Json], bridges_only: bool) -> list[html.Section]:
    """A group's tree says more than the patches on the diagonal that it meets."""
    if bridges_only:
        bridges = [other for other in overlaps if other["type"] == "bridge"][:_MOST_RELATED]
        rows: list[Any] = [parts.patch_button(bridge, "") for bridge in bridges]
        return [section("Bridges that meet it", *rows)] if rows else []
    sections = []
    for relation, title in _RELATIONS.items():
        others = [other for other in overlaps if other["relation"] == relation]
        rows = [
            parts.patch_button(other, f"{percent(other['share'])} of its cells")
            for other in others[:_MOST_RELATED]
        ]
        if len(others) > _MOST_RELATED:
            rows.append(hint(f"and {len(others) - _MOST_RELATED} more"))
        if rows:
            sections.append(section(title, *rows))
    return sections


def _node_panel(node: Json, shown: Json) -> list[Any]:
    def memberships(items: list[Json]) -> list[Any]:
        return [parts.patch_button(item, percent(item["probability"])) for item in items]

    side = parts.side_note(node["side"], shown["sides"])
    facts = [
        hint(f"Node{side} · {wording.count(node['degree'], 'link')}"),
        *(fact(name, value) for name, value in node["labels"].items() if value),
    ]
    path = list({tag["rank"]: tag for tag in node["path"] if tag}.values())
    nested = [parts.patch_button(tag, "") for tag in path]
    return _panel(
        [html.H2(cut(node["node"]))],
        html.Section(facts, className="job-section"),
        section(
            f"Its {shown['grouping']}",
            *memberships(node["communities"]) or [hint("It belongs to none.")],
        ),
        section("From the coarsest level to the finest", *nested) if len(path) > 1 else None,
        section("Its bridges", *memberships(node["bridges"])) if node["bridges"] else None,
    )


def _pair_panel(path: str, pair: list[str], setup: Json, asked: Json) -> list[Any]:
    source, target = pair
    ends = {
        side: api.get(f"{path}/node", name=name, side=side, missing=0, **asked)
        for side, name in (("row", source), ("column", target))
    }
    place = {side: node[side] for side, node in ends.items()}
    cell = api.get(f"{path}/cell", **place, **asked)
    label, chance = "Probability by the patches", cell["probability"]
    if not cell["linked"]:  # the figure that the lists show
        label = f"Chance that it is a {'next' if is_timed(setup['job']) else 'missing'} link"
        chance = api.post(f"{path}/scores", {"pairs": [pair]})["chances"][0]
    nodes = [
        html.Button(
            [cut(node["node"]), parts.hint_span(wording.count(node["degree"], "link"))],
            className="job-row",
            **data(node=node["node"], side=node["side"]),
        )
        for node in ends.values()
    ]
    top = [
        hint("Linked in your file." if cell["linked"] else "Your file has no link between them."),
        meter(html.Span(label), chance or 0, percent(chance)),
    ]
    patches: list[Any] = [parts.patch_button(patch, patch["type"]) for patch in cell["patches"]]
    return _panel(
        [html.H2(cut(parts.pair_name(source, target, setup["kind"])))],
        html.Section(top, className="job-section"),
        section("The two nodes", *nodes),
        section("Patches that explain it", *patches or [hint("No patch covers this pair.")]),
    )
