"""Small pieces of the job page. A `data-` attribute makes a click select or act: see main.mjs."""

import json
from typing import Any

import dash_mantine_components as dmc
from dash import html

from spp_core.results.text import amount
from spp_frontend import api, wording
from spp_frontend.components import icon_button, loading_state, patch_chip

Json = dict[str, Any]


def data(**values: Any) -> dict[str, Any]:
    return {f"data-{name}": value for name, value in values.items() if value is not None}


def side_note(side: str, sides: list[str]) -> str:
    """What follows the name of a node of a bipartite network."""
    return "" if side == "both" else f" ({sides[side == 'column']})"


def until_listed(later: Any, working: str) -> list[html.Div]:
    """Follows what is empty until the fit has ended. The stylesheet shows the note that suits."""
    return [
        html.Div(later, className="job-until-end"),
        html.Div(loading_state(working), className="job-until-listed"),
    ]


def pill(text: str, chosen: bool, action: str, value: Any, **props: Any) -> html.Button:
    props |= {"aria-pressed": str(chosen).lower(), **data(action=action, value=value)}
    return html.Button(text, **props)


def action_button(symbol: str, label: str, action: str, **props: Any) -> dmc.Tooltip:
    return icon_button(symbol, label, **data(action=action), **props)


def picture_tools(picture: str) -> list[Any]:
    return [
        html.Span(className="job-spacer"),
        action_button("minus", "Zoom out", "zoom-out", className="job-zoom"),
        action_button("plus", "Zoom in", "zoom-in", className="job-zoom"),
        action_button("scan", f"Whole {picture}", "whole"),
        action_button(
            "maximize-2",
            "Enlarge, or go back",
            "enlarge",
            className="job-enlarge",
            **data(value=picture),
        ),
    ]


def stage(description: str, waiting: html.Div) -> html.Div:
    """A canvas for the scripts. `waiting` stands there until they have drawn."""
    described: Json = {"aria-label": description}
    canvas = html.Canvas(tabIndex=0, role="application", **described)
    tip = html.Div(className="job-tip", hidden=True, role="status")
    return html.Div([canvas, tip, waiting], className="job-stage")


def pager(id: str) -> dmc.Pagination:
    return dmc.Pagination(id=id, total=1, value=1, size="xs", hideWithOnePage=True, m="xs")


def page_of(path: str, number: int, size: int, **query: Any) -> tuple[Json, int]:
    """A page of an API list, or its last if the list has shrunk; and how many pages there are."""
    found = api.get(path, offset=(number - 1) * size, limit=size, **query)
    pages = max(1, -(-found["total"] // size))
    return (found, pages) if number <= pages else page_of(path, pages, size, **query)


def listed_row(patch: Json, *facts: Any) -> html.Button:
    parts = [patch_chip(patch["rank"], patch["color"]), cut(patch["name"]), *map(hint_span, facts)]
    style = {"--colour": patch["color"]}
    return html.Button(parts, className="job-patch", style=style, **data(patch=patch["rank"]))


def choice(id: str, label: str, options: dict[str, str], value: str) -> dmc.SegmentedControl:
    items = [{"value": key, "label": text} for key, text in options.items()]
    named: Json = {"aria-label": label}
    return dmc.SegmentedControl(id=id, data=items, value=value, size="xs", **named)


def hint(*text: Any) -> html.P:
    return html.P(list(text), className="hint")


def cut(text: str) -> html.Span:
    """One line, with the whole text on hover."""
    return html.Span(text, className="job-cut", title=text)


def section(title: Any, *children: Any) -> html.Section:
    return html.Section([html.H3(title), *children], className="job-section")


def fact(label: Any, value: Any) -> html.Div:
    return html.Div([html.Span(label, className="hint"), html.Span(value)], className="job-fact")


def meter(label: Any, share: float, text: str, colour: str = "var(--accent)") -> html.Div:
    style = {"--share": share, "--colour": colour}
    return html.Div([label, html.Span(text)], className="job-meter", style=style)


def swatch(label: str, colour: str) -> html.Span:
    return html.Span(label, className="job-swatch", style={"--colour": colour})


def patch_button(patch: Json, note: str) -> html.Button:
    parts = [patch_chip(patch["rank"], patch["color"]), cut(patch["name"]), hint_span(note)]
    return html.Button(parts, className="job-row", **data(patch=patch["rank"]))


def chip_button(tag: Json, *more: Any) -> html.Button:
    """A group's or a patch's number, with its name on hover."""
    content = [patch_chip(tag["rank"], tag["color"]), *more]
    return html.Button(content, title=tag["name"], **data(patch=tag["rank"]))


def hint_span(text: Any) -> html.Span:
    return html.Span(text, className="hint")


def links_table(links: list[Json], kind: str) -> html.Table:
    head = html.Thead(html.Tr([html.Th(title) for title in ("Pair", "Chance", "Why")]))
    rows = html.Tbody([_link_row(link, kind) for link in links])
    return html.Table([head, rows], className="job-links")


def pair_name(source: str, target: str, kind: str) -> str:
    return f"{source} {'→' if kind == 'directed' else '–'} {target}"


def _link_row(link: Json, kind: str) -> html.Tr:
    ends = link["source"], link["target"]
    notes = list(link["reasons"])
    if link["type"] is not None:
        notes.append(f"Likeliest type: {link['type']}.")
    for what in ("count", "weight"):
        if (expected := link[f"expected_{what}"]) is not None:
            notes.append(f"Expected {what}: {amount(expected)}.")
    name, chips = pair_name(*ends, kind), [chip_button(patch) for patch in link["patches"][:1]]
    named: Json = {"aria-label": f"Why {name}?"}
    why = html.Details([html.Summary(title="Why?", **named), hint(*chips, " ".join(notes))])
    layer = [hint_span(f" in {link['layer']}")] if link["layer"] is not None else []
    pair = html.Button([cut(name), *layer], **data(pair=json.dumps(ends)))
    return html.Tr(
        [html.Td(pair), html.Td(wording.percent(link["chance"])), html.Td(why)],
        key=f"{name} {link['layer']}",
    )
