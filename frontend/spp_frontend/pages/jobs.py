"""`/jobs`: every network with its fits. The address holds `q`, `page` and `dataset`."""

import hashlib
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import (
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    dcc,
    html,
    set_props,
)

from spp_frontend import api, wording
from spp_frontend.components import card, empty_state, error_state, icon, loading_state, page
from spp_frontend.listing.actions import dialogs
from spp_frontend.listing.groups import REFUSED, DatasetRuns, groups, matching, one_page
from spp_frontend.listing.rows import age, dataset_card, state

dash.register_page(__name__, path="/jobs", title="Fits · SPP Explorer", nav="Fits", order=1)

_BUSY_MS, _IDLE_MS = 1500, 10_000


def layout(**query: Any) -> html.Div:
    search = dmc.TextInput(
        id="listing-search",
        value=str(query.get("q", "")),
        placeholder="Search by name",
        leftSection=icon("search"),
        debounce=250,
        **{"aria-label": "Search networks and fits"},
    )
    number = str(query.get("page", ""))
    number_shown = max(1, int(number)) if number.isdecimal() and len(number) < 9 else 1
    return page(
        "Networks and fits",
        "Your networks, each with its fits. A fit keeps running when you close the page.",
        html.Div(loading_state("Loading"), id="listing"),
        dmc.Pagination(id="listing-page", total=1, value=number_shown, hideWithOnePage=True),
        *dialogs(),
        dcc.Store(id="listing-only", data=query.get("dataset")),
        dcc.Store(id="listing-shown"),
        dcc.Interval(id="listing-poll", interval=_IDLE_MS),
        actions=search,
    )


clientside_callback(
    ClientsideFunction("listing", "keepSearch"),
    Input("listing-search", "value"),
    Input("listing-page", "value"),
    prevent_initial_call=True,
)


@callback(
    Output("listing-shown", "data"),  # without an output, Dash would wait for the timer
    Input("listing-search", "value"),
    Input("listing-page", "value"),
    Input("listing-changed", "data"),
    Input("listing-poll", "n_intervals"),
    State("listing-only", "data"),
    State("listing-shown", "data"),
    running=[(Output("listing-poll", "max_intervals"), 0, -1)],
)
def refresh(search: str, number: int, _changed: Any, _ticks: int, only: Any, shown: str) -> Any:
    """While fits merely advance, only their figures are replaced, so focus stays where it is."""
    try:
        everything = groups()
    except api.ApiError as error:
        set_props(
            "listing", {"children": card(error_state("The list is out of reach", str(error)))}
        )
        return None
    found = matching(everything, search, only or None)
    chosen, pages = one_page(found, number, of_runs=bool(only) and only != REFUSED)
    refused = sum(group.refused for group in everything)
    any_at_all = len(everything) > refused
    runs = [run for group in chosen for run in group.runs]
    going = [run for run in runs if run["active"]]
    set_props("listing-poll", {"interval": _BUSY_MS if going else _IDLE_MS})
    outline = (
        [(group.dataset, group.more) for group in chosen],
        [(run["id"], run["name"], run["status"], run.get("sweeps")) for run in runs],
    )
    digest = hashlib.sha256(repr((outline, pages, any_at_all, refused)).encode()).hexdigest()
    if digest == shown:
        for run in runs:
            set_props(f"listing-{run['id']}-age", {"children": age(run)})
        for run in going:
            set_props(f"listing-{run['id']}", {"children": state(run)})
        return dash.no_update
    cards = _cards(chosen, any_at_all or bool(only))
    set_props("listing", {"children": [_back(), *cards] if only else [*cards, _refused(refused)]})
    set_props("listing-page", {"total": pages, **({"value": pages} if number > pages else {})})
    return digest


def _cards(chosen: list[DatasetRuns], any_at_all: bool) -> list[Any]:
    if not any_at_all:
        start = dmc.Anchor("Drop a file or pick an example", href=api.href("/"))
        text = "Your networks and their fits will be listed here."
        return [card(empty_state("No network yet", text, start))]
    return [*map(dataset_card, chosen)] or [card(empty_state("Nothing matches", symbol="search"))]


def _back() -> html.Div:
    return html.Div(dcc.Link("← All networks", href=api.href("/jobs"), className="listing-link"))


def _refused(count: int) -> html.Div | None:
    text = f"Correct or delete {wording.count(count, 'file')} that could not be read"
    link = dcc.Link(text, href=api.href("/jobs", dataset=REFUSED), className="listing-link")
    return html.Div(link) if count else None
