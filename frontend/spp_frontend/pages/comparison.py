"""`/comparisons/{id}`: the scores, the curves and the matrices, as they come in."""

from typing import Any
from urllib.parse import quote

import dash
import dash_mantine_components as dmc
from dash import Input, Output, State, callback, ctx, dcc, html, no_update

from spp_frontend import api, plots, wording
from spp_frontend.comparison import curves
from spp_frontend.comparison.header import actions, description, progress
from spp_frontend.comparison.matrices import matrices_card
from spp_frontend.comparison.table import Results, standings_table
from spp_frontend.components import (
    card,
    empty_state,
    error_state,
    loading_state,
    navigate,
    notice,
    page,
)

dash.register_page(
    __name__, path_template="/comparisons/<comparison_id>", title="Comparison · SPP Explorer"
)
POLL_MS = 1500


def layout(comparison_id: str = "", **query: Any) -> Any:
    try:
        results = api.get(f"/comparisons/{quote(str(comparison_id), safe='')}")
    except api.ApiError as error:
        back = dmc.Anchor("Start a comparison", href=api.href("/comparisons"))
        return error_state("This comparison cannot be shown", str(error), back)
    auc = card(
        plots.graph(id="compare-auc", height=280),
        title="Held-out AUC",
        hint="How soon each model predicts the hidden links well. Higher is better.",
    )
    likelihood = card(
        plots.graph(id="compare-likelihood", height=280),
        title="Fit to the links shown (log-likelihood)",
        hint="Higher is closer. A model can fit closely, and still predict hidden links badly.",
    )
    return page(
        results["name"],
        description(results),
        html.Div(id="compare-progress", role="status"),
        html.Div(id="compare-standings"),
        matrices_card(results["settings"], query),
        html.Div([auc, likelihood], className="compare-curves"),
        dcc.Store(id="compare-results", data=results),
        dcc.Store(id="compare-id", data=results["id"]),
        dcc.Interval(id="compare-poll", interval=POLL_MS, disabled=True),
        actions=actions(results),
    )


@callback(
    Output("compare-results", "data"),
    Input("compare-poll", "n_intervals"),
    State("compare-id", "data"),
    # Dash drops an answer if the next tick overtakes it, so a busy server would never be heard.
    running=[(Output("compare-poll", "interval"), 60_000, POLL_MS)],
    prevent_initial_call=True,
)
def poll(_ticks: int, comparison_id: str) -> Any:
    try:
        return api.get(f"/comparisons/{comparison_id}")
    except api.ApiError as error:
        if error.status == 404:
            navigate(api.href("/comparisons"))
        raise


@callback(
    Output("compare-results", "data", allow_duplicate=True),
    Input("compare-cancel", "n_clicks"),
    Input("compare-resume", "n_clicks"),
    Input("compare-delete", "n_clicks"),
    State("compare-id", "data"),
    prevent_initial_call=True,
)
def act(_cancel: int, _resume: int, _delete: int, comparison_id: str) -> Any:
    path, action = f"/comparisons/{comparison_id}", str(ctx.triggered_id).removeprefix("compare-")
    if action == "delete":
        api.delete(path)
        navigate(api.href("/comparisons"))
        return no_update
    api.post(f"{path}/{action}")
    return api.get(path)


@callback(
    Output("compare-progress", "children"),
    Output("compare-standings", "children"),
    Output("compare-auc", "figure"),
    Output("compare-likelihood", "figure"),
    Output("compare-poll", "disabled"),
    Output("compare-cancel", "display"),
    Output("compare-resume", "display"),
    Output("compare-download", "disabled"),
    Input("compare-results", "data"),
)
def show(results: Results) -> tuple[Any, ...]:
    active, ranked = results["active"], results["standings"]
    return (
        progress(results),
        _standings(results, active),
        curves.auc_figure(ranked),
        curves.likelihood_figure(ranked),
        not active,
        "block" if active else "none",
        "block" if results["status"] in ("cancelled", "failed") else "none",
        not ranked,
    )


def _standings(results: Results, active: bool) -> Any:
    if not results["standings"]:
        first_use = "A model that runs here for the first time is compiled, which takes a minute."
        if active:
            return card(loading_state("Waiting for the first results", first_use))
        return card(empty_state("No results", "It stopped before any fit had begun."))
    done = results["status"] == "done"
    warnings = [html.P(warning) for warning in results["warnings"]]
    return card(
        html.Div(standings_table(results), className="compare-scroll"),
        notice(warnings, "warning") if warnings else None,
        title=results["conclusion"]
        if done
        else f"Standings at {wording.percent(results['progress'])}",
        hint=None if done else "Unfinished fits count with what they have so far.",
        className="compare-standings",
    )
