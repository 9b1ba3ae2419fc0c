"""How well the grouping that leads matches known roles, beside graph-tool's nested blockmodel."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
from sklearn.metrics import adjusted_mutual_info_score

from benchmarks.labelled import SEEDS, Found, found, labelled
from benchmarks.rivals import KEPT_FITS, graph_tool_fit
from benchmarks.tables import Table
from spp_core.data.split import split
from spp_core.numerics.arrays import Array
from spp_core.settings import Settings

REAL = tuple(
    f"roles/{name}"
    for name in (
        "zoo", "senate109", "classic3", "adjnoun", "europe_airports", "mushroom_body", "celegans",
    )
)  # fmt: skip
PLANTED = ("stages", "three_parts", "core_periphery", "first_example")
MOST_LINKS_TO_REPEAT = 100_000
RANDOM = ("erdos_renyi", "configuration")


def _seeds(folder: Path, name: str) -> tuple[int, ...]:
    return SEEDS if labelled(folder, name).network.n_links <= MOST_LINKS_TO_REPEAT else SEEDS[:1]


def _fits(folder: Path, name: str) -> list[Found]:
    return [found(folder, name, seed) for seed in _seeds(folder, name)]


def _scores(folder: Path, name: str) -> list[float]:
    """Ours are means over the seeds. graph-tool keeps its shortest description of as many fits."""
    known = labelled(folder, name)
    truth = known.numbered(known.groups).tocoo()

    def agreement(groups: Array) -> float:
        return float(adjusted_mutual_info_score(truth.row, groups[truth.col]))

    fits = _fits(folder, name)
    ours = [[agreement(shown.main) for shown in fit.levels[fit.leading]] for fit in fits]
    data = split(known.network, Settings(holdout=0))
    rival = min(
        (graph_tool_fit(data, seed, KEPT_FITS) for seed in _seeds(folder, name)),
        key=lambda fit: fit.nats,
    )
    theirs = [agreement(blocks) for blocks in rival.levels]
    default, best = np.mean([(levels[0], max(levels)) for levels in ours], axis=0)
    return [default, theirs[0], best, max(theirs)]


def _listed(folder: Path, name: str) -> str:
    counts = []
    for fit in _fits(folder, name):
        count = len(np.trim_zeros(np.unique(fit.levels[fit.leading][0].main)))
        counts.append(f"{count} {fit.leading}" if count else "none")
    return counts[0] if len(set(counts)) == 1 else ", ".join(counts)


def matches(folder: Path, names: Iterable[str], table: Table) -> list[list[float]]:
    rows = []
    for name in names:
        rows.append(_scores(folder, name))
        table.add(Path(name).name, _listed(folder, name), *(f"{ami:.2f}" for ami in rows[-1]))
    return rows


def measure(data: Path) -> list[Table]:
    table = Table("Network", "Listed", "SPP", "graph-tool", "SPP's best level", "graph-tool's best")
    means = np.mean(matches(data, REAL, table), axis=0)
    table.add("**Mean**", "", *(f"{ami:.3f}" for ami in means))
    matches(data, PLANTED, table)
    for name in RANDOM:
        table.add(name, _listed(data, name), "", "", "", "")
    return [table]
