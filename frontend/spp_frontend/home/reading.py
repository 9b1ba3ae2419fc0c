"""The controls that correct how a file is read. An empty one shows what was found."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, html, set_props

from spp_core.values import FAMILIES
from spp_frontend import api
from spp_frontend.components import card, icon, icon_button, notice
from spp_frontend.home import carrying, direction, informing
from spp_frontend.home.labels import CHOICES, COLUMNS, LABELS
from spp_frontend.home.preview import Preview, preview_card

CONTROLS = {"reading": ALL}

_UNSET = {
    "threshold": "All links",
    "strongest": "All of each node",
    "top": "All nodes",
    "value": "None",
    "time": "None",
    "signs": "Numbers",
}
_TYPED = ("threshold", "strongest", "top", "skip", "encoding", "separator")
_WITH_COLUMNS = ("edges", "neighbours", "lists", "together")
_RARE = ("layout", "strongest", "separator", "decimal", "dates", "skip", "encoding", "signs")
_SIDE_FILES = {
    "labels": ("Node labels", "A table of what you know of each node, to compare with the groups."),
    "unknown": ("Unknown pairs", "Pairs that may or may not be linked, to have them predicted."),
    "features": (
        "Node attributes",
        "Categories, numbers, tags or texts about each node, to inform the groups and the links.",
    ),
}


def reading_card(dataset: dict[str, Any], preview: Preview) -> Any:
    chosen = _as_texts(dataset["options"], preview)

    def grid(names: Any) -> html.Div:
        controls = [_control(name, chosen.get(name), preview) for name in names]
        return html.Div(controls, className="home-grid")

    rare = html.Details(
        [html.Summary("More ways to read it"), grid(_RARE)],
        open=bool(preview["error"]) or any(map(chosen.get, _RARE)),
    )
    return card(
        grid(name for name in LABELS if name not in _RARE),
        rare,
        html.Div(_side_files(dataset), id="home-side-files", className="home-side-files"),
        title="Not read as you meant?",
        hint="Grey entries are what was found in the file. Change any, and the preview follows.",
        className="home-reading",
    )


def questions(dataset: dict[str, Any], preview: Preview) -> list[Any]:
    return [
        found
        for topic in (direction, carrying)
        if (found := topic.question(dataset, preview)) is not None
    ]


def as_answered(dataset: dict[str, Any], preview: Preview) -> Preview:
    return carrying.as_answered(dataset, direction.as_answered(dataset, preview))


def values_control(dataset: dict[str, Any], preview: Preview) -> dmc.Select:
    """It stands with the fit's settings, but also changes how the file is read."""
    return dmc.Select(
        id={"reading": "values"},
        label="What to model",
        value=dataset["options"]["values"],
        allowDeselect=False,
        **_values_props(dataset, preview),
    )


def read_again(
    dataset_id: str, texts: list[dict[str, Any]], mend: dict[str, Any] | None = None
) -> dict[str, Any]:
    """Make the dataset follow the controls, given as Dash lists them, and a mend of them."""
    options = {text["id"]["reading"]: text.get("value") or None for text in texts} | (mend or {})
    picked = [options.pop(name) for name in COLUMNS]
    preview = api.get(f"/datasets/{dataset_id}/preview")
    if any(picked) and preview["layout"] in _WITH_COLUMNS[1:] and "layout" not in (mend or {}):
        options["layout"] = (
            options["layout"] or preview["layout"]
        )  # columns alone mean one link a row
    columns = chosen_columns(picked, preview["columns"])
    options |= {"columns": columns, "signs": bool(options["signs"])}
    dataset: dict[str, Any] = api.patch(f"/datasets/{dataset_id}?keep=true", options)
    return dataset


@callback(
    Output("home-preview", "children"),
    Output("home-side-files", "children"),
    Output("home-questions", "children"),
    Output("home-read", "data"),
    Input(CONTROLS, "value"),
    Input("home-attached", "data"),
    Input("home-mend", "data"),
    State("home-dataset", "data"),
    running=[(Output("home-preview", "className"), "home-busy", "")],
    prevent_initial_call=True,
)
def follow_controls(
    _texts: list[Any], _attached: Any, pressed: Any, dataset_id: str
) -> tuple[Any, ...]:
    refusal, mend = None, pressed["controls"] if ctx.triggered_id == "home-mend" else {}
    try:
        dataset = read_again(dataset_id, ctx.inputs_list[0], mend)
    except api.ApiError as error:
        refusal, dataset = notice(str(error), "error"), api.get(f"/datasets/{dataset_id}")
    preview = api.get(f"/datasets/{dataset_id}/preview")
    shown = as_answered(dataset, preview)
    for name in LABELS:
        mended = {"value": mend[name]} if name in mend else {}
        set_props({"reading": name}, _props(name, shown) | mended)
    mended = {"value": mend["values"]} if "values" in mend else {}
    set_props({"reading": "values"}, _values_props(dataset, preview) | mended)
    question = questions(dataset, preview)
    return [refusal, preview_card(shown)], _side_files(dataset), question, dataset


