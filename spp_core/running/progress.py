"""A progress bar on standard error, for terminals, logs and notebooks."""

import math
import sys
import time
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

from spp_core.running.run import Run

_QUIET_COMPILE, _BETWEEN_LINES = 5.0, 5.0
_COMPILING = "Compiling the sampler. This happens once, and takes under a minute."


class ProgressBar:
    """Where nothing can be redrawn, it prints a line now and then."""

    def __init__(self, runs: list[Run], shown: bool) -> None:
        self._runs, self._console = runs, Console(stderr=True, quiet=not shown)
        self._live = shown and (self._console.is_terminal or self._console.is_jupyter)
        self._bar = Progress(
            BarColumn(bar_width=24),
            TaskProgressColumn(),
            TextColumn("{task.description}", markup=False),
            console=self._console,
            disable=not self._live,
            redirect_stdout=sys.stdout.isatty(),
            refresh_per_second=4,
        )
        self._task = self._bar.add_task("starting", total=1.0)
        self._printed, self._sampled = -math.inf, time.monotonic()
        self._told_of_compiling, self._line = False, ""

    def __enter__(self) -> Self:
        if self._live:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            self._bar.stop()

    def update(self, compiling: bool) -> None:
        now = time.monotonic()
        if not compiling:
            self._sampled = now
        elif now - self._sampled > _QUIET_COMPILE and not self._told_of_compiling:
            self._told_of_compiling = True
            self._console.print(_COMPILING, soft_wrap=True)
        done = sum(run.progress for run in self._runs) / len(self._runs)
        if not done:
            return
        line = self._describe(done)
        due = done >= 1 or now - self._printed > _BETWEEN_LINES
        self._bar.update(self._task, completed=done, description=line)
        if not self._live and line != self._line and due:
            self._printed, self._line = now, line
            self._console.print(f"{done:4.0%} {line}", highlight=False)

    def _describe(self, done: float) -> str:
        run, spent = self._runs[0], sum(run.seconds for run in self._runs)
        if len(self._runs) > 1:
            parts = [f"{sum(run.finished for run in self._runs)} of {len(self._runs)} fits"]
        else:
            parts = [f"sweep {run.sweep}" + (f"/{run.settings.sweeps}" * bool(run.settings.sweeps))]
            parts += [] if run.auc is None else [f"AUC {run.auc:.4f}"]
        left = spent * (1 / done - 1) if len(self._runs) > 1 else run.seconds_left
        when = f"{spent:.1f} s" if done >= 1 else f"about {left:.0f} s left"
        return ", ".join([*parts, when])
