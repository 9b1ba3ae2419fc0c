"""Links may have weights, or lie in layers. The page asks whether to use them.

Scripts leave both unused, so the dataset changes only when a person acts on it.
"""

from typing import Any

from spp_frontend.home.preview import Preview
from spp_frontend.home.questions import asked

_QUESTIONS = {
    "weight": (
        "Use the weights?",
        {"weight": "Yes, use them", "binary": "No, links only"},
        "With them, a heavy link binds two nodes more than a light one.",
    ),
    "layer": (
        "Keep the layers apart?",
        {"layer": "Yes, as layers", "binary": "No, merge them"},
        "Links are of several kinds. As layers, each group says in which kinds it lives.",
    ),
}


def about(preview: Preview) -> str | None:
    """The values that the question is about, if there is one."""
    offered = [preview["likelier_values"], "weight"]
    return next((v for v in offered if v in _QUESTIONS and v in preview["possible_values"]), None)


def with_first_answer(dataset: dict[str, Any], preview: Preview) -> dict[str, Any]:
    """The dataset as the Fit button would read it. An example knows its own values."""
    if dataset["example"] or dataset["options"]["values"] != "binary":
        return dataset
    return dataset | {"options": dataset["options"] | {"values": preview["likelier_values"]}}


def question(dataset: dict[str, Any], preview: Preview) -> Any:
    if not (values := about(preview)):
        return None
    text, answers, why = _QUESTIONS[values]
    chosen = dataset["options"]["values"]
    return asked(text, "values", answers, chosen, why) if chosen in answers else None


def as_answered(dataset: dict[str, Any], preview: Preview) -> Preview:
    """Without the notes that the answer makes moot."""
    values = dataset["options"]["values"]
    moot = [f"set values to {values}", *["repeated link"] * (values == "layer")]
    notes = {
        key: [note for note in preview[key] if not any(part in note for part in moot)]
        for key in ("notes", "cautions")
    }
    return preview | notes
