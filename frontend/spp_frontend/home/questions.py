"""A question beside the Fit button, with the likelier answer chosen."""

import json
from typing import Any

import dash_mantine_components as dmc
from dash import html


def asked(question: str, control: str, answers: dict[str, str], chosen: str, why: str) -> html.Div:
    """Each answer is a value of the reading's `control`, with its label."""
    choices = [
        dmc.Button(
            label,
            variant="light" if value == chosen else "default",
            size="xs",
            **{
                "data-mend": json.dumps({control: value}),
                "aria-pressed": str(value == chosen).lower(),
            },
        )
        for value, label in answers.items()
    ]
    named: dict[str, Any] = {"aria-label": question}
    parts = [
        html.H3(question),
        html.Div(choices, role="group", **named),
        html.P(why, className="hint"),
    ]
    return html.Div(parts, className="home-question")
