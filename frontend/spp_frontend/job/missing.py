"""The list of likely missing links, and a node's own. Labels can limit both."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, ctx, html, no_update

from spp_frontend import api, wording
from spp_frontend.components import empty_state
from spp_frontend.job.parts import Json, hint, links_table, page_of, pager, section, until_listed

LINKS_A_PAGE = 25
_LABELS_OFFERED = 1000
_ONLY = {"within": "to the same", "layer": "in"}


def missing_panel() -> dmc.TabsPanel:
    later = empty_state(
        "Missing links come last", "They are worked out when the fit ends.", symbol="hourglass"
    )
    ends = [_end("job-from", "From"), _end("job-to", "To")]
    parts = [
        html.Div(
            _menu("job-of-layer", "Only links in this layer", "In any layer"),
            id="job-of-layers",
            hidden=True,
        ),
        html.Div(ends, id="job-limit", hidden=True),
        html.Div(id="job-missing", className="job-scroll"),
        *until_listed(later, "Working out the missing links"),
        pager("job-page"),
    ]
    return dmc.TabsPanel(parts, value="missing")


def _end(id: str, word: str) -> dmc.Select:
    return _menu(id, f"Only links {word.lower()} nodes with this label", f"{word} any node")


def _menu(id: str, label: str, unset: str) -> dmc.Select:
    named: Json = {"aria-label": label}
    return dmc.Select(
        id=id,
        data=[],
        placeholder=unset,
        searchable=True,
        clearable=True,
        clearButtonProps={"aria-label": unset},
        comboboxProps={"width": 260, "position": "bottom-start"},
        size="xs",
        **named,
    )


@callback(
    Output("job-from", "data"),
    Output("job-to", "data"),
    Output("job-limit", "hidden"),
    Input("job-tab", "value"),
    Input("job-shown", "data"),
    State("job-setup", "data"),
    prevent_initial_call=True,
)
def offer_labels(tab: str, shown: Json | None, setup: Json) -> tuple[Any, Any, Any]:
    """A choice's value is a parameter of the API and its text, with a colon between."""
    if tab != "missing" or shown is None:
        return no_update, no_update, no_update
    labels = api.get(f"/jobs/{setup['job']['id']}/labels", limit=_LABELS_OFFERED)["items"]
    names = dict.fromkeys(each["attribute"] for each in labels)
    sources, targets = (
        [
            {
                "value": f"{end}_label:{each['attribute']}={each['label']}",
                "label": f"{end.capitalize()} {each['label']}"
                + f" ({each['attribute']})" * (len(names) > 1),
            }
            for each in labels
        ]
        for end in ("from", "to")
    )
    alike = [{"value": f"within:{name}", "label": f"To the same {name}"} for name in names]
    return sources, alike + targets, not labels


@callback(
    Output("job-of-layer", "data"),
    Output("job-of-layers", "hidden"),
    Input("job-in-layer", "data"),
    prevent_initial_call=True,
)
def offer_layers(names: list[str]) -> tuple[list[Json], bool]:
    return [{"value": f"layer:{name}", "label": f"In {name}"} for name in names], not names


@callback(
    Output("job-missing", "children"),
    Output("job-page", "total"),
    Output("job-page", "value"),
    Input("job-tab", "value"),
    Input("job-page", "value"),
    Input("job-shown", "data"),
    Input("job-from", "value"),
    Input("job-to", "value"),
    Input("job-of-layer", "value"),
    State("job-setup", "data"),
    prevent_initial_call=True,
)
def list_missing_links(
    tab: str,
    page: int,
    shown: Json | None,
    source: str | None,
    target: str | None,
    layer: str | None,
    setup: Json,
) -> tuple[Any, Any, Any]:
    if tab != "missing":
        return no_update, no_update, no_update
    if shown is None:
        return None, 1, no_update
    path, limit = f"/jobs/{setup['job']['id']}", _limit(source, target, layer)
    page = 1 if ctx.triggered_id in ("job-from", "job-to", "job-of-layer") else page
    links, pages = page_of(f"{path}/predictions", page, LINKS_A_PAGE, **shown["asked"], **limit)
    if not links["total"]:
        why = (
            "No pair with these labels lacks a link." if limit else "Every pair is linked already."
        )
        return empty_state("No link is missing", why), 1, 1
    top = api.get(f"{path}/summary")["top_of_list"]
    lead, _, more = top["meaning"].partition(". ")
    told = filter(None, [more, top["test"], _measured(links["items"], page)])
    intro = html.Details([html.Summary(f"{lead}."), *map(hint, told)], className="hint")
    return [intro, links_table(links["items"], setup["kind"]), _files(path, limit)], pages, page


@callback(
    Output("job-node-links", "children"),
    Input("job-selection", "data"),
    State("job-to", "value"),
    State("job-of-layer", "value"),
    State("job-record", "data"),
    prevent_initial_call=True,
)
def list_links_of_node(
    selection: Json | None, target: str | None, layer: str | None, job: Json
) -> Any:
    """Apart from the rest of a node's panel, which need not wait for them."""
    if not selection or selection["node"] is None or not selection["ended"]:
        return None
    limit = _limit(target, layer)
    asked = {"name": selection["node"], "side": selection["side"], **selection["asked"], **limit}
    try:
        node = api.get(f"/jobs/{job['id']}/node", **asked)
    except api.ApiError as error:
        return None if error.status == 404 else section("Missing links", hint(str(error)))
    links = node["missing_links"]
    found = links_table(links, job["kind"]) if links else hint("None is missing.")
    notes = [
        hint(f"Only {_ONLY.get(how, 'to')} {label}, as chosen above the whole list.")
        for how, label in limit.items()
    ]
    return section(f"Its likeliest {'next' if is_timed(job) else 'missing'} links", *notes, found)


def is_timed(job: Json) -> bool:
    return bool(job["options"]["time"]) or job["settings"]["holdout_by"] == "time"


def _limit(*chosen: str | None) -> Json:
    return dict(choice.split(":", 1) for choice in chosen if choice)


def _measured(links: list[Json], page: int) -> str | None:
    if links[-1]["precision"] is None or page == 1:  # the test's own sentence tells of the top
        return None
    depth, share = (page - 1) * LINKS_A_PAGE + len(links), wording.percent(links[-1]["precision"])
    return f"In a test with hidden links, about {share} of the top {depth:,} were right."


def _files(path: str, limit: Json) -> html.P:
    limit = {"in_layer" if how == "layer" else how: text for how, text in limit.items()}
    whole, by_node = (
        html.A(text, href=api.url(f"{path}/files/{name}", **limit), download="")
        for text, name in (
            ("this list", "reasons.csv"),
            ("a list for every node", "suggestions.csv"),
        )
    )
    return hint("Download ", whole, ", or ", by_node, ".")
