"""The whole `spp fit` command on large networks: dblp beside fast rivals, and planted ones."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.commands import whole_command
from benchmarks.effort import listed, listed_f1
from benchmarks.fastest import METHODS
from benchmarks.labelled import labelled
from benchmarks.matching import best_match_f1, cover
from benchmarks.networks import file_of
from benchmarks.planted import GROUP_SIZE, LINKS_A_NODE, write_planted
from benchmarks.server import ROOT
from benchmarks.tables import Table
from spp_core.data.split import split
from spp_core.groups.modularity import modularity
from spp_core.groups.partitions import indicator
from spp_core.settings import Settings

PLANTED = ((100_000, "normal"), (1_000_000, "normal"), (1_000_000, "quick"))


def real(data: Path, scratch: Path) -> Table:
    known, links, groups = labelled(data, "networks/dblp"), scratch / "links", scratch / "groups"
    np.savetxt(links, np.column_stack(known.network.links), "%d")
    whole, truth = split(known.network, Settings(holdout=0)), known.numbered(known.groups)
    titles = "Seconds", "Times Infomap's", "Communities", "F1", "Modularity", "Joined AUC", "GB"
    table, times = Table("Method", *titles), []

    def add(name: str, seconds: float, count: int, f1: float, share: float, *more: str) -> None:
        times.append(seconds)
        costs = f"{seconds:.1f}", f"{seconds / times[0]:.2f}"
        table.add(name, *costs, f"{count:,}", f"{f1:.3f}", f"{share:.3f}", *more)

    for name in METHODS:
        began = time.monotonic()
        command = [sys.executable, "-m", "benchmarks.fastest", name, str(links), str(groups)]
        subprocess.run(command, cwd=ROOT, check=True)
        seconds = time.monotonic() - began
        main = np.unique(np.loadtxt(groups, int), return_inverse=True)[1]
        f1 = best_match_f1(indicator(main).T.tocsr(), truth)
        add(name, seconds, main.max() + 1, f1, modularity(whole, main), "", "")
    for effort in ("quick", "normal"):
        file, out = file_of(data / "networks", "dblp"), scratch / effort
        seconds, gigabytes, summary = whole_command(file, "undirected", out, "--effort", effort)
        share = summary["levels"][summary["level"] - 1]["modularity"]
        ours = f"{summary['joined']['auc']:.4f}", f"{gigabytes:.1f}"
        add(
            f"**SPP, {effort}**",
            seconds,
            summary["n_communities"],
            listed_f1(out, known),
            share,
            *ours,
        )
    return table


def planted(scratch: Path) -> Table:
    table = Table("Nodes", "Links", "Effort", "Groups", "Found", "F1", "Seconds", "GB")
    for size, effort in PLANTED:
        file, out = scratch / "planted.csv", scratch / f"{size}{effort}"
        truth = np.argsort(write_planted(file, size)).reshape(-1, GROUP_SIZE)
        seconds, gigabytes, summary = whole_command(file, "undirected", out, "--effort", effort)
        f1 = best_match_f1(
            cover((map(int, each) for each in listed(out)), size), cover(truth.tolist(), size)
        )
        sizes = (f"{count:,}" for count in (size, LINKS_A_NODE * size))
        counts = (f"{count:,}" for count in (len(truth), summary["n_communities"]))
        table.add(*sizes, effort, *counts, f"{f1:.3f}", f"{seconds:.0f}", f"{gigabytes:.1f}")
    return table


def measure(data: Path) -> list[Table]:
    with tempfile.TemporaryDirectory() as scratch:
        return [real(data, Path(scratch)), planted(Path(scratch))]
