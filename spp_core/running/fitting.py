"""Fit a network from Python."""

import time
import warnings
from collections.abc import Iterable
from concurrent.futures import Executor
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from spp_core.errors import InputError
from spp_core.network import Kind
from spp_core.reading import as_network, top_nodes, with_unknown
from spp_core.results.fit import Fit
from spp_core.running.failure import RunError, explain
from spp_core.running.progress import ProgressBar
from spp_core.running.run import Run
from spp_core.running.scheduler import Scheduler
from spp_core.running.workers import LocalWorkers, available_cores, usable_workers
from spp_core.settings import Settings

LONGEST_WITHOUT_WORKERS = 60


def fit(
    network: Any,
    *,
    kind: Kind | None = None,
    top: int | None = None,
    unknown: str | Path | Iterable[tuple[Any, Any]] | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
    **settings: Any,
) -> Fit:
    """Fit a networkx graph, a SciPy or NumPy matrix, the result of `read`, or a file.

    `settings` are the flags of `spp fit`: model, seed, chains, sweeps, seconds, holdout and so on.
    `top` keeps the nodes with the most links. `unknown` lists pairs of names to mask and score.
    The chains run in `workers` processes, one a core by default, or on any `executor`; the result
    is the same. After Ctrl-C, the result so far is returned with a warning.
    """
    chosen = Settings.checked(**settings)
    network = as_network(network, kind=kind, values=chosen.values)
    if unknown is not None:
        network = with_unknown(network, unknown)
    if top is not None:
        network = top_nodes(network, top)
    run = Run.of(network, chosen)
    cautions = run.warnings
    for caution in cautions:
        warnings.warn(caution, stacklevel=2)
    try:
        complete([run], workers, executor, progress)
    except KeyboardInterrupt:
        if not run.started:
            raise
        warnings.warn(f"Interrupted at sweep {run.sweep}: this is the fit so far.", stacklevel=2)
    for caution in run.warnings[len(cautions) :]:
        warnings.warn(caution, stacklevel=2)
    return run.fit()


def complete(
    runs: list[Run],
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> None:
    """Run them all to their end. Whatever is raised, each run keeps the slices that it has."""
    if workers is not None and (not isinstance(workers, int) or workers < 1):
        raise InputError(f"workers must be a whole number of at least 1, not {workers!r}.")
    with ExitStack() as stack:
        stack.enter_context(threadpool_limits(1))  # for an executor whose workers are threads
        if executor is None:
            workers = min(workers or available_cores(), sum(len(run.chains) for run in runs))
            executor = stack.enter_context(LocalWorkers(workers))
        elif hasattr(executor, "get_executor"):  # a Dask client
            workers = workers or sum(executor.nthreads().values())  # type: ignore[attr-defined]
            executor = executor.get_executor(pure=False)
        count = partial(usable_workers, executor, workers)
        scheduler, staffed = Scheduler(executor, count), time.monotonic()
        bar = stack.enter_context(ProgressBar(runs, progress))
        for run in runs:
            if not run.finished:
                scheduler.add(run)
        while scheduler.runs:
            step = scheduler.step(timeout=0.25)
            if step and isinstance(step.outcome, BaseException):
                failure = InputError if isinstance(step.outcome, InputError) else RunError
                raise failure(explain(step.outcome)) from step.outcome
            if count():
                staffed = time.monotonic()
            elif time.monotonic() - staffed > LONGEST_WITHOUT_WORKERS:
                raise RunError(f"The cluster has had no workers for {LONGEST_WITHOUT_WORKERS} s.")
            bar.update(bool(scheduler.compiling))
