"""The settings of a fit, for those who want them. The server checks what is typed."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from spp_core.settings import Settings
from spp_frontend import wording

_GROUPS = {
    "Groups and patches": {
        "grouping": "Show first",
        "feature_weight": "Weight of attributes",
        "patches": "Most patches",
        "theta": "θ (theta)",
        "tau": "τ (tau)",
        "gamma": "γ (gamma)",
    },
    "Model": {
        "model": "Model",
        "sampler": "Sampler",
        "particles": "Particles",
        "order": "Order",
        "reciprocity": "Reciprocity",
        "join": "Use shared neighbours",
    },
    "Scoring": {
        "holdout": "Share hidden",
        "holdout_by": "What is hidden",
        "all_links": "All links in the end",
        "per_node": "Suggestions for each node",
        "seed": "Seed",
    },
    "In place of the effort": {
        "chains": "Chains",
        "sweeps": "Sweeps",
        "warmup": "Warm-up",
        "seconds": "Seconds",
        "stop_early": "Stop early",
    },
}
FIELDS = {name: label for group in _GROUPS.values() for name, label in group.items()}
LABELS = {"effort": "Effort", **FIELDS}
EFFORTS = {"quick": "Quick", "": "Normal", "thorough": "Thorough"}
"""Normal is the default, and so is left out of the address."""
_CHOICES = {
    "grouping": {"auto": "Let the data decide", "communities": "Communities", "roles": "Roles"},
    "model": wording.MODELS,
    "sampler": {"fast": "Fast", "paper": "As in Fan et al., 2016"},
    "order": {"shared": "One order", "separate": "Two orders"},
    "reciprocity": {"true": "Yes", "false": "No"},
    "join": {"true": "Yes", "false": "No"},
    "stop_early": {"true": "Yes", "false": "No"},
    "holdout_by": {"pairs": "Random pairs", "time": "The latest links"},
    "all_links": {"true": "Yes", "false": "No"},
}
_LEFT_OPEN = {
    "stop_early": "No",
    "per_node": "On request",
    "feature_weight": "Learned",
    "theta": "Learned",
    "tau": "Learned",
    "gamma": "Learned",
    "patches": "Learned",
}
_HINTS = {
    "grouping": "A community's nodes link to each other. A role's nodes link to the same others.",
    "model": "The default allows for hubs. The others are those of Fan et al., 2016.",
    "patches": "Fewer are easier to read, and predict a little less well.",
    "sweeps": "How long each chain runs. A sweep revisits every node and patch.",
}


def texts(given: dict[str, Any]) -> dict[str, str]:
    """The settings among `given`, as the form and the address hold them."""
    found = {name: given[name] for name in LABELS if given.get(name) not in (None, "")}
    return {name: str(value).lower() for name, value in found.items()}


def settings_form(given: dict[str, str]) -> html.Details:
    groups = [
        html.Fieldset([html.Legend(title), *(_field(name, given.get(name)) for name in names)])
        for title, names in _GROUPS.items()
    ]
    summary = html.Summary(["Settings ", html.Span("optional", className="hint")])
    return html.Details(
        [summary, *groups], open=bool(given.keys() & FIELDS), className="home-settings"
    )


def effort_control(given: dict[str, str]) -> html.Div:
    choices: Any = [{"value": value, "label": label} for value, label in EFFORTS.items()]
    named: dict[str, Any] = {"aria-label": LABELS["effort"]}
    chosen = given["effort"] if given.get("effort") in EFFORTS else ""
    control = dmc.SegmentedControl(id={"setting": "effort"}, data=choices, value=chosen, **named)
    hint = "Quick is for a first look at a large network. Thorough takes several times as long."
    return html.Div(
        [html.B("Effort"), control, html.Span(hint, className="hint")], className="home-effort"
    )


def placeholder(name: str, planned: dict[str, Any]) -> str:
    """What a setting will be if it is left empty."""
    value = planned[name]
    if value is None:
        return _LEFT_OPEN.get(name, "No limit")
    text = f"{value:.4g}" if isinstance(value, float) else str(value).lower()
    return _CHOICES.get(name, {}).get(text, text)


def _field(name: str, text: str | None) -> Any:
    hint = _HINTS.get(name) or str(Settings.model_fields[name].description)
    shared: dict[str, Any] = {
        "id": {"setting": name},
        "label": LABELS[name],
        "description": hint if hint[1] != ":" else hint[3].upper() + hint[4:],
        "size": "xs",
        "className": "home-field",
    }
    if name not in _CHOICES:
        return dmc.TextInput(value=text or "", **shared)
    data: Any = [{"value": value, "label": label} for value, label in _CHOICES[name].items()]
    return dmc.Select(
        value=text if text in _CHOICES[name] else None,
        data=data,
        clearable=True,
        clearButtonProps={"aria-label": f"Use the default: {LABELS[name]}"},
        **shared,
    )
