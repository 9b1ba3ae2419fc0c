"""Held-out scores of counts and categories, beside naive predictors, over several splits."""

import argparse
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

import spp_core as spp
from benchmarks.networks import print_header, print_row
from spp_core.data.split import Data
from spp_core.numerics.arrays import Array, Pairs
from spp_core.scoring.value_scores import naive_types, type_scores, value_scores

NETWORKS: dict[str, tuple[str, dict[str, Any]]] = {
    "kinships": ("networks/kinships.csv*", {"values": "category"}),
    "bitcoin_alpha": ("networks/bitcoin_alpha.csv*", {"values": "category", "signs": True}),
    "small1976": ("files/small1976.csv", {"values": "count"}),
}
PRIOR_LINKS = 5


def types_by_node(data: Data, pairs: Pairs) -> Array:
    """A stronger rival: naive Bayes on the types that the source sends and the target receives."""
    overall = naive_types(data, pairs)[0]
    weights = 1 / overall
    for ends, nodes, side in zip(data.links, pairs, data.shape, strict=True):
        links = np.tile(PRIOR_LINKS * overall, (side, 1))
        np.add.at(links, (ends, data.link_values - 1), 1)
        weights = weights * links[nodes]
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))


def measure(path: Path, reading: dict[str, Any], splits: int, **fitting: Any) -> None:
    network = spp.read(path, **reading)
    scores, wins = defaultdict(list), defaultdict(list)
    for seed in range(splits):
        fit = spp.fit(network, values=reading["values"], seed=seed, progress=False, **fitting)
        data, result = fit.data, value_scores(fit.data, fit.settings, fit.chains)
        assert result is not None
        rival = {}
        if data.n_types:
            links = data.truth > 0
            guesses = types_by_node(data, data.masked.take(data.held_out[links]))
            rival = type_scores(guesses, data.truth[links])
        for score in result.scores:
            scores[score.name].append([score.model, score.naive, rival.get(score.name, np.nan)])
            wins[score.name].append(score.beats_naive)
    for name, rows in scores.items():
        cells = (f"{at.mean():.3f} ± {at.std():.3f}" for at in np.transpose(rows))
        shown = ("" if "nan" in cell else cell for cell in cells)
        print_row(path.name.split(".")[0], name, *shown, f"{sum(wins[name])} of {splits}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the folder that holds networks/ and files/")
    parser.add_argument("--networks", nargs="+", choices=NETWORKS, default=list(NETWORKS))
    parser.add_argument("--splits", type=int, default=5)
    parser.add_argument("--chains", type=int)
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    print_header("Network", "Score", "Model", "Naive", "By node", "Splits won against naive")
    for name in options.networks:
        pattern, reading = NETWORKS[name]
        path = min(options.folder.glob(pattern), default=options.folder / pattern)
        measure(path, reading, options.splits, chains=options.chains, workers=options.workers)


if __name__ == "__main__":
    main()
