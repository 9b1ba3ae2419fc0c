"""Time against one graph-tool fit, on one core each."""

from pathlib import Path
from typing import Any

import numpy as np

import spp_core as spp
from benchmarks.networks import PAPER_NETWORKS, load
from benchmarks.rivals import graph_tool_fit
from benchmarks.tables import Table
from spp_core.data.network import Network
from spp_core.data.split import split
from spp_core.numerics.metrics import auc
from spp_core.settings import Settings

SHARES = (30, 10, 3)
SEEDS = (1, 2, 3)
SCORED_ONLY: dict[str, Any] = {"all_links": False, "quiet": True}
"""Like graph-tool's, the fit ends where it is scored."""


def race(network: Network, seed: int) -> list[float]:
    """graph-tool's seconds and AUC, and then ours for each share of that time.

    Each budget is a fit of its own, so no stopping time is chosen on the held-out pairs.
    """
    data = split(network, Settings(seed=seed))
    rival = graph_tool_fit(data, seed=0)
    fits = [
        spp.fit(network, seed=seed, seconds=rival.seconds / share, workers=1, **SCORED_ONLY)
        for share in SHARES
    ]
    return [rival.seconds, auc(rival.scores, data.truth) or 0, *(fit.auc or 0 for fit in fits)]


def measure(data: Path) -> list[Table]:
    networks = {name: load(data, name) for name in PAPER_NETWORKS}
    table = Table("Network", "graph-tool", *(f"SPP, 1/{share} of that time" for share in SHARES))
    for name, network in networks.items():
        seconds, theirs, *ours = np.transpose([race(network, seed) for seed in SEEDS])
        cells = (f"{aucs.mean():.4f} ({(aucs >= theirs).sum()} of {len(SEEDS)})" for aucs in ours)
        table.add(name, f"{theirs.mean():.4f} in {seconds.mean():.1f} s", *cells)
    return [table]
