"""Hand the slices of several runs to one executor, in turns."""

import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import suppress
from dataclasses import dataclass, field, replace
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

from spp_core.errors import InputError
from spp_core.models.chain import Chain
from spp_core.running.failure import MOST_ATTEMPTS
from spp_core.running.kernels import Recipe, compile_half, load_kernels, will_be_cached
from spp_core.running.run import Run
from spp_core.running.slices import Lacked, work
from spp_core.running.workers import LocalWorkers

HEAD_START = 5.0
"""Seconds that a new run may take before the others' turns come round."""
LONG_SLICE = 3.0


class Step(NamedTuple):
    """A run has a new version of one chain, or has failed, or has just ended."""

    run: Run
    outcome: Chain | BaseException | None
    last: bool


@dataclass(eq=False)
class _Turns:
    run: Run
    served: float
    """Worker time so far. The run with the least goes next."""
    owed_data: int
    """How many of the next slices carry the data."""
    failures: dict[int, int] = field(default_factory=dict)
    slow: bool = False


@dataclass(eq=False)
class _Task:
    recipe: Recipe
    turns: _Turns | None = None
    """None if it only loads kernels."""
    chain: int = -1
    seconds: float = 0.0
    """Its share of the run's clock."""
    began: float = 0.0
    partial: bool = False
    """Whether it compiles only some of the kernels."""


