"""The curves of a fit, for the report."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spp_core.results.outcome import Outcome
from spp_core.results.overview import Curves
from spp_core.results.pictures import palette, plotting
from spp_core.results.scoring import curves

_SHADES = palette.SHADES["light"]


def score_charts(fit: Outcome) -> Figure | None:
    found = curves(fit)
    if not found.methods:
        return None
    figure, (roc, precision, calibration) = _three_panels()
    for number, method in enumerate(found.methods):
        color, line = palette.COLORS[number], ("-", "--", ":", "-.")[number % 4]
        roc.plot(method.roc.x, method.roc.y, line, color=color, label=method.name)
        precision.plot(method.precision_recall.x, method.precision_recall.y, line, color=color)
    roc.legend(frameon=False, fontsize=8, loc="lower right", labelcolor=_SHADES.ink)
    precision.axhline(found.link_share or 0, color=_SHADES.faint, linewidth=1, zorder=0)
    _calibration(calibration, found)
    for axes in (roc, calibration):
        axes.plot([0, 1], [0, 1], color=_SHADES.faint, linewidth=1, zorder=0)
    _title(roc, "ROC", "Share of non-links predicted", "Share of links found")
    _title(precision, "Precision and recall", "Share of links found", "Share of predictions right")
    _title(calibration, "Calibration", "Predicted probability", "Share linked")
    return figure


def trace_charts(fit: Outcome) -> Figure:
    figure, panels = _three_panels()
    titles = {"log_likelihood": "Training log-likelihood", "auc": "Held-out AUC"}
    titles["blocks"] = "Patches" if fit.settings.has_patches else "Blocks"
    for axes, (column, title) in zip(panels, titles.items(), strict=True):
        for chain in fit.chains:
            rows = chain.trace[np.isfinite(chain.trace[column])]
            axes.plot(rows["sweep"], rows[column], color=palette.COLORS[4], linewidth=0.8)
        axes.axvspan(0, fit.settings.warmup or 0, color=_SHADES.faint, alpha=0.3, linewidth=0)
        _title(axes, title, "Sweep", "")
    progress = curves(fit).progress
    if progress.auc:
        panels[1].plot(progress.sweep, progress.auc, color=palette.COLORS[0], label="pooled")
        panels[1].legend(frameon=False, fontsize=8, loc="lower right", labelcolor=_SHADES.ink)
    return figure


def _calibration(axes: Axes, found: Curves) -> None:
    if bins := found.calibration:
        axes.plot(bins.predicted, bins.observed, "o-", color=palette.COLORS[0], markersize=4)


def _three_panels() -> tuple[Figure, list[Axes]]:
    """With fixed margins, since finding them would draw it twice."""
    figure = Figure((10.5, 3.2))
    margins = {"left": 0.065, "right": 0.99, "bottom": 0.14, "top": 0.91, "wspace": 0.22}
    return figure, list(figure.subplots(1, 3, gridspec_kw=margins))


def _title(axes: Axes, title: str, x: str, y: str) -> None:
    plotting.style(axes, _SHADES)
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_title(title, loc="left", y=1, size=10, weight="bold", color=_SHADES.ink)
    axes.set_xlabel(x, size=8.5, color=_SHADES.muted)
    axes.set_ylabel(y, size=8.5, color=_SHADES.muted)
    axes.xaxis.set_label_coords(0.5, -0.11)
    axes.yaxis.set_label_coords(-0.12, 0.5)
