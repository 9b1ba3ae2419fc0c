"""The paper's figure for any network: the matrices side by side, over the curves against time."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spp_core.comparison.pictures import structure_picture
from spp_core.comparison.settings import TITLES
from spp_core.comparison.standings import Standing
from spp_core.comparison.tables import auc_text
from spp_core.posterior.shown import shown_state
from spp_core.results.outcome import Outcome
from spp_core.results.pictures import palette, plotting

_PANEL, _DPI = 2.6, 200  # inches, and dots to the inch
_SHADES = palette.SHADES["light"]


def comparison_png(ranked: list[Standing], fits: list[Outcome]) -> bytes:
    """`fits` are the ones to draw, one a model."""
    figure = Figure((_PANEL * max(len(fits), 4), 7), layout="constrained")
    rows = figure.add_gridspec(2, height_ratios=(3.2, 3.8))
    above, below = figure.add_subfigure(rows[0]), figure.add_subfigure(rows[1])
    by_model = {standing.model: standing for standing in ranked}
    for place, fit in enumerate(fits, start=1):
        axes, standing = above.add_subplot(1, len(fits), place), by_model[fit.settings.model]
        axes.imshow(structure_picture(fit, int(_PANEL * _DPI)))
        axes.set_title(standing.title, weight="bold", color=_SHADES.ink)
        facts = f"AUC {auc_text(standing)}  ·  {shown_state(fit.final).n_patches:,} blocks"
        axes.set_xlabel(facts, size=9, color=_SHADES.muted)
        axes.set(xticks=[], yticks=[])
        plotting.style(axes, _SHADES)
    _draw_curves(below.add_subplot(1, 2, 1), below.add_subplot(1, 2, 2), ranked)
    if ranked:
        below.legend(loc="outside lower center", ncols=len(ranked), frameon=False, fontsize=9)
    return plotting.rendered(figure, "png", _DPI)


def _draw_curves(likelihood: Axes, auc: Axes, ranked: list[Standing]) -> None:
    for standing in ranked:
        color = palette.COLORS[list(TITLES).index(standing.model)]
        if standing.blocks is not None:
            look: dict[str, Any] = {"color": color, "marker": "o", "markevery": slice(-1, None)}
            likelihood.plot(*dict(standing.likelihood_course).values(), **look)
            course = dict(standing.auc_course).values()
            auc.plot(*course, label=standing.title, **look)
        elif standing.auc is not None:
            auc.axhline(standing.auc, color=color, linestyle=":", label=standing.title)
    for axes, title in ((likelihood, "Log-likelihood of a training pair"), (auc, "Held-out AUC")):
        axes.set_title(title, loc="left", size=11, color=_SHADES.ink)
        axes.set_xlabel("Seconds on one core", size=9, color=_SHADES.muted)
        plotting.style(axes, _SHADES)
