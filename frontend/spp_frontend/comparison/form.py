"""The form that starts a comparison."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, html, no_update

from spp_core.comparison.settings import MODELS, MOST_SPLITS, ComparisonSettings
from spp_frontend import api, wording
from spp_frontend.comparison.methods import introduction
from spp_frontend.components import card, icon, navigate, notice

EXAMPLE = "example:"
SECONDS = 3
_NUMBERS: dict[str, dict[str, Any]] = {
    "splits": {"label": "Splits", "value": 10, "min": 1, "max": MOST_SPLITS},
    "seconds": {"label": "Seconds for each fit", "value": SECONDS, "placeholder": "Default sweeps"},
    "holdout": {"label": "Share hidden", "value": 0.1, "step": 0.05, "max": 0.5},
    "seed": {"label": "Seed", "value": 0},
    "top": {"label": "Top nodes", "placeholder": "All"},
}


def form(dataset_id: str | None) -> Any:
    networks = _networks()
    choices = [item["value"] for group in networks for item in group["items"]]
    network = dmc.Select(
        id="compare-network",
        label="Network",
        data=networks,
        value=dataset_id if dataset_id in choices else choices[0],
        allowDeselect=False,
        searchable=True,
        nothingFoundMessage="No network has this name",
    )
    upload = dmc.Anchor("Upload another network", href=api.href("/"), size="sm")
    boxes = [dmc.Checkbox(label=introduction(model), value=model, radius="sm") for model in MODELS]
    models = dmc.CheckboxGroup(
        html.Div(boxes, className="compare-models"),
        id="compare-models",
        label="Models",
        value=list(MODELS),
    )
    start = dmc.Button("Start the comparison", id="compare-start", leftSection=icon("play"))
    plan = html.P(id="compare-plan", className="hint", role="status")
    return card(
        html.Div([network, upload], className="compare-network"),
        models,
        html.Div([_number(name) for name in _NUMBERS], className="compare-numbers"),
        html.Div(id="compare-refusal"),
        html.Div([start, plan], className="compare-go"),
        className="compare-form",
    )


def _networks() -> list[Any]:
    datasets = [one for one in api.get("/datasets", limit=1000)["items"] if not one["error"]]
    opened = {dataset["example"] for dataset in datasets}
    groups = {
        "Your networks": [
            {
                "value": one["id"],
                "label": f"{one['name']} ({wording.count(one['n_nodes'], 'node')})",
            }
            for one in datasets
        ],
        "Examples": [
            {"value": EXAMPLE + example["id"], "label": example["title"]}
            for example in api.get("/examples")["items"]
            if example["values"] == "binary" and example["id"] not in opened
        ],
    }
    return [{"group": title, "items": items} for title, items in groups.items() if items]


def _number(name: str) -> dmc.NumberInput:
    field = ComparisonSettings.model_fields.get(name)
    return dmc.NumberInput(
        id=f"compare-{name}",
        description=field.description if field else "Keep only this many best-linked nodes.",
        inputWrapperOrder=["label", "input", "description"],
        allowNegative=False,
        allowDecimal=name in ("seconds", "holdout"),
        **_NUMBERS[name],
    )


@callback(
    Output("compare-plan", "children"),
    Output("compare-start", "disabled"),
    Input("compare-models", "value"),
    Input("compare-splits", "value"),
    Input("compare-seconds", "value"),
)
def say_plan(models: list[str], splits: Any, seconds: Any) -> tuple[str, bool]:
    if not models:
        return "Choose at least one model.", True
    count = len(models) * (splits if isinstance(splits, int) else _NUMBERS["splits"]["value"])
    fits = wording.count(count, "fit")
    if not isinstance(seconds, int | float):
        return f"{fits}, each for its model's own number of sweeps.", False
    workers = api.get("/health")["workers"]
    wait = wording.duration(seconds * -(-count // workers))
    return f"{fits}: about {wait} on {wording.count(workers, 'core')}.", False


@callback(
    Output("compare-refusal", "children"),
    Input("compare-start", "n_clicks"),
    State("compare-network", "value"),
    State("compare-models", "value"),
    *(State(f"compare-{name}", "value") for name in _NUMBERS),
    running=[(Output("compare-start", "loading"), True, False)],
    prevent_initial_call=True,
)
def start(_clicks: int, network: str, models: list[str], *numbers: Any) -> Any:
    given = {name: n for name, n in zip(_NUMBERS, numbers, strict=True) if n not in (None, "")}
    try:
        if network.startswith(EXAMPLE):
            network = api.post(f"/examples/{network.removeprefix(EXAMPLE)}")["id"]
        chosen = [model for model in MODELS if model in models]
        started = api.post("/comparisons", {"dataset_id": network, "models": chosen, **given})
    except api.ApiError as error:
        return notice(str(error), "error")
    navigate(api.href(f"/comparisons/{started['id']}"))
    return no_update
