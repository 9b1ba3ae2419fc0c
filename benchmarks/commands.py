"""Run `spp fit` in a process of its own, and measure it."""

import json
import os
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil


class Measured(NamedTuple):
    seconds: float
    gigabytes: float
    """Of the largest process."""
    summary: dict[str, Any]


def whole_command(
    file: Path, kind: str, out: Path, *more: str, environment: dict[str, str] | None = None
) -> Measured:
    flags = [str(file), "--kind", kind, "--seed", "1", "--out", str(out), "--quiet", *more]
    variables = os.environ | (environment or {})
    variables.pop("PYTHONDONTWRITEBYTECODE", None)  # pip leaves bytecode
    began, peak = time.monotonic(), 0
    # With -P the current folder cannot stand in for the code that the environment names.
    words = [sys.executable, "-P", "-m", "spp_backend", "fit", *flags]
    command = psutil.Popen(words, stdout=sys.stderr, env=variables)
    while command.poll() is None:
        with suppress(psutil.NoSuchProcess, psutil.TimeoutExpired):
            family = [command, *command.children(recursive=True)]
            peak = max(peak, *(process.memory_info().rss for process in family))
            command.wait(0.25)
    seconds = time.monotonic() - began
    return Measured(seconds, peak / 1e9, json.loads((out / "summary.json").read_text()))
