"""What the attributes that informed the fit say: about the links, and about one group."""

from dash import html

from spp_frontend import wording
from spp_frontend.components import card
from spp_frontend.job.parts import Json, cut, hint, hint_span, meter, section

_KINDS = {
    "category": "category",
    "number": "quantity",
    "text": "text",
    "list": "list",
    "vector": "numbers",
}
_HEADINGS = ("Attribute", "Goes with the links?", "Weight", "Adds to the AUC")
_COLUMNS = (
    "The weight is an attribute's share when links are predicted. What it adds is measured on the "
    "hidden pairs, with it as the only attribute. That is little if the links tell the same."
)


def attributes_card(scores: Json | None) -> html.Section | None:
    if not scores:
        return None
    head = html.Thead(html.Tr([html.Th(title, scope="col") for title in _HEADINGS]))
    table = html.Table([head, html.Tbody([*map(_row, scores["columns"])])])
    count = scores["n_newcomers"]
    newcomers = f" They alone speak for {wording.count(count, 'node')} with no link."
    return card(
        html.P(scores["headline"] + newcomers * bool(count)),
        html.Div(table, tabIndex=0),
        hint(_COLUMNS),
        title="Which attributes go with the links?",
        className="job-attributes",
    )


def marks_section(group: Json) -> html.Section | None:
    rows = [
        meter(
            cut(mark["text"]),
            mark["share"],
            f"{wording.percent(mark['share'])}, elsewhere {wording.percent(mark['elsewhere'])}",
            group["color"],
        )
        for mark in group["marks"]
    ]
    return section("What marks it out", *rows) if rows else None


def _row(column: Json) -> html.Tr:
    gain = column["auc_gain"]
    cells = [
        column["finding"],
        wording.percent(column["weight"]) if column["weight"] else "Not used",
        wording.MISSING if gain is None else f"{gain:+z.3f}",
    ]
    name = html.Th([column["name"], " ", hint_span(_KINDS[column["kind"]])], scope="row")
    return html.Tr([name, *map(html.Td, cells)], className="hint" * (not column["weight"]))
