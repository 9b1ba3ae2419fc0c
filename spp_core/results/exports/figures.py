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
    return _shared(view.grouping, view.level, "matrix", form, _texts(view))


def roles(form: str, view: View, theme: Theme = "light", **look: Any) -> bytes:
    grouping, level, _ = view.of("roles")
    if look or theme != "light":
        return rendered(role_figure(grouping, level, theme), form, _SLIDE_DPI)
    return _shared(grouping, level, "roles", form, _texts(view))


def network(form: str, view: View, theme: Theme = "light", **_: Any) -> bytes:
    from spp_core.results.drawing.figure import network_figure

    return rendered(network_figure(view.grouping, view.level, theme), form, _SLIDE_DPI)


@once
def _shared(grouping: Grouping, level: int, name: str, form: str, texts: int) -> bytes:
    """Drawn once, for its file and for the report."""
    if name == "matrix":
        return rendered(matrix_figure(grouping, level=level), form)
    return rendered(role_figure(grouping, level), form, _SLIDE_DPI)


def _texts(view: View) -> int:
    """All of a figure that a user can change."""
    return hash((view.grouping.fit.title, view.grouping.fit.given_names))
