"""The job's charts, from the answers of /trace and /curves."""

from itertools import cycle

import numpy as np

from spp_frontend.job.parts import Json
from spp_frontend.plots import figure
from spp_frontend.theme import ACCENT, NEUTRAL, PALETTE

_CLOCKS = {"seconds": "Seconds of each chain", "sweep": "Sweep"}
_UNIT = {"range": [-0.02, 1.06]}
_CHANCE = {"color": NEUTRAL, "width": 1, "dash": "dot"}
_DASHES = ("solid", "dash", "dashdot", "longdash")


def by_chain(trace: Json, measure: str, clock: str, digits: str, titled: bool = False) -> Json:
    lines = [
        {
            "x": chain[clock],
            "y": chain[measure],
            "name": f"Chain {chain['chain'] + 1}",
            "mode": "lines" if len(chain[clock]) > 5 else "lines+markers",
            "connectgaps": True,
            "line": {"width": 1.25},
            "marker": {"size": 4},
            "hovertemplate": f"%{{y:{digits}}}",
        }
        for chain in trace["chains"]
    ]
    unit = {"ticksuffix": " s"} if clock == "seconds" else {}
    xaxis = {"rangemode": "tozero", "showgrid": False, "ticklabeloverflow": "allow", **unit}
    if titled:
        xaxis["title"] = {"text": _CLOCKS[clock]}
    layout = {"xaxis": xaxis, "yaxis": {"nticks": 4}, "margin": {"l": 46, "r": 18, "b": 24}}
    if not any(value is not None for line in lines for value in line["y"]):
        xaxis["visible"] = False
    return figure(lines, showlegend=False, uirevision=clock, **layout)


def auc(trace: Json, clock: str) -> Json:
    """The pooled score is placed by its sweep, since the chains' clocks are not the job's."""
    chart, pooled = by_chain(trace, "auc", clock, ".4f"), trace["pooled"]
    slowest = min(trace["chains"], key=lambda chain: chain["sweep"][-1:])
    if slowest["sweep"] and len(trace["chains"]) > 1:
        line = {
            "x": np.interp(pooled["sweep"], slowest["sweep"], slowest[clock]).tolist(),
            "y": pooled["auc"],
            "name": "Pooled",
            "mode": "lines",
            "line": {"width": 2.5, "color": ACCENT},
            "hovertemplate": "%{y:.4f}",
        }
        chart["data"] = [*({**each, "opacity": 0.5} for each in chart["data"]), line]
    # Left to itself, plotly gives one point or none an axis from -1 to 4.
    scores = [score for line in chart["data"] for score in line["y"] if score is not None]
    if not scores or min(scores) == max(scores):
        chart["layout"]["yaxis"]["range"] = _UNIT["range"]
    if not scores:
        note = {"text": "No score", "xref": "paper", "yref": "paper", "showarrow": False}
        chart["layout"]["annotations"] = [{**note, "x": 0.5, "y": 0.5}]
    return chart


def roc(curves: Json) -> Json:
    return _unit_square(
        [*_methods(curves, "roc"), _chance([0, 1])], "Non-links taken for links", "Links found"
    )


def precision_recall(curves: Json) -> Json:
    lines = [*_methods(curves, "precision_recall"), _chance([curves["link_share"]] * 2)]
    return _unit_square(lines, "Links found (recall)", "Right guesses (precision)")


def calibration(curves: Json) -> Json:
    bins = curves["calibration"]
    line = {
        "x": bins["predicted"],
        "y": bins["observed"],
        "customdata": bins["pairs"],
        "mode": "lines+markers",
        "showlegend": False,
        "line": {"color": PALETTE[0], "width": 2},
        "hovertemplate": "Predicted %{x:.1%}<br>Linked %{y:.1%} of %{customdata:,}<extra></extra>",
    }
    return _unit_square([_chance([0, 1]), line], "Predicted probability", "Share really linked")


def _methods(curves: Json, curve: str) -> list[Json]:
    return [
        {
            **method[curve],
            "name": method["name"],
            "mode": "lines",
            "line": {"color": PALETTE[place], "width": 1.5 if place else 2, "dash": dash},
        }
        for place, (method, dash) in enumerate(zip(curves["methods"], cycle(_DASHES)))
    ]


def _chance(heights: list[float]) -> Json:
    line = {"x": [0, 1], "y": heights, "mode": "lines", "line": _CHANCE}
    return {**line, "showlegend": False, "hoverinfo": "skip"}


def _unit_square(lines: list[Json], across: str, up: str) -> Json:
    axis = {**_UNIT, "tickformat": ".0%", "hoverformat": ".1%", "dtick": 0.25}
    return figure(
        lines,
        xaxis={**axis, "title": {"text": across}},
        yaxis={**axis, "title": {"text": up}},
        showlegend=False,
    )
