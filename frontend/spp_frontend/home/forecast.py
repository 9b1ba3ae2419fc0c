"""A file with times can answer two questions, so the page asks which is meant.

The answer is kept in the form: next links are those of a fit that hides the latest ones.
"""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, callback, ctx, html, set_props

from spp_frontend.home.preview import Preview

_QUESTION = "Which links should it predict?"
_ANSWERS = {
    "missing": (
        "Missing links",
        "Links that may exist, but are not in the file. Times are unused.",
    ),
    "next": ("Next links", "A forecast of the links that will form next, from the file's times."),
}


def question(dataset: dict[str, Any], preview: Preview, given: dict[str, str]) -> Any:
    if dataset["error"] or not preview["time"]:
        return None
    is_next = dataset["options"]["time"] or given.get("holdout_by") == "time"
    chosen = "next" if is_next else "missing"
    choices = [
        dmc.Button(
            label,
            id={"predict": answer},
            variant="light" if answer == chosen else "default",
            size="xs",
            **{"aria-pressed": str(answer == chosen).lower()},
        )
        for answer, (label, _) in _ANSWERS.items()
    ]
    return [
        html.H3(_QUESTION),
        html.Div(choices, role="group", **{"aria-label": _QUESTION}),  # type: ignore[arg-type]
        html.P(_ANSWERS[chosen][1], className="hint"),
    ]


@callback(Input({"predict": ALL}, "n_clicks"), prevent_initial_call=True)
def answer(clicks: list[int | None]) -> None:
    if not any(clicks):  # the buttons were drawn again
        return
    is_next = ctx.triggered_id["predict"] == "next"
    set_props({"setting": "holdout_by"}, {"value": "time" if is_next else None})
    if not is_next:
        set_props({"reading": "time"}, {"value": None})