def _control(name: str, text: str | None, preview: Preview) -> Any:
    shared = {"id": {"reading": name}, "label": LABELS[name], "size": "xs"}
    if name in _TYPED:
        return dmc.TextInput(value=text or "", debounce=True, **shared, **_props(name, preview))
    clear = {"aria-label": f"Find again: {LABELS[name]}"}
    return dmc.Select(
        value=text, clearable=True, clearButtonProps=clear, **shared, **_props(name, preview)
    )


def _props(name: str, preview: Preview) -> dict[str, Any]:
    """What changes with each reading: the choices, the finding, and whether the control applies."""
    choices, found = CHOICES.get(name, {}), preview.get(name)
    if name == "sheet":
        choices = {sheet: sheet for sheet in preview["sheets"]}
    if name in (*COLUMNS, "time"):
        choices = {str(number): title for number, title in enumerate(preview["column_names"], 1)}
    if name == "time" and found and found not in choices:  # an attribute, or a distant column
        choices = {found: found}
    if name in COLUMNS:
        choices |= {"none": "None"} if name == "value" else {}
        found = dict(zip(COLUMNS, preview["columns"], strict=False)).get(name)
    placeholder = _UNSET.get(name, "Automatic") if found is None else _text(found)
    props: dict[str, Any] = {
        "placeholder": choices.get(placeholder, placeholder),
        "display": "block" if _applies(name, preview) else "none",
    }
    if name not in _TYPED:
        props["data"] = [{"value": value, "label": label} for value, label in choices.items()]
    return props


def _applies(name: str, preview: Preview) -> bool:
    if name == "sheet":
        return len(preview["sheets"]) > 1
    if name in COLUMNS:
        enough = len(preview["column_names"]) >= 2 + (name == "value")
        return enough and preview["layout"] in _WITH_COLUMNS[: 1 if name == "value" else None]
    if name == "time":
        in_table = len(preview["column_names"]) > 2 and preview["layout"] in _WITH_COLUMNS
        return in_table or bool(preview["time"])
    general = name in ("kind", "top", "threshold", "strongest", "signs", "dates")
    return general or bool(preview["layout"] or preview["error"])


def _values_props(dataset: dict[str, Any], preview: Preview) -> dict[str, Any]:
    possible = {"binary", dataset["options"]["values"], *preview["possible_values"]}
    return {
        "data": [
            {"value": v, "label": each.label} for v, each in FAMILIES.items() if v in possible
        ],
        "display": "block" if possible - {"binary", carrying.about(preview)} else "none",
    }


def chosen_columns(picked: list[str | None], in_use: list[int]) -> list[str] | None:
    """A column left open stays as it is, unless it was picked for another role."""
    if not any(picked):
        return None
    current = [*map(str, in_use or (1, 2)), "none"][:3]
    source, target, value = (
        pick or (None if now in picked else now) for pick, now in zip(picked, current, strict=True)
    )
    free = (
        column for column in (*current[:2], "1", "2", "3") if column not in (source, target, value)
    )
    source = source or next(free)
    target = target or next(free)
    return [source, target] if value in (None, "none") else [source, target, str(value)]


def _as_texts(options: dict[str, Any], preview: Preview) -> dict[str, str]:
    texts = {name: _text(value) for name, value in options.items() if value is not None}
    if options["columns"]:
        numbers = preview["columns"] or options["columns"]
        texts |= zip(COLUMNS, [*map(str, numbers), "none"], strict=False)
    if options["time"] and preview["time"]:
        texts["time"] = preview["time"]
    return texts | {"signs": "true" if options["signs"] else ""}


def _text(value: Any) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _side_files(dataset: dict[str, Any]) -> list[Any]:
    rows = []
    for role, (title, hint) in _SIDE_FILES.items():
        name, target = dataset[f"{role}_file"], {"data-dataset": dataset["id"]}
        button = dmc.Button(
            "Replace" if name else "Add file",
            leftSection=icon("upload", 14),
            variant="default",
            size="compact-sm",
            **{"data-upload": role, "aria-label": f"Choose a file of {title.lower()}", **target},
        )
        remove = name and icon_button(
            "x", f"Remove the {title.lower()}", **{"data-remove": role, **target}
        )
        text = html.Div([html.H3(title), html.P(name or hint, className="hint")])
        rows.append(html.Div([text, remove, button]))
    return [*rows, informing.label_choice(dataset)]
