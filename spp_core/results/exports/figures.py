"""The files that hold figures. They stand apart, since matplotlib is slow to import."""

from typing import Any

from spp_core.posterior.memo import once
from spp_core.results.drawing.role_figure import role_figure
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.grouping.view import View
from spp_core.results.overview import Theme
from spp_core.results.pictures.figure import matrix_figure
from spp_core.results.pictures.plotting import rendered

_SLIDE_DPI = 192


def matrix(form: str, view: View, **look: Any) -> bytes:
    if look:
        return rendered(matrix_figure(view.grouping, level=view.level, **look), form)
    return _matrix(view.grouping, view.level, form, _texts(view))


def roles(form: str, view: View, theme: Theme = "light", **look: Any) -> bytes:
    grouping, level, _ = view.of("roles")
    if look or theme != "light":
        return rendered(role_figure(grouping, level, theme), form, _SLIDE_DPI)
    return _roles(grouping, level, _texts(view))[form]


def network(form: str, view: View, theme: Theme = "light", **_: Any) -> bytes:
    from spp_core.results.drawing.figure import network_figure

    return rendered(network_figure(view.grouping, view.level, theme), form, _SLIDE_DPI)


@once
def _matrix(grouping: Grouping, level: int, form: str, texts: int) -> bytes:
    """Like the next, drawn once for the files and the report."""
    return rendered(matrix_figure(grouping, level=level), form)


@once
def _roles(grouping: Grouping, level: int, texts: int) -> dict[str, bytes]:
    figure = role_figure(grouping, level)
    return {form: rendered(figure, form, _SLIDE_DPI) for form in ("png", "svg")}


def _texts(view: View) -> int:
    """All of a figure that a user can change."""
    return hash((view.grouping.fit.title, view.grouping.fit.given_names))
