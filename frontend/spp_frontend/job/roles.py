"""How the roles link: in a line of the list, in a role's panel, and in a card of their own."""

from typing import Any

from dash import Input, Output, State, callback, html

from spp_frontend import api, wording
from spp_frontend.job.parts import Json, chip_button, cut, hint, hint_span, patch_button, section

_MOST_ROLES, _MOST_ROWS, _MOST_PARTNERS = 1000, 8, 4
_FILES = {"roles.png": "Slide as PNG", "roles.svg": "Slide as SVG", "roles.csv": "Ties as CSV"}
_DIAGRAM = "The roles, and lines for their strong ties. The table beside it lists them."
_STRONG = (
    "A percentage is the share of the pairs that are linked. These are the strong ties: denser "
    "than the network as a whole, and with a tenth of the links of either role. A role without "
    "one shows where most of its links go, marked “sparse”."
)


def partners(role: Json, kind: str) -> dict[str, dict[int, Json]]:
    """Its ties, by their direction in words and then by the other role's number."""
    rank = role["rank"]
    sent = {tie["to_role"]: tie for tie in role["ties"] if tie["from_role"] == rank}
    received = {tie["from_role"]: tie for tie in role["ties"] if tie["to_role"] == rank}
    received.pop(rank, None)
    if kind == "directed":
        return {"to": sent, "from": received}
    return {"with": sent | received}


def ties_in_words(role: Json, kind: str) -> str:
    def in_words(way: str, ties: dict[int, Json]) -> str:
        named = ["itself" if rank == role["rank"] else str(rank) for rank in ties]
        chiefly = "" if any(tie["strong"] for tie in ties.values()) else "chiefly "
        return f"{chiefly}{way} {wording.first_few(named)}"

    ways = [in_words(way, ties) for way, ties in partners(role, kind).items() if ties]
    return f"links {'; '.join(ways)}" if ways else "no links"


def _share(tie: Json) -> str:
    return wording.percent(tie["density"]) + ("" if tie["strong"] else ", sparse")


def tie_sections(path: str, group: Json, asked: Json, kind: str) -> list[html.Section]:
    """For a role's panel. One of another level is shown among the roles of its own."""
    if asked.get("level") not in (None, *group["levels"]):
        asked = asked | {"level": group["levels"][0]}
    roles = _roles(path, asked)
    ways = partners(roles[group["rank"]], kind) if group["rank"] in roles else {}
    return [
        section(
            [f"Links {way}", hint_span("pairs linked")],
            *(
                patch_button(roles[rank], _share(tie))
                for rank, tie in ties.items()
                if rank in roles
            ),
        )
        for way, ties in ways.items()
        if ties
    ]


def roles_card() -> html.Section:
    return html.Section(id="job-role-links", className="card")


@callback(
    Output("job-role-links", "children"),
    Input("job-shown", "data"),
    State("job-setup", "data"),
    prevent_initial_call=True,
)
def show_role_links(shown: Json | None, setup: Json) -> list[Any] | None:
    if not (shown and shown["level"] and shown["grouping"] == "roles"):
        return None
    path, kind, asked = f"/jobs/{setup['job']['id']}", setup["kind"], shown["asked"]
    roles = _roles(path, asked)
    titles = {"both": ("Role", "Links to" if kind == "directed" else "Links with")}
    if kind == "bipartite":
        rows, columns = shown["sides"]
        titles = {
            "column": (f"Role ({columns})", f"Shared by these roles ({rows})"),
            "row": (f"Role ({rows})", f"Shared by these roles ({columns})"),
        }
    tables = [_table(roles, side, title, kind) for side, title in titles.items()]
    files = [
        html.A(title, href=api.url(f"{path}/files/{name}", **asked), download="")
        for name, title in _FILES.items()
    ]
    # The edition makes the browser ask again after a new name.
    look = {"theme": shown["theme"], "edition": shown["edition"], **asked}
    diagram = html.Img(src=api.url(f"{path}/files/roles.svg", **look), alt=_DIAGRAM)
    return [
        html.Header([html.H2("How the roles link"), html.Div(files)]),
        html.Div([diagram, html.Div([*tables, hint(_STRONG)])], className="job-role-parts"),
    ]


def _roles(path: str, asked: Json) -> dict[int, Json]:
    found = api.get(f"{path}/roles", members=0, limit=_MOST_ROLES, **asked)
    return {role["rank"]: role for role in found["items"]}


def _table(roles: dict[int, Json], side: str, titles: tuple[str, str], kind: str) -> html.Table:
    def row(role: Json) -> html.Tr:
        way, ties = next((w for w in partners(role, kind).items() if w[1]), ("", {}))
        others: list[Any] = [
            patch_button(roles[rank], _share(tie))
            if kind == "bipartite"
            else chip_button(roles[rank], _share(tie))
            for rank, tie in list(ties.items())[:_MOST_PARTNERS]
            if rank in roles
        ]
        if len(ties) > len(others):
            others.append(hint_span(f"+{len(ties) - len(others):,}"))
        if way == "from":
            others.insert(0, hint_span("Is linked from "))
        cells = chip_button(role, cut(role["name"])), others or hint_span("none")
        return html.Tr([html.Td(cell) for cell in cells])

    own = [role for role in roles.values() if role["side"] == side]
    more = len(own) - _MOST_ROWS
    caption = html.Caption(f"And {more:,} smaller ones, in the list.") if more > 0 else None
    head = html.Thead(html.Tr([html.Th(title) for title in titles]))
    return html.Table([caption, head, html.Tbody([row(role) for role in own[:_MOST_ROWS]])])
