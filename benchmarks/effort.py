"""The whole `spp fit` command at each effort, beside the last release at its defaults."""

import csv
import io
import os
import subprocess
import tarfile
from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.commands import whole_command
from benchmarks.communities import TUNED_ON
from benchmarks.labelled import Labelled, labelled
from benchmarks.matching import best_match_f1
from benchmarks.networks import file_of
from benchmarks.server import ROOT
from benchmarks.tables import Table

RELEASE = "c6105b1"
NETWORKS = (*TUNED_ON, "attributes/amherst", "networks/email_enron")


def listed(out: Path) -> list[list[str]]:
    """The communities that the command wrote."""
    groups = defaultdict(list)
    with (out / "communities.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            groups[row["community"]].append(row["node"])
    return list(groups.values())


def listed_f1(out: Path, known: Labelled) -> float:
    return best_match_f1(known.numbered(listed(out)), known.numbered(known.groups))


def unpacked_release(folder: Path) -> dict[str, str]:
    """The environment in which Python finds it."""
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    parts = (folder / part for part in ("", "backend", "frontend", "sample_data"))
    return {"PYTHONPATH": os.pathsep.join(map(str, parts))}


def figures(data: Path, name: str, release: dict[str, str], scratch: Path) -> list[list[float]]:
    """[release, normal or quick][seconds, joined AUC or F1]"""
    file, found = file_of(data / Path(name).parent, Path(name).name), []
    for flags, environment in (([], release), ([], {}), (["--effort", "quick"], {})):
        with TemporaryDirectory(dir=scratch) as out:
            run = whole_command(file, "undirected", Path(out), *flags, environment=environment)
            f1 = listed_f1(Path(out), labelled(data, name)) if name in TUNED_ON else np.nan
        found.append([run.seconds, run.summary["joined"]["auc"], f1])
    return found


def measure(data: Path) -> list[Table]:
    three = "release, normal, quick"
    titles = f"Seconds: {three}", "Normal is sooner by", f"Joined AUC: {three}", f"F1: {three}"
    table, rows = Table("Network", *titles), []

    def add(name: str, found: np.ndarray, ratio: float) -> None:
        seconds, aucs, f1 = (
            ", ".join(f"{x:.{digits}f}" for x in column if not np.isnan(x))
            for column, digits in zip(found.T, (1, 4, 3), strict=True)
        )
        table.add(name, seconds, f"{ratio:.1f}", aucs, f1)

    with TemporaryDirectory() as folder:
        release = unpacked_release(Path(folder, "release"))
        figures(data, NETWORKS[1], release, Path(folder))  # so that nothing is left to compile
        for name in NETWORKS:
            rows.append(found := np.array(figures(data, name, release, Path(folder))))
            add(Path(name).name, found, found[0, 0] / found[1, 0])
    add("**Mean**", np.nanmean(rows, axis=0), np.mean([row[0, 0] / row[1, 0] for row in rows]))
    return [table]
