"""The whole `spp fit` command on large networks: real ones beside Infomap, and planted ones."""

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
from benchmarks.networks import (
    KINDS,
    LARGE_NETWORKS,
    arguments,
    file_of,
    load,
    print_header,
    print_row,
)
from benchmarks.planted import GROUP_SIZE, LINKS_A_NODE, write_planted
from spp_core.data.network import Network


class Measured(NamedTuple):
    seconds: float
    gigabytes: float
    """Of the largest process."""
    summary: dict[str, Any]


def whole_command(file: Path, kind: str, out: Path) -> Measured:
    flags = [str(file), "--kind", kind, "--seed", "1", "--out", str(out)]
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


def real(folder: Path, name: str, kept: Path) -> None:
    theirs = infomap_seconds(load(folder, name))
    seconds, gigabytes, summary = whole_command(file_of(folder, name), KINDS[name], kept / name)
    times = (
        f"{summary['seconds']:.0f}",
        f"{seconds:.0f}",
        f"{theirs:.1f}",
        f"{seconds / theirs:.1f}",
    )
    levels = ", ".join(str(level["n_communities"]) for level in summary["levels"])
    found = f"{summary['n_patches']:,}", levels, f"{summary['auc']:.4f}"
    print_row(name, *times, f"{gigabytes:.2f}", *found)


def planted(sizes: list[int], kept: Path) -> None:
    last = None
    for size in sizes:
        file, out = kept / f"planted{size}.csv", kept / f"planted{size}"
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
        print_row(*counts, f"{f1:.3f}", f"{now.seconds:.0f}", f"{now.gigabytes:.2f}", growth)
        last = now


def main() -> None:
    parser = arguments(__doc__, LARGE_NETWORKS)
    parser.add_argument("--planted", nargs="*", type=int, default=[100_000, 1_000_000])
    parser.add_argument("--only-planted", action="store_true")
    parser.add_argument("--keep", type=Path, help="keep the results here, for benchmarks.views")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        kept = given.keep or Path(scratch)
        kept.mkdir(parents=True, exist_ok=True)
        times = "Fit, s", "Command, s", "Infomap, s", "Ratio"
        print_header("Network", *times, "GB", "Patches", "Communities by level", "AUC")
        for name in [] if given.only_planted else given.networks:
            real(given.folder, name, kept)
        print()
        print_header(
            "Nodes", "Links", "Groups", "Found", "F1", "Command, s", "GB", "Growth: time, GB"
        )
        planted(given.planted, kept)


if __name__ == "__main__":
    main()
