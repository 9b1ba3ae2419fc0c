"""Held-out scores of counts and categories, beside naive predictors, over several splits."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

import spp_core as spp
from benchmarks.networks import file_of
from benchmarks.tables import Table
from spp_core.data.masked import Data
from spp_core.numerics.arrays import Array, Pairs
from spp_core.values import FAMILIES

NETWORKS: dict[str, dict[str, Any]] = {
    "networks/kinships": {"values": "category"},
    "networks/bitcoin_alpha": {"values": "category", "signs": True},
    "files/small1976": {"values": "count"},
}
SPLITS, CHAINS = 5, 2
PRIOR_LINKS = 5


def types_by_node(data: Data, pairs: Pairs) -> Array:
    """A stronger rival: naive Bayes on the types that the source sends and the target receives."""
    overall = FAMILIES["category"].naive(data, pairs)[0]
    weights = 1 / overall
    for ends, nodes, side in zip(data.links, pairs, data.shape, strict=True):
        links = np.tile(PRIOR_LINKS * overall, (side, 1))
        np.add.at(links, (ends, data.link_values - 1), 1)
        weights = weights * links[nodes]
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))


def add_scores(table: Table, title: str, network: spp.Network) -> None:
    scores, wins = defaultdict(list), defaultdict(list)
    for seed in range(SPLITS):
        fit = spp.fit(network, seed=seed, chains=CHAINS, all_links=False, quiet=True)
        data, result = fit.data, fit.summary().value_scores
        assert result is not None
        rival = {}
        if data.n_types:
            links = data.truth > 0
            guesses = types_by_node(data, data.masked.take(data.held_out[links]))
            rival = {
                m.name: m.of(guesses, data.truth[links]) for m in FAMILIES["category"].measures
            }
        for score in result.scores:
            scores[score.name].append([score.model, score.naive, rival.get(score.name, np.nan)])
            wins[score.name].append(score.beats_naive)
    for name, rows in scores.items():
        cells = (f"{at.mean():.3f} ± {at.std():.3f}" for at in np.transpose(rows))
        shown = ("" if "nan" in cell else cell for cell in cells)
        table.add(title, name, *shown, f"{sum(wins[name])} of {SPLITS}")


def measure(data: Path) -> list[Table]:
    networks = {name: spp.read(file_of(data, name), **how) for name, how in NETWORKS.items()}
    table = Table("Network", "Score", "Model", "Naive", "By node", "Splits won against naive")
    for name, network in networks.items():
        add_scores(table, Path(name).name, network)
    return [table]
