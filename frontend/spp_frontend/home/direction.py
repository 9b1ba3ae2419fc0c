"""A list with each link once may be directed or not. The page asks, with the likelier answer.

Scripts read such a list as directed, so the dataset changes only when a person acts on it.
"""

from typing import Any

from spp_frontend.home.preview import Preview
from spp_frontend.home.questions import asked

_ANSWERS = {"undirected": "No, both ways", "directed": "Yes, one way"}
_QUESTION = "Do links have a direction?"


def answer(dataset: dict[str, Any], preview: Preview) -> str | None:
    """None where there is no question."""
    return preview["likelier_kind"] and (dataset["options"]["kind"] or preview["likelier_kind"])


def question(dataset: dict[str, Any], preview: Preview) -> Any:
    if not (chosen := answer(dataset, preview)):
        return None
    why = "No pair is listed both ways, so the file does not tell."
    return asked(_QUESTION, "kind", _ANSWERS, chosen, why)


def as_answered(dataset: dict[str, Any], preview: Preview) -> Preview:
    """The preview of what the Fit button would fit. No link is returned, so the counts hold."""
    if not (kind := answer(dataset, preview)) or dataset["options"]["kind"]:
        return preview
    notes = [note for note in preview["notes"] if not note.startswith("Assumed to be directed")]
    density = preview["density"] * (2 if kind == "undirected" else 1)
    return preview | {"kind": kind, "notes": notes, "density": density}
