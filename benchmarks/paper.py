"""The paper's baselines and the paper's sampler, with the same time for each fit."""

from pathlib import Path
from typing import Any

import spp_core as spp
from benchmarks.networks import PAPER_NETWORKS, load
from benchmarks.tables import Table
from spp_core.comparison.contest import Contest
from spp_core.comparison.settings import TITLES, ComparisonSettings
from spp_core.comparison.standings import Standing, standings
from spp_core.comparison.tables import auc_text

CONTEST = ComparisonSettings(splits=4, seconds=3)
RULES = ("degree-product", "resource-allocation")
SAMPLER_NETWORKS = ("facebook", "twitter")
SAMPLERS: dict[str, dict[str, Any]] = {
    "The paper's sampler, 20 s": {"sampler": "paper", "seconds": 20},
    "Fast, the paper's model, 1 s": {"model": "spp", "order": "separate", "seconds": 1},
    "Fast, the default model, 1 s": {"seconds": 1},
}


def baselines(networks: dict[str, spp.Network]) -> list[Table]:
    methods, results = [*CONTEST.models, *RULES], {}
    aucs = Table("Network", *(TITLES[method] for method in methods))
    for name, network in networks.items():
        contest = Contest(network, CONTEST)
        list(contest.play())
        results[name] = found = {each.model: each for each in standings(contest.trials)}
        aucs.add(name, *(_auc(found[method]) for method in methods))
    blocks = Table("Network", *(TITLES[model] for model in CONTEST.models))
    for name, found in results.items():
        own = (found[model] for model in CONTEST.models)
        blocks.add(name, *(f"{one.blocks or 0:,.0f} ({one.seconds:.1f} s)" for one in own))
    return [aucs, blocks]


def samplers(networks: dict[str, spp.Network]) -> Table:
    table = Table("Network", *SAMPLERS)
    for name in SAMPLER_NETWORKS:
        fits = (
            spp.fit(networks[name], seed=1, chains=1, all_links=False, quiet=True, **settings)
            for settings in SAMPLERS.values()
        )
        table.add(name, *(f"{fit.auc:.3f}" for fit in fits))
    return table


def measure(data: Path) -> list[Table]:
    networks = {name: load(data, name) for name in PAPER_NETWORKS}
    return [*baselines(networks), samplers(networks)]


def _auc(standing: Standing) -> str:
    """Bold for the best, and for those that the splits cannot tell from it."""
    level = (standing.gap or 0) <= (standing.gap_margin or 0)
    return f"**{auc_text(standing)}**" if level else auc_text(standing)
