"""The whole `spp fit` command on large networks: dblp beside Infomap, and planted ones."""

import csv
import json
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import psutil

from benchmarks.matching import best_match_f1, cover
from benchmarks.networks import KINDS, file_of, load
from benchmarks.planted import GROUP_SIZE, LINKS_A_NODE, write_planted
from benchmarks.tables import Table
from spp_core.data.network import Network

REAL = ("dblp",)
PLANTED_NODES = (100_000, 1_000_000)


class Measured(NamedTuple):
    seconds: float
    gigabytes: float
    """Of the largest process."""
    summary: dict[str, Any]


def whole_command(file: Path, kind: str, out: Path, *more: str) -> Measured:
    flags = [str(file), "--kind", kind, "--seed", "1", "--out", str(out), *more]
    began, peak = time.monotonic(), 0
    command = psutil.Popen([sys.executable, "-m", "spp_backend", "fit", *flags], stdout=sys.stderr)
    while command.poll() is None:
        with suppress(psutil.NoSuchProcess):
            family = [command, *command.children(recursive=True)]
            peak = max(peak, *(process.memory_info().rss for process in family))
        time.sleep(0.2)
    summary = json.loads((out / "summary.json").read_text())
    return Measured(time.monotonic() - began, peak / 1e9, summary)


def infomap_seconds(network: Network) -> float:
    """Two-level, one trial, from links in memory."""
    from infomap import Infomap

    began = time.monotonic()
    rival = Infomap(two_level=True, silent=True, directed=network.kind == "directed", seed=1)
    rival.add_links(np.column_stack(network.links).tolist())
    rival.run()
    return time.monotonic() - began


def add_real(table: Table, data: Path, name: str, out: Path) -> None:
    theirs = infomap_seconds(load(data, name))
    seconds, gigabytes, summary = whole_command(file_of(data / "networks", name), KINDS[name], out)
    times = (
        f"{summary['seconds']:.0f}",
        f"{seconds:.0f}",
        f"{theirs:.1f}",
        f"{seconds / theirs:.1f}",
    )
    levels = ", ".join(str(level["n_communities"]) for level in summary["levels"])
    found = f"{summary['n_patches']:,}", levels, f"{summary['auc']:.4f}"
    table.add(name, *times, f"{gigabytes:.2f}", *found)


def planted(scratch: Path) -> Table:
    table = Table("Nodes", "Links", "Groups", "Found", "F1", "Command, s", "GB", "Growth: time, GB")
    last = None
    for size in PLANTED_NODES:
        file, out = scratch / f"planted{size}.csv", scratch / f"planted{size}"
        truth = np.argsort(write_planted(file, size)).reshape(-1, GROUP_SIZE)
        now, groups = whole_command(file, "undirected", out), defaultdict(list)
        with (out / "communities.csv").open() as listed:
            for row in csv.DictReader(listed):
                groups[row["community"]].append(int(row["node"]))
        f1 = best_match_f1(cover(groups.values(), size), cover(truth.tolist(), size))
        growth = (
            f"{now.seconds / last.seconds:.1f}, {now.gigabytes / last.gigabytes:.1f}"
            if last
            else ""
        )
        counts = (f"{count:,}" for count in (size, LINKS_A_NODE * size, len(truth), len(groups)))
        table.add(*counts, f"{f1:.3f}", f"{now.seconds:.0f}", f"{now.gigabytes:.2f}", growth)
        last = now
    return table


def measure(data: Path) -> list[Table]:
    times = "Fit, s", "Command, s", "Infomap, s", "Ratio"
    real = Table("Network", *times, "GB", "Patches", "Communities by level", "AUC")
    with tempfile.TemporaryDirectory() as scratch:
        for name in REAL:
            add_real(real, data, name, Path(scratch) / name)
        return [real, planted(Path(scratch))]
