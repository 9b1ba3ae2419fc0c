"""The thread that runs jobs and stores each slice. It alone changes a job once that exists."""

import logging
import sqlite3
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future
from queue import SimpleQueue
from typing import Any, TypeVar

from spp_backend.errors import DISK_FULL, Damaged, is_disk_full
from spp_backend.live import LiveFit
from spp_backend.records import Job
from spp_backend.storage.runs import read_run, remove_drafts, write_chain
from spp_backend.storage.store import RecordTable
from spp_core.running.failure import explain
from spp_core.running.memory import memory_allowed
from spp_core.running.run import Run
from spp_core.running.scheduler import Scheduler, Step
from spp_core.running.workers import LocalWorkers

Result = TypeVar("Result")
log = logging.getLogger("spp")


class Runner:
    def __init__(
        self, jobs: RecordTable[Job], executor: Executor, workers: Callable[[], int]
    ) -> None:
        self.scheduler = Scheduler(executor, workers)
        self.runs: dict[str, Run] = {}
        self.live: dict[str, LiveFit] = {}
        """What each of `runs` has stored so far."""
        self.compiling: set[str] = set()
        self._jobs, self._workers = jobs, workers
        self._local = isinstance(executor, LocalWorkers)
        self._waiting: list[str] = []
        self._requests: SimpleQueue[tuple[Callable[[], Any], Future[Any]]] = SimpleQueue()
        self._stopping = False
        self._thread = threading.Thread(target=self._loop, name="runner", daemon=True)

    def start(self) -> None:
        """Go on with whatever the last server left unfinished."""
        for job in reversed(self._jobs.all()):
            remove_drafts(self._jobs.folder(job.id))
            if job.active:
                self.enqueue(job.id)
        self._thread.start()

    def stop(self) -> None:
        self._stopping = True
        self.scheduler.wake()
        self._thread.join()
        for id in self.runs:
            self.note(id, status="queued")

    @property
    def alive(self) -> bool:
        return self._thread.is_alive()

    def call(self, action: Callable[[], Result]) -> Result:
        """Do something on the runner's thread, between two slices. The methods below need it."""
        answer: Future[Result] = Future()
        self._requests.put((action, answer))
        self.scheduler.wake()
        return answer.result()

    def enqueue(self, id: str, **changes: Any) -> Job:
        self._waiting.append(id)
        return self.note(id, status="queued", error=None, **changes)

    def drop(self, id: str) -> None:
        if id in self._waiting:
            self._waiting.remove(id)
        if run := self.runs.pop(id, None):
            self.scheduler.remove(run)
        self.live.pop(id, None)

    def end(self, id: str, status: str) -> Job:
        """The last figures are those of the state that is shown from now on."""
        run, facts = self.runs.get(id), {}
        if run and run.started:
            run.measure(now=True)
            fit = run.fit()
            self.live[id] = LiveFit(fit)
            facts = self._facts(id, run) | {"n_patches": fit.n_patches}
        job = self.note(id, **facts | {"status": status, "seconds_left": None})
        self.drop(id)
        log.info("Job %s is %s after %.1f s.", id, status, job.seconds)
        return job

    def fail(self, id: str, cause: str, error: BaseException | None = None) -> None:
        log.error("Job %s failed. %s", id, cause, exc_info=error)
        self.drop(id)
        self.note(id, status="failed", error=cause, seconds_left=None)

    def note(self, id: str, **changes: Any) -> Job:
        job = self._jobs.get(id)
        job = job.model_copy(update={**changes, "version": job.version + 1})
        try:
            return self._jobs.put(id, job)
        except sqlite3.Error as error:
            log.error("The record of job %s could not be stored: %s", id, error)
            return self._jobs.remember(id, job)

    def _loop(self) -> None:
        while not self._stopping:
            try:
                self._serve_requests()
                self._admit()
                step = self.scheduler.step(timeout=0.5)
                self.compiling = self.scheduler.compiling
                if step:
                    id = next(id for id, run in self.runs.items() if run is step.run)
                    self._guarded(id, self._store, step)
                self._mark_running()
            except Exception:
                log.exception("The runner met an error, and goes on.")
                threading.Event().wait(1)

    def _serve_requests(self) -> None:
        while not self._requests.empty():
            action, answer = self._requests.get()
            try:
                answer.set_result(action())
            except Exception as error:
                answer.set_exception(error)

    def _admit(self) -> None:
        """Load the jobs that fit in memory beside the others."""
        for id in list(self._waiting):
            used = sum(self._jobs.get(other).memory for other in self.runs)
            if not used or used + self._jobs.get(id).memory <= memory_allowed():
                self._waiting.remove(id)
                self._guarded(id, self._load)

    def _load(self, id: str) -> None:
        job = self._jobs.get(id)
        run, faults = read_run(self._jobs.folder(id), job.settings)
        run.most_workers = job.workers
        run.stop_if_settled()  # in case the last server ended just before it could say so
        if self._local:
            run.stay_local(self._workers())
        self.runs[id], self.live[id] = run, LiveFit(run.fit(running=True))
        if faults:
            said = [f"{fault} That chain was run again from its start." for fault in faults]
            self.note(id, repairs=said, warnings=[*job.warnings, *said])
        if run.finished:
            self.end(id, "done")
        else:
            self.scheduler.add(run)

    def _mark_running(self) -> None:
        sampling = self.scheduler.sampling
        for id, run in self.runs.items():
            status = self._jobs.get(id).status
            if status == "queued" and run in sampling:
                self.note(id, status="running")
            elif status == "running" and not self._workers():
                self.note(id, status="queued")

    def _store(self, id: str, step: Step) -> None:
        if isinstance(step.outcome, BaseException):
            self.fail(id, explain(step.outcome), step.outcome)
            return
        if step.outcome:
            write_chain(self._jobs.folder(id), step.run, step.outcome)
        if step.last:
            self.end(id, "done")
        else:
            self.live[id].latest = step.run.fit(running=True)
            self.note(id, status="running", **self._facts(id, step.run))

    def _facts(self, id: str, run: Run) -> dict[str, Any]:
        names = ("sweep", "progress", "seconds", "seconds_left", "auc", "settings")
        return {name: getattr(run, name) for name in names} | {
            "sweeps": run.settings.sweeps,
            "n_patches": next(chain.state.n_patches for chain in run.chains if chain.state),
            "warnings": run.warnings + self._jobs.get(id).repairs,
        }

    def _guarded(self, id: str, action: Callable[..., None], *arguments: Any) -> None:
        """Whatever goes wrong fails this job alone."""
        try:
            action(id, *arguments)
        except Damaged as error:
            self.fail(id, str(error))
        except Exception as error:
            if is_disk_full(error):
                self.fail(id, f"{DISK_FULL} Resume then goes on from the last stored slice.")
            else:
                self.fail(id, f"{type(error).__name__}: {error}", error)
