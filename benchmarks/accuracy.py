"""Held-out scores with defaults, beside rivals that know the reverse link too; and calibration."""

import time
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy.special import expit

import spp_core as spp
from benchmarks.networks import (
    SMALL_NETWORKS,
    arguments,
    load,
    print_header,
    print_row,
    scores_cell,
)
from benchmarks.rivals import best_svd, given_reverse, graph_tool_fit
from spp_core.data.split import Data
from spp_core.numerics.arrays import Array
from spp_core.numerics.metrics import auc, average_precision, log_loss, reliability
from spp_core.results.prediction.densest import top
from spp_core.results.prediction.join import trial, weighing
from spp_core.results.scoring import held_out_probabilities
from spp_core.scoring.heuristics import heuristic_scores

POOLED_FITS = 4
Predictions = tuple[Array, ...]
"""The probabilities of the join, the patches alone and graph-tool, and the truth."""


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


def print_calibration(predictions: dict[str, Predictions]) -> None:
    print_header(
        "Network", "Log loss: density", "graph-tool", "Patches", "Joined", "Its calibration error"
    )
    for name, (ours, patches, theirs, truth) in predictions.items():
        density = np.full(len(truth), truth.mean())
        losses = [log_loss(p, truth) for p in (density, theirs, patches, ours)]
        bins = reliability(ours, truth)
        error = np.average(abs(bins.predicted - bins.observed), weights=bins.pairs)
        print_row(name, *(f"{figure:.4f}" for figure in (*losses, error)))


def plot_reliability(predictions: dict[str, Predictions], path: Path) -> None:
    figure = Figure(figsize=(10, 4.6), layout="constrained")
    panels = figure.subplots(2, 5, sharex=True, sharey=True).flat
    for axes, (name, (ours, _, theirs, truth)) in zip(panels, predictions.items(), strict=False):
        axes.plot([0, 1], [0, 1], color="0.8", linewidth=1)
        for label, scores, color in (("graph-tool", theirs, "#e69f00"), ("SPP", ours, "#0072b2")):
            bins = reliability(scores, truth)
            filled = bins.pairs >= 30
            axes.plot(bins.predicted[filled], bins.observed[filled], ".-", c=color, label=label)
        axes.set_title(name, fontsize=10)
    figure.axes[0].legend(frameon=False, fontsize=9)
    figure.supxlabel("Predicted probability", fontsize=10)
    figure.supylabel("Share of held-out pairs linked", fontsize=10)
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = arguments(__doc__, SMALL_NETWORKS)
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3])
    parser.add_argument("--keep", type=Path, help="keep graph-tool's fits here, and reuse them")
    parser.add_argument("--plot", type=Path, help="where to draw the reliability curves")
    parser.add_argument("--chains", type=int, help="fewer than the default, to save time")
    parser.add_argument("--sweeps", type=int)
    given = parser.parse_args()
    others = "Degree product", "Resource allocation", "SVD", "graph-tool, 1 fit", "4 pooled"
    print("Each cell: AUC / average precision / share of links at the top of the list.\n")
    print_header("Network", *others, "Patches alone", "Joined", "Least lead in AUC", "Seconds")
    predictions = {}
    for name in given.networks:
        network, rows, held_out, seconds = load(given.folder, name), [], [], []
        for seed in given.seeds:
            effort = {"chains": given.chains, "sweeps": given.sweeps}
            fit, began = (
                spp.fit(network, seed=seed, all_links=False, quiet=True, **effort),
                time.time(),
            )
            data, patches, joined = (
                fit.data,
                held_out_probabilities(fit),
                expit(weighing(fit).unseen),
            )
            seconds.append(fit.seconds + time.time() - began)
            assert np.array_equal(trial(fit).places, data.held_out), "too many pairs to score all"
            theirs = [graph_tool_fit(data, n, given.keep).scores for n in range(POOLED_FITS)]
            rows.append([*rivals(data, theirs), scored(data, patches), scored(data, joined)])
            held_out.append((joined, patches, np.mean(theirs, axis=0), data.truth))
        table = np.array(rows, dtype=float)  # [split, method, score]
        lead = (table[:, -1, 0] - np.nanmax(table[:, :-2, 0], axis=1)).min()
        cells = map(scores_cell, table.mean(axis=0))
        print_row(name, *cells, f"{lead:+.4f}", f"{np.mean(seconds):.0f}")
        predictions[name] = tuple(map(np.concatenate, zip(*held_out, strict=True)))
    print()
    print_calibration(predictions)
    if given.plot:
        plot_reliability(predictions, given.plot)


if __name__ == "__main__":
    main()
