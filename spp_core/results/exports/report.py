"""One HTML page that tells the whole fit, with nothing outside it."""

import base64
from importlib.resources import files
from typing import Any

from jinja2 import Environment, StrictUndefined
from matplotlib.figure import Figure

from spp_core.groups.tries import WEAK
from spp_core.numerics.arrays import Kind
from spp_core.results.exports import figures
from spp_core.results.exports.methods import methods
from spp_core.results.grouping import between
from spp_core.results.grouping.agreement import agreement
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.grouping.view import View, group_facts
from spp_core.results.labels import attributes
from spp_core.results.outcome import family_of
from spp_core.results.patches.catalogue import Catalogue
from spp_core.results.pictures import plotting
from spp_core.results.pictures.charts import score_charts, trace_charts
from spp_core.results.pictures.figure import matrix_figure
from spp_core.results.prediction.predictions import PREDICTIONS, explained, top_predictions
from spp_core.results.prediction.wanted import Wanted
from spp_core.results.records import Role
from spp_core.results.scoring import curves, summary
from spp_core.results.text import WEAK_MEANS, percent, side_names

LISTED_LINKS = 25
CARDS, NAMES_ON_A_CARD = 60, 500
LISTED_BRIDGES = 15
LISTED_LABELS = 3


def report_html(view: View, wanted: Wanted) -> bytes:
    fit, communities, roles = view.grouping.fit, view.of("communities"), view.of("roles")
    views = [view, communities if view is roles else roles]
    labels = list(attributes(fit))[:LISTED_LABELS]
    likeliest = top_predictions(fit, PREDICTIONS, limit=wanted.limit)
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"percent": percent, "number": "{:,}".format, "score": _score}
    template = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    page = environment.from_string(template).render(
        family=family_of(fit),
        title=fit.title,
        summary=summary(fit).model_copy(update=group_facts(view)),
        methods=curves(fit).methods,
        paragraph=methods(view),
        shown=view.grouping,
        sections=[_section(each) for each in views if each.level or each is view],
        sides=dict(zip(("row", "column"), side_names(fit.network), strict=True)),
        weak_below=WEAK,
        weak_means=WEAK_MEANS,
        partners=partners,
        **_bridges(communities.grouping),
        agreements=[agreement(view.grouping, label) for label in labels if view.level],
        limit=wanted.limit,
        density=fit.final.data.density,
        missing=explained(communities.grouping, likeliest.take(slice(LISTED_LINKS))),
        matrix=_address(figures.matrix("png", view, **_clearest(view)), "png"),
        scores=embedded(score_charts(fit), "svg"),
        traces=embedded(trace_charts(fit), "svg"),
    )
    return page.encode(errors="backslashreplace")


def clearest_matrix(view: View) -> Figure:
    return matrix_figure(view.grouping, level=view.level, **_clearest(view))


def _clearest(view: View) -> dict[str, Any]:
    return {"order": "communities"} if view.grouping.kind == "roles" and view.level else {}


def partners(role: Role, kind: Kind) -> list[int]:
    """The roles that it links to most, in that order."""
    ties = [tie for tie in role.ties if kind != "directed" or tie.from_role == role.rank]
    return [tie.to_role if tie.from_role == role.rank else tie.from_role for tie in ties]


def _section(view: View) -> dict[str, Any]:
    (grouping, level, _), carded = view, view.listed[:CARDS]
    of_roles = grouping.kind == "roles"
    return {
        "grouping": grouping,
        "level": level,
        "cards": between.roles(grouping, carded, level, NAMES_ON_A_CARD)
        if of_roles
        else grouping.records(carded, NAMES_ON_A_CARD),
        "smaller": [
            (grouping.listed(group), grouping.tree.sizes[group], grouping.tree.support[group])
            for group in view.listed[CARDS:].tolist()
        ],
        "tags": {tag.rank: tag for tag in map(grouping.tag, view.listed if of_roles else ())},
        "diagram": _address(figures.roles("png", view), "png") if of_roles and level else None,
    }


def _bridges(grouping: Grouping) -> dict[str, Any]:
    catalogue = Catalogue(grouping)
    bridges = catalogue.entries.of_patch[catalogue.matches.bridges]
    return {"bridges": catalogue.patches(bridges[:LISTED_BRIDGES]), "n_bridges": len(bridges)}


def _score(value: float | None) -> str:
    return "–" if value is None else f"{value:.3f}"


def embedded(figure: Figure | None, form: str, dpi: int = 160) -> str | None:
    return None if figure is None else _address(plotting.rendered(figure, form, dpi), form)


def _address(picture: bytes, form: str) -> str:
    content = base64.b64encode(picture).decode()
    return f"data:image/{'svg+xml' if form == 'svg' else form};base64,{content}"
