"""One HTML page that tells the whole fit, with nothing outside it."""

import base64
from importlib.resources import files
from typing import Any

from jinja2 import Environment, StrictUndefined
from matplotlib.figure import Figure

from spp_core.results.grouping.agreement import agreement
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.grouping.view import View, group_facts
from spp_core.results.labels import attributes
from spp_core.results.patches.catalogue import Catalogue
from spp_core.results.pictures import plotting
from spp_core.results.pictures.charts import score_charts, trace_charts
from spp_core.results.pictures.figure import matrix_figure
from spp_core.results.prediction.predictions import PREDICTIONS, explained, top_predictions
from spp_core.results.scoring import curves, summary
from spp_core.results.text import percent

LISTED_LINKS = 25
CARDS, NAMES_ON_A_CARD = 60, 500
LISTED_BRIDGES = 15
LISTED_LABELS = 3


def report_html(view: View) -> bytes:
    fit, (grouping, level, _) = view.grouping.fit, view.of("communities")
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"percent": percent, "number": "{:,}".format, "score": _score}
    template = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    page = environment.from_string(template).render(
        title=fit.title,
        summary=summary(fit).model_copy(update=group_facts(view)),
        methods=curves(fit).methods,
        **_communities(grouping, level),
        agreements=[
            agreement(grouping, label) for label in list(attributes(fit))[:LISTED_LABELS] if level
        ],
        density=fit.final.data.density,
        missing=explained(grouping, top_predictions(fit, PREDICTIONS).take(slice(LISTED_LINKS))),
        matrix=embedded(matrix_figure(view.grouping, level=view.level), "png"),
        scores=embedded(score_charts(fit), "svg"),
        traces=embedded(trace_charts(fit), "svg"),
    )
    return page.encode(errors="backslashreplace")


def _communities(grouping: Grouping, level: int) -> dict[str, Any]:
    catalogue = Catalogue(grouping)
    listed = catalogue.tree.at(level)
    bridges = catalogue.entries.of_patch[catalogue.matches.bridges]
    return {
        "communities": grouping.records(listed[:CARDS], NAMES_ON_A_CARD),
        "smaller": catalogue.patches(catalogue.entries.of_group[listed[CARDS:]], level),
        "bridges": catalogue.patches(bridges[:LISTED_BRIDGES]),
        "n_bridges": len(bridges),
    }


def _score(value: float | None) -> str:
    return "–" if value is None else f"{value:.3f}"


def embedded(figure: Figure | None, form: str, dpi: int = 160) -> str | None:
    if figure is None:
        return None
    content = base64.b64encode(plotting.rendered(figure, form, dpi)).decode()
    return f"data:image/{'svg+xml' if form == 'svg' else form};base64,{content}"