class Scheduler:
    """Not thread-safe, but for `wake`: one thread adds runs and calls `step` in a loop."""

    def __init__(self, executor: Executor, workers: Callable[[], int]) -> None:
        self._compiled: set[Recipe] = set()
        self._executor, self._workers = executor, workers
        self._runs: dict[Run, _Turns] = {}
        self._tasks: dict[Future[Any], _Task] = {}
        self._warm_ups: list[Recipe] = []
        self._ended: SimpleQueue[Future[Any] | None] = SimpleQueue()
        self._ticked = time.monotonic()
        self._local, self._halved = isinstance(executor, LocalWorkers), False

    @property
    def runs(self) -> list[Run]:
        return list(self._runs)

    @property
    def compiling(self) -> set[str]:
        """The families of kernels that a worker is compiling, or loading for the first time."""
        return {t.recipe.family for t in self._tasks.values() if t.recipe not in self._compiled}

    @property
    def sampling(self) -> set[Run]:
        """The runs that have a slice out, with a worker and kernels to run it."""
        ready = (task for task in self._tasks.values() if task.recipe in self._compiled)
        return {task.turns.run for task in ready if task.turns and self._workers()}

    def add(self, run: Run) -> None:
        served = min((turns.served for turns in self._runs.values()), default=0.0)
        self._runs[run] = _Turns(run, served - HEAD_START, run.lanes(self._workers()))

    def remove(self, run: Run) -> None:
        """Slices that are still out will be dropped."""
        self._runs.pop(run, None)

    def warm_up(self, recipe: Recipe) -> None:
        """Have the workers load kernels while they have nothing else to do."""
        self._warm_ups += [recipe] * self._workers()
        self._dispatch()

    def will_compile(self, recipe: Recipe) -> bool:
        """Whether a worker is compiling these kernels, or soon must for a run."""
        needed = any(run.recipe == recipe for run in self._runs)
        return self._must_wait(recipe) or (needed and recipe not in self._compiled)

    def wake(self) -> None:
        self._ended.put(None)

    def step(self, timeout: float) -> Step | None:
        """Wait for a slice to end, and give its worker the next before anything else is done."""
        self._dispatch()
        future = None
        with suppress(Empty):
            future = self._ended.get(timeout=timeout)
        self._tick()
        step = self._collect(future) if future else None
        self._dispatch()
        if step and not isinstance(step.outcome, BaseException):
            step.run.measure(now=step.last)
        return step

    def _tick(self) -> None:
        """Share the time since the last tick among the slices that are out."""
        now, workers = time.monotonic(), max(self._workers(), 1)
        elapsed, self._ticked = now - self._ticked, now
        for future, task in self._tasks.items():
            if task.turns is None:
                continue
            task.turns.served += elapsed
            task.seconds += elapsed / min(len(self._tasks), task.turns.run.lanes(workers))
            unwanted = not self._is_wanted(task) and task.recipe in self._compiled
            if unwanted and now - task.began > LONG_SLICE:
                self._interrupt(future)

    def _interrupt(self, future: Future[Any]) -> None:
        if isinstance(self._executor, LocalWorkers) and not future.done():
            self._executor.interrupt(future)

    def _is_wanted(self, task: _Task) -> bool:
        return task.turns is not None and self._runs.get(task.turns.run) is task.turns

    def _collect(self, future: Future[Any]) -> Step | None:
        task = self._tasks.pop(future)
        error = BrokenExecutor() if future.cancelled() else future.exception()
        if error is None and not task.partial:
            self._compiled.add(task.recipe)
        if task.turns is None or not self._is_wanted(task):
            return None
        turns, run = task.turns, task.turns.run
        chain = None if error else self._absorb(turns, task, future.result())
        if error:
            turns.failures[task.chain] = turns.failures.get(task.chain, 0) + 1
            if turns.failures[task.chain] >= MOST_ATTEMPTS or isinstance(error, InputError):
                self.remove(run)
                return Step(run, error, last=True)
        if run.finished and not self._out(turns):
            self.remove(run)
            return Step(run, chain, last=True)
        return Step(run, chain, last=False) if chain else None

    def _absorb(self, turns: _Turns, task: _Task, answer: Chain | Lacked) -> Chain | None:
        elapsed = time.monotonic() - task.began
        if isinstance(answer, Lacked):
            turns.served -= elapsed
            turns.owed_data += answer is Lacked.DATA
            return None
        turns.failures.pop(task.chain, None)
        turns.slow = elapsed > LONG_SLICE
        return turns.run.absorb(answer, task.seconds)

    def _dispatch(self) -> None:
        self._tick()
        workers = self._workers()
        if workers - len(self._tasks) >= 2 and self._local and not self._halved:
            self._send_halves()
        while len(self._tasks) < workers and (self._send_next(workers) or self._send_warm_up()):
            pass
        # One sweep of a huge run can take minutes. Quick runs then get a worker of their own.
        slow = [t for t in self._tasks.values() if self._ticked - t.began > LONG_SLICE]
        if len(slow) == len(self._tasks) == workers:
            self._send_next(workers, quick_only=True)

    def _send_next(self, workers: int, quick_only: bool = False) -> bool:
        for turns in sorted(self._runs.values(), key=lambda turns: turns.served):
            run, out = turns.run, self._out(turns)
            if self._must_wait(run.recipe) or (quick_only and (turns.slow or out)):
                continue
            busy, pending = [task.chain for task in out], sum(task.seconds for task in out)
            if piece := run.next_slice(busy, workers, pending):
                if turns.owed_data:
                    turns.owed_data -= 1
                    piece = replace(piece, data=run.data)
                self._send(_Task(run.recipe, turns, piece.chain.index), work, piece)
                return True
        return False

    def _send_warm_up(self) -> bool:
        for recipe in self._warm_ups:
            if not self._must_wait(recipe):
                self._warm_ups.remove(recipe)
                self._send(_Task(recipe), load_kernels, recipe)
                return True
        return False

    def _send_halves(self) -> None:
        """Two workers compile the fast sampler side by side."""
        for recipe in [*(run.recipe for run in self._runs), *self._warm_ups]:
            if recipe.family == "fast" and not self._must_wait(recipe) and will_be_cached(recipe):
                self._halved = True
                for patches in (True, False):
                    self._send(_Task(recipe, partial=True), compile_half, recipe, patches)
                return

    def _must_wait(self, recipe: Recipe) -> bool:
        """One worker compiles; the others then find the kernels in the cache."""
        if recipe in self._compiled or recipe.family not in self.compiling:
            return False
        return not self._local or will_be_cached(recipe)

    def _send(self, task: _Task, function: Callable[..., Any], *arguments: Any) -> None:
        try:
            future = self._executor.submit(function, *arguments)
        except Exception as error:
            future = Future()
            future.set_exception(error)
        task.began, self._tasks[future] = self._ticked, task
        future.add_done_callback(self._ended.put)

    def _out(self, turns: _Turns) -> list[_Task]:
        return [task for task in self._tasks.values() if task.turns is turns]
