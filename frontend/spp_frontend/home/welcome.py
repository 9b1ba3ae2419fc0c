"""The first sight of the app: drop a file, or pick an example."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from spp_frontend import api, wording
from spp_frontend.components import icon, notice
from spp_frontend.prior.draws import Draw, links_layer

_ILLUSTRATION = Draw(theta=0.97, tau=0.35, gamma=5e-5, size=110, seed=8946)
_RECENT = 5


def welcome(carried: dict[str, str], problem: str | None = None) -> list[Any]:
    """`carried` are settings that wait for a network."""
    pitch = [
        html.H1("See the structure of your network"),
        html.P(
            "Find the groups in it, the nodes that bridge them, and the links that are likely "
            "missing. A test on hidden links tells you how far to trust the result.",
            className="lead",
        ),
        _drop_zone(),
    ]
    tutorial = dmc.Anchor(
        "follow the tutorial", href=api.href("/docs/tutorial.md"), target="_blank", inherit=True
    )
    settings = ", ".join(f"{name} = {value}" for name, value in carried.items())
    return [
        problem and notice(problem, "error"),
        (settings and notice(f"Now choose a network. It will be fitted with {settings}.")) or None,
        html.Div([html.Div(pitch), _illustration()], className="home-hero"),
        upload_status(),
        _recent(carried),
        html.H2(["Try an example, or ", tutorial]),
        html.Div([*map(_example, api.get("/examples")["items"])], className="home-examples"),
    ]


def upload_status() -> html.Div:
    """home.mjs tells of an upload here."""
    return html.Div(id="home-upload", role="status", hidden=True, className="home-upload")


def _drop_zone() -> html.Button:
    formats = ", ".join(api.get("/datasets/formats")["items"])
    parts = [
        html.Span(icon("upload", 20), className="home-drop-symbol"),
        html.Span(
            ["Drop a network file here, or ", html.U("choose one")], className="home-drop-call"
        ),
        html.Span(f"{formats}; zipped or not", className="hint"),
    ]
    upload: dict[str, Any] = {"data-upload": "file"}
    return html.Button(parts, className="home-drop", **upload)


def _illustration() -> html.Div:
    def picture(caption: str, links: str, *over: html.Img) -> html.Figure:
        frame = html.Div([links_layer(links), *over], className="prior-frame")
        return html.Figure([frame, html.Figcaption(caption, className="hint")])

    draw = _ILLUSTRATION
    parts = [
        picture("A made-up network: a dot for each link", draw.url("matrix.png", layer="shuffled")),
        icon("arrow-right", 20),
        picture(
            "The same links, sorted into their patches",
            draw.url("matrix.png", layer="links"),
            html.Img(src=draw.url("patches.svg"), alt=""),
        ),
    ]
    return html.Div(parts, className="home-illustration")


def _example(example: dict[str, Any]) -> html.Button:
    parts = [
        html.Span([example["title"], icon("arrow-right", 14)], className="home-example-title"),
        html.Span(example["description"], className="hint"),
        html.Span(example["credit"], className="home-credit"),
    ]
    chosen: dict[str, Any] = {"data-example": example["id"]}
    return html.Button(parts, className="card home-example", **chosen)


def _recent(carried: dict[str, str]) -> html.Div | None:
    datasets = api.get("/datasets", limit=50)["items"]
    own = [dataset for dataset in datasets if not (dataset["example"] or dataset["error"])]
    if not own:
        return None
    links = [
        dcc.Link(
            [html.B(dataset["name"]), wording.count(dataset["n_nodes"], "node")],
            href=api.href("/", dataset=dataset["id"], **carried),
        )
        for dataset in own[:_RECENT]
    ]
    everything = dmc.Anchor("All networks and fits", href=api.href("/jobs"), size="sm")
    return html.Div([html.H2("Recent"), *links, everything], className="home-recent")
