"""Time against one graph-tool fit, on one core each; then a sweep's cost, and two workers' gain."""

from typing import Any

import numpy as np

import spp_core as spp
from benchmarks.networks import PAPER_NETWORKS, arguments, load, print_header, print_row
from benchmarks.rivals import graph_tool_fit
from spp_core.data.network import Network
from spp_core.data.split import split
from spp_core.numerics.metrics import auc
from spp_core.settings import Settings

SHARES = (30, 10, 3)
SEED = 1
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


def races(name: str, network: Network, seeds: list[int]) -> None:
    seconds, theirs, *ours = np.transpose([race(network, seed) for seed in seeds])
    cells = (f"{aucs.mean():.4f} ({(aucs >= theirs).sum()} of {len(seeds)})" for aucs in ours)
    print_row(name, f"{theirs.mean():.4f} in {seconds.mean():.1f} s", *cells)


def sweep_cost(name: str, network: Network) -> None:
    one, two = (
        spp.fit(network, seed=SEED, patches=100, chains=4, workers=workers, **SCORED_ONLY)
        for workers in (1, 2)
    )
    trace = one.chains[0].trace[one.settings.warmup :]
    milliseconds = 1000 * np.median(np.diff(trace["seconds"]))
    patches = f"{trace['blocks'].mean():.0f}"
    print_row(name, patches, f"{milliseconds:.1f}", f"{one.seconds / two.seconds:.2f}")


def main() -> None:
    parser = arguments(__doc__, PAPER_NETWORKS)
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3])
    given = parser.parse_args()
    networks = {name: load(given.folder, name) for name in given.networks}
    print_header("Network", "graph-tool", *(f"SPP, 1/{share} of that time" for share in SHARES))
    for name, network in networks.items():
        races(name, network, given.seeds)
    print()
    print_header("Network", "Patches", "ms a sweep", "Speed of two workers")
    for name in list(networks)[:2]:
        sweep_cost(name, networks[name])


if __name__ == "__main__":
    main()
