"""Time and memory to read networks of two sizes, ten times apart, in each text format."""

import argparse
import csv
import gzip
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.networks import print_header, print_row
from spp_core.reading import read

# What stands before the links, one link, and what stands after them.
FORMS = {
    "csv": ("source,target\n", "n{0},n{1}\n", ""),
    "weighted.csv.gz": ("source,target,weight\n", "n{0},n{1},{2:.4f}\n", ""),
    "mtx": ("%%MatrixMarket matrix coordinate pattern general\n{0} {0} {1}\n", "{0} {1}\n", ""),
    "net": ("*Vertices {0}\n*Arcs\n", "{0} {1}\n", ""),
    "gml": ("graph [ directed 1\n", "edge [ source {0} target {1} ]\n", "]"),
    "graphml": (
        '<graphml><graph edgedefault="directed">\n',
        '<edge source="n{0}" target="n{1}"/>\n',
        "</graph></graphml>",
    ),
}


def write(path: Path, form: str, n_links: int) -> None:
    rng, n_nodes = np.random.default_rng(0), n_links // 10
    before, link, after = FORMS[form]
    sources, targets = rng.integers(1, n_nodes + 1, (2, n_links)).tolist()
    with (gzip.open if form.endswith(".gz") else open)(path, "wt") as file:
        file.write(before.format(n_nodes, n_links))
        file.writelines(map(link.format, sources, targets, (1 + rng.random(n_links)).tolist()))
        file.write(after)


def measure(path: Path) -> tuple[float, float]:
    """CPU seconds, and the peak megabytes of this process and a parser's, on Linux."""
    before = time.process_time()
    read(path)
    child = resource.getrusage(resource.RUSAGE_CHILDREN)
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    peak = max(int(status["VmHWM"].split()[0]), child.ru_maxrss)
    return time.process_time() - before + child.ru_utime + child.ru_stime, peak / 1024


def seconds_to_split(path: Path) -> float:
    before = time.process_time()
    with path.open(newline="") as file:
        list(csv.reader(file))
    return time.process_time() - before


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--links", type=int, default=1_000_000)
    parser.add_argument("--forms", nargs="+", choices=FORMS, default=list(FORMS))
    given = parser.parse_args()
    fresh = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
    with TemporaryDirectory() as folder, fresh:
        plain = Path(folder) / "plain"
        write(plain, "csv", given.links)
        unit = seconds_to_split(plain)
        print_header("Form", "CPU s", "× csv.reader", "Peak MB", "Time × a tenth", "MB × a tenth")
        for form in given.forms:
            figures = []
            for n_links in (given.links // 10, given.links):
                write(path := Path(folder) / f"links.{form}", form, n_links)
                figures.append(fresh.submit(measure, path).result())
            (small_seconds, small_peak), (seconds, peak) = figures
            ratios = f"{seconds / small_seconds:.1f}", f"{peak / small_peak:.1f}"
            print_row(form, f"{seconds:.1f}", f"{seconds / unit:.1f}", f"{peak:.0f}", *ratios)


if __name__ == "__main__":
    main()
