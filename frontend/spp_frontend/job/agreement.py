"""The groups against the user's own labels."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, html

from spp_frontend import api, wording
from spp_frontend.components import empty_state, icon, notice, stat
from spp_frontend.job.parts import (
    Json,
    action_button,
    chip_button,
    cut,
    data,
    hint,
    hint_span,
    pill,
)

_MOST_ROWS, _MOST_COLUMNS, _MOST_MATCHES = 10, 7, 50
_MEANING = "1 if groups and labels are the same, 0 by chance (adjusted mutual information)."
_HOW = (
    "Add a table with a row for each node: its name, and a column such as party or department. "
    "You see how well it agrees with the groups found, and who does not fit."
)


def agreement_card() -> html.Section:
    return html.Section(id="job-agreement", className="card")


@callback(
    Output("job-agreement", "children"),
    Input("job-compared", "data"),
    State("job-setup", "data"),
    prevent_initial_call=True,
)
def show_agreement(compared: Json | None, setup: Json) -> Any:
    if not compared:
        return None
    add = dmc.Button(
        "Add labels",
        leftSection=icon("tag", 14),
        variant="default",
        size="xs",
        **data(action="labels"),
    )
    if not compared["label"]:
        return empty_state("Compare with your own labels", _HOW, add, "tag")
    more = action_button("tag", "Add labels", "labels")
    header = html.Header([html.H2(cut(f"Agreement with {compared['label']}")), more])
    if not compared["level"]:
        return [header, hint("There are no groups to compare it with.")]
    path = f"/jobs/{setup['job']['id']}/agreement"
    found = api.get(path, label=compared["label"], **compared["asked"])
    noun = wording.NOUNS[compared["grouping"]]
    odd = html.Button(
        f"{found['n_disagreeing']:,} of {wording.count(found['n_labelled'], 'labelled node')} "
        + ("disagrees" if found["n_disagreeing"] == 1 else "disagree"),
        title=f"Their label is not the commonest in their {noun}. Click to list them.",
        className="job-inline",
        **data(action="only", value="disagreeing"),
    )
    return [
        header,
        _label_choice(compared),
        html.Div([stat("Score", f"{found['score']:.2f}"), hint(_MEANING)], className="job-score"),
        found["warning"] and notice(found["warning"], "warning"),
        _best_level(found, compared),
        html.P(odd) if found["n_disagreeing"] else hint("No node disagrees."),
        html.Div(_cross_table(found), className="job-cross"),
        _matches(found, noun),
    ]


def _label_choice(compared: Json) -> html.Div | None:
    buttons = [pill(name, name == compared["label"], "label", name) for name in compared["labels"]]
    return html.Div(buttons, className="job-pills") if len(buttons) > 1 else None


def _best_level(found: Json, compared: Json) -> html.P | None:
    levels = compared["levels"]
    if len(levels) < 2 or compared["exact"]:
        return None
    if (best := found["best_level"]) == found["level"]:
        return hint("No other level agrees better.")
    groups = wording.groups(levels[best - 1]["n_communities"], compared["grouping"])
    button = html.Button(groups, className="job-inline", **data(action="level", value=best))
    return hint("The level with ", button, f" agrees best: {found['scores'][best - 1]:.2f}.")


def _cross_table(found: Json) -> html.Table:
    """Columns follow the rows' commonest labels, so that agreement shows as a diagonal."""
    rows, labels = found["rows"][:_MOST_ROWS], [label["label"] for label in found["labels"]]
    wanted = dict.fromkeys([*(row["label"] for row in rows), *labels])
    columns = [labels.index(label) for label in wanted if label in labels][:_MOST_COLUMNS]
    counts = [[row["counts"][column] for column in columns] for row in rows]
    titles = [labels[column] for column in columns]
    rest = [
        sum(row["counts"]) + row["other"] - sum(own) for row, own in zip(rows, counts, strict=True)
    ]
    if any(rest):
        titles.append("others")
        counts = [[*own, other] for own, other in zip(counts, rest, strict=True)]
    head = html.Tr([html.Th(), *(html.Th(cut(title)) for title in titles)])
    body = [html.Tr([_row_name(row), *_cells(own)]) for row, own in zip(rows, counts, strict=True)]
    more = found["n_rows"] - len(rows)
    caption = html.Caption(f"The {len(rows)} largest; {more:,} more count too.") if more else None
    return html.Table([caption, html.Thead(head), html.Tbody(body)])


def _matches(found: Json, noun: str) -> html.Details:
    def row(match: Json) -> html.Tr:
        group = chip_button(match["group"]) if match["group"] else hint_span("None")
        shared = f"{match['shared']:,} of {match['size']:,}"
        cells = cut(match["label"]), group, shared, f"{match['f1']:.2f}"
        return html.Tr([html.Td(cell) for cell in cells])

    head = html.Tr([html.Th(title) for title in ("Label", noun.capitalize(), "In it", "F1")])
    rows = [row(match) for match in found["matches"][:_MOST_MATCHES]]
    more = len(found["matches"]) > len(rows)
    caption = html.Caption(f"The {len(rows)} commonest labels.") if more else None
    summary = html.Summary(f"Each label's best match: mean F1 {found['mean_f1']:.2f}")
    table = html.Table([caption, html.Thead(head), html.Tbody(rows)])
    explained = hint(f"F1 is 1 if the label and the {noun} have the same nodes, 0 if none.")
    return html.Details([summary, explained, html.Div(table, tabIndex=0)], className="job-matches")


def _row_name(row: Json) -> html.Th:
    return html.Th(chip_button(row["community"]) if row["community"] else hint_span("None"))


def _cells(counts: list[int]) -> list[html.Td]:
    return [html.Td(f"{n:,}" if n else "", style={"--share": n / sum(counts)}) for n in counts]
