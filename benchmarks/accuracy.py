"""Held-out scores with defaults, beside rivals that know the reverse link too; and calibration."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy.special import expit

import spp_core as spp
from benchmarks.networks import SMALL_NETWORKS, load
from benchmarks.rivals import KEPT_FITS, best_svd, given_reverse, graph_tool_fit
from benchmarks.tables import PAGE, Table, scores_cell
from spp_core.data.masked import Data
from spp_core.links.densest import top
from spp_core.numerics.arrays import Array
from spp_core.numerics.metrics import auc, average_precision, log_loss, reliability
from spp_core.results.outcome import predictor
from spp_core.results.scoring import held_out_probabilities
from spp_core.scoring.heuristics import heuristic_scores

SEED = 1
POOLED_FITS = 4
Predictions = tuple[Array, ...]
"""The probabilities of the join and of the patches alone, and the truth."""


def scored(data: Data, scores: Array | None) -> list[float | None]:
    """The top of the list is as long as there are held-out links, and at most 1,000."""
    if scores is None:
        return [np.nan] * 3
    shuffled = np.random.default_rng(0).permutation(len(scores))
    best = shuffled[top(scores[shuffled], min(int(data.truth.sum()), 1000))]
    return [auc(scores, data.truth), average_precision(scores, data.truth), data.truth[best].mean()]


def rivals(data: Data, blocks: list[Array]) -> list[list[float | None]]:
    simple = {name: given_reverse(data, found) for name, found in heuristic_scores(data).items()}
    single = np.array([scored(data, given_reverse(data, scores)) for scores in blocks])
    return [
        scored(data, simple["degree-product"]),
        scored(data, simple.get("resource-allocation")),
        scored(data, best_svd(data)),
        single.mean(axis=0).tolist(),
        scored(data, given_reverse(data, np.mean(blocks, axis=0))),
    ]


def calibration(predictions: dict[str, Predictions]) -> Table:
    table = Table("Network", "Log loss: density", "Patches", "Joined", "Its calibration error")
    for name, (ours, patches, truth) in predictions.items():
        density = np.full(len(truth), truth.mean())
        losses = [log_loss(p, truth) for p in (density, patches, ours)]
        bins = reliability(ours, truth)
        error = np.average(abs(bins.predicted - bins.observed), weights=bins.pairs)
        table.add(name, *(f"{figure:.4f}" for figure in (*losses, error)))
    return table


def plot_reliability(predictions: dict[str, Predictions], path: Path) -> None:
    figure = Figure(figsize=(10, 4.6), layout="constrained")
    panels = figure.subplots(2, 5, sharex=True, sharey=True).flat
    for axes, (name, (ours, patches, truth)) in zip(panels, predictions.items(), strict=False):
        axes.plot([0, 1], [0, 1], color="0.8", linewidth=1)
        for label, scores, color in (("Patches", patches, "#e69f00"), ("Joined", ours, "#0072b2")):
            bins = reliability(scores, truth)
            filled = bins.pairs >= 30
            axes.plot(bins.predicted[filled], bins.observed[filled], ".-", c=color, label=label)
        axes.set_title(name, fontsize=10)
    figure.axes[0].legend(frameon=False, fontsize=9)
    figure.supxlabel("Predicted probability", fontsize=10)
    figure.supylabel("Share of held-out pairs linked", fontsize=10)
    figure.savefig(path, dpi=100)


def measure(folder: Path) -> list[Table]:
    networks = {name: load(folder, name) for name in SMALL_NETWORKS}
    predictions: dict[str, Predictions] = {}
    others = "Degree product", "Resource allocation", "SVD", "graph-tool, 1 fit", "4 pooled"
    table = Table("Network", *others, "Patches alone", "Joined")
    for name, network in networks.items():
        fit = spp.fit(network, seed=SEED, all_links=False, quiet=True)
        data, patches, joined = (
            fit.data,
            held_out_probabilities(fit),
            expit(predictor(fit).weighing().unseen),
        )
        assert np.array_equal(predictor(fit).trial().places, data.held_out), (
            "too many pairs to score all"
        )
        theirs = [graph_tool_fit(data, seed, KEPT_FITS).scores for seed in range(POOLED_FITS)]
        row = np.array([*rivals(data, theirs), scored(data, patches), scored(data, joined)], float)
        table.add(name, *map(scores_cell, row))
        predictions[name] = joined, patches, data.truth
    plot_reliability(predictions, PAGE.parent / "images" / "reliability.png")
    return [table, calibration(predictions)]
