"""What a small fit costs in a new process, with and without its compiled kernels."""

import os
import resource
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.server import ROOT
from benchmarks.tables import Table

IMPORTS = "import numba, scipy, networkx"
FIT = "import networkx, spp_core; print(spp_core.fit(networkx.karate_club_graph(), quiet=True).auc)"
REPEATS = 7


def timed(code: str, environment: dict[str, str]) -> tuple[float, float]:
    """Seconds on the clock, and of CPU."""
    began, used = time.perf_counter(), _cpu()
    command = [sys.executable, "-c", code]
    subprocess.run(command, cwd=ROOT, env=environment, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - began, _cpu() - used


def measure(data: Path) -> list[Table]:
    with TemporaryDirectory() as folder:
        warm = os.environ | {"PYTHONPYCACHEPREFIX": f"{folder}/bytecode"}
        warm.pop("PYTHONDONTWRITEBYTECODE", None)  # pip leaves bytecode
        timed(FIT, warm)
        turns = [(timed(IMPORTS, warm), timed(FIT, warm)) for _ in range(REPEATS)]
        first = timed(FIT, warm | {"SPP_CACHE_DIR": f"{folder}/empty"})
    imports, later = np.median(turns, axis=0)
    table = Table("New process", "Seconds", "CPU seconds", "Times the imports")
    for name, (seconds, cpu) in {
        "Importing numba, SciPy and networkx": imports,
        "Fitting the karate club": later,
        "The same, on the first start": first,
    }.items():
        table.add(name, f"{seconds:.1f}", f"{cpu:.1f}", f"{seconds / imports[0]:.1f}")
    return [table]


def _cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
