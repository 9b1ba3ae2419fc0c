"""Time and memory to read a large network in each text format, and one at the limits."""

import resource
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import spp_core as spp
from benchmarks.tables import Table
from spp_core.reading.limits import MOST_LINKS, MOST_NODES

# What stands before the links, one link, and what stands after them.
FORMS = {
    "csv": ("source,target\n", "n{0},n{1}\n", ""),
    "mtx": ("%%MatrixMarket matrix coordinate pattern general\n{0} {0} {1}\n", "{0} {1}\n", ""),
    "net": ("*Vertices {0}\n*Arcs\n", "{0} {1}\n", ""),
    "gml": ("graph [ directed 1\n", "edge [ source {0} target {1} ]\n", "]"),
    "graphml": (
        '<graphml><graph edgedefault="directed">\n',
        '<edge source="n{0}" target="n{1}"/>\n',
        "</graph></graphml>",
    ),
}
CASES = [*((form, 100_000, 1_000_000) for form in FORMS), ("csv", MOST_NODES, MOST_LINKS)]


def write(path: Path, form: str, n_nodes: int, n_links: int) -> None:
    before, link, after = FORMS[form]
    ends = np.random.default_rng(0).integers(1, n_nodes + 1, (2, n_links))
    with path.open("w") as file:
        file.write(before.format(n_nodes, n_links))
        for sources, targets in np.array_split(ends, 20, axis=1):
            file.writelines(map(link.format, sources.tolist(), targets.tolist()))
        file.write(after)


def cost(path: Path) -> tuple[float, float]:
    """CPU seconds, and the peak megabytes of this process and a parser's, on Linux."""
    read, before = spp.read, time.process_time()
    read(path)
    child = resource.getrusage(resource.RUSAGE_CHILDREN)
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    peak = max(int(status["VmHWM"].split()[0]), child.ru_maxrss)
    return time.process_time() - before + child.ru_utime + child.ru_stime, peak / 1024


def measure(data: Path) -> list[Table]:
    table = Table("Format", "Nodes", "Links", "File, MB", "CPU s", "Peak MB")
    fresh = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
    with TemporaryDirectory() as folder, fresh:
        for form, n_nodes, n_links in CASES:
            write(path := Path(folder) / f"links.{form}", form, n_nodes, n_links)
            seconds, peak = fresh.submit(cost, path).result()
            sizes = (f"{size:,.0f}" for size in (n_nodes, n_links, path.stat().st_size / 1e6))
            table.add(form, *sizes, f"{seconds:.1f}", f"{peak:,.0f}")
    return [table]
