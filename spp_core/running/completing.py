"""Run fits to their end, here and now: in this process, in local workers or on an executor."""

import math
import time
import warnings
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import partial

from spp_core.errors import InputError
from spp_core.models.defaults import seconds_per_sweep
from spp_core.running.failure import RunError, explain
from spp_core.running.kernels import cache_cautions, is_cached, load_kernels, will_be_cached
from spp_core.running.progress import ProgressBar
from spp_core.running.run import Run
from spp_core.running.scheduler import Scheduler
from spp_core.running.workers import LocalWorkers, available_cores, usable_workers

LONGEST_WITHOUT_WORKERS = 60
SHORT_WORK = 8.0
"""Seconds on one core. Up to here, processes take longer to start than they gain over threads."""
BRIEF_SWEEP = 0.003
"""Seconds. A shorter sweep is mostly Python, which threads cannot share."""


def complete(
    runs: list[Run],
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> None:
    """Run them all to their end. Whatever is raised, each run keeps the slices that it has."""
    if workers is not None and (not isinstance(workers, int) or workers < 1):
        raise InputError(f"workers must be a whole number of at least 1, not {workers!r}.")
    if executor is not None and hasattr(executor, "get_executor"):  # a Dask client
        workers = workers or sum(executor.nthreads().values())  # type: ignore[attr-defined]
        executor = executor.get_executor(pure=False)
    with ProgressBar(runs, progress) as bar:
        if executor is None:
            _complete_locally(runs, workers, bar)
        else:
            _drive(runs, workers, executor, bar)


def _complete_locally(runs: list[Run], workers: int | None, bar: ProgressBar) -> None:
    for caution in cache_cautions(runs[0].recipe):
        warnings.warn(caution, stacklevel=4)
    compiling = any(will_be_cached(run.recipe) for run in runs)
    least = sum(map(_least_seconds, runs))
    # A quick fit of a huge network has one chain, and would gain nothing by being copied.
    alone = [(len(run.chains), run.settings.effort) for run in runs] == [(1, "quick")]
    if not compiling and (least < SHORT_WORK or (alone and least < math.inf)):
        _complete_in_threads(runs, workers, bar, math.inf if alone else 2 * SHORT_WORK)
    if all(run.finished for run in runs):
        return
    workers = workers or available_cores()
    for run in runs:
        run.stay_local(workers)
    # Two workers compile side by side, even for one chain.
    count = min(workers, max(sum(run.lanes(workers) for run in runs), 1 + compiling))
    with LocalWorkers(count) as executor:
        _drive(runs, workers, executor, bar)


def _complete_in_threads(
    runs: list[Run], workers: int | None, bar: ProgressBar, patience: float
) -> None:
    for run in runs:
        load_kernels(run.recipe)
    brief = max(seconds_per_sweep(run.settings, run.data) for run in runs) < BRIEF_SWEEP
    threads = ThreadPoolExecutor(1 if brief else workers or available_cores())
    try:
        _drive(runs, workers, threads, bar, patience)
    finally:
        threads.shutdown(wait=False, cancel_futures=True)


def _least_seconds(run: Run) -> float:
    """Until it can first stop. Endless where it is not known, or where a budget wants all cores."""
    if run.recipe.family != "fast" or run.settings.seconds:
        return math.inf
    return run.next_stop * len(run.chains) * seconds_per_sweep(run.settings, run.data)


def _drive(
    runs: list[Run],
    workers: int | None,
    executor: Executor,
    bar: ProgressBar,
    patience: float = math.inf,
) -> None:
    """Return once they have finished, or after `patience` seconds of work if much is left to do."""
    count = partial(usable_workers, executor, workers)
    scheduler = Scheduler(executor, count)
    staffed, impatient = time.monotonic(), time.process_time() + patience
    for run in runs:
        if not run.finished:
            scheduler.add(run)
    while scheduler.runs:
        step, now = scheduler.step(timeout=0.25), time.monotonic()
        if step and isinstance(step.outcome, BaseException):
            failure = InputError if isinstance(step.outcome, InputError) else RunError
            raise failure(explain(step.outcome)) from step.outcome
        if count():
            staffed = now
        elif now - staffed > LONGEST_WITHOUT_WORKERS:
            raise RunError(f"The cluster has had no workers for {LONGEST_WITHOUT_WORKERS} s.")
        bar.update(any(scheduler.will_compile(r.recipe) and not is_cached(r.recipe) for r in runs))
        if time.process_time() > impatient and sum(r.seconds_left or 0 for r in runs) > patience:
            return
