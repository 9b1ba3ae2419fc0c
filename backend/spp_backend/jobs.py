"""What can be done with a job: queued → running → done, failed or cancelled, and back by resume."""

import itertools
import threading
from collections import OrderedDict
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from spp_backend.datasets import Datasets
from spp_backend.errors import Damaged, Refusal
from spp_backend.kernels import Kernels
from spp_backend.records import Dataset, Extension, Job, JobRequest
from spp_backend.runner import Runner
from spp_backend.storage.groups import shelved
from spp_backend.storage.runs import read_names, read_network, read_run, write_inputs, write_network
from spp_backend.storage.store import RecordTable
from spp_core.errors import InputError
from spp_core.reading import ReadOptions, with_labels
from spp_core.results.fit import Fit
from spp_core.running.extending import extended
from spp_core.running.kernels import Recipe
from spp_core.running.run import Run
from spp_core.running.updating.update import reading_like, update_of
from spp_core.settings import Settings

MOST_ACTIVE_JOBS = 200
MOST_CACHED_FITS, MOST_CACHED_BYTES = 16, 1_000_000_000


class Jobs:
    def __init__(
        self, table: RecordTable[Job], datasets: Datasets, runner: Runner, kernels: Kernels
    ) -> None:
        self.table = table
        self._datasets, self._runner, self._kernels = datasets, runner, kernels
        self._cache: OrderedDict[str, tuple[Job, Fit]] = OrderedDict()
        self._loading = threading.Lock()

    def plan(self, request: JobRequest) -> tuple[Run, ReadOptions]:
        """All that can be refused is refused here, before anything is stored."""
        dataset = self._datasets.table.get(request.dataset_id)
        overrides = {name: v for name, v in request.given(ReadOptions).items() if v is not None}
        options = dataset.options.model_copy(update=overrides)
        if request.start_from is not None:
            old = self._ended(request.start_from)
            options = reading_like(old, options)
            network = self._datasets.network(dataset, options, request.unknown)
            return update_of(old, network, options, request.given(Settings)), options
        settings = Settings.checked(**request.given(Settings) | {"values": options.values})
        return Run.of(self._datasets.network(dataset, options, request.unknown), settings), options

    def create(self, request: JobRequest) -> Job:
        self.check_room(1)
        run, options = self.plan(request)
        with self.table.creating() as id:
            write_inputs(self.table.folder(id), run)
            job = self._runner.call(lambda: self._enqueue(id, request, run, options))
        self._kernels.prepare(run.recipe)
        return job

    def check_room(self, count: int) -> None:
        active = sum(job.active for job in self.table.all())
        if active + count > MOST_ACTIVE_JOBS:
            raise Refusal(
                429,
                f"The queue holds at most {MOST_ACTIVE_JOBS} jobs, and has {active}. "
                "Wait for some to end, or cancel them.",
                {"Retry-After": "30"},
            )

    def rename(self, id: str, name: str) -> Job:
        return self._runner.call(lambda: self._runner.note(id, name=name))

    def cancel(self, id: str) -> Job:
        """A job that has already ended stays as it is."""

        def cancel() -> Job:
            job = self.table.get(id)
            return self._runner.end(id, "cancelled") if job.active else job

        return self._runner.call(cancel)

    def resume(self, id: str, extension: Extension | None = None) -> Job:
        return self._runner.call(lambda: self._resume(self.table.get(id), extension or Extension()))

    def delete(self, id: str) -> None:
        def delete() -> None:
            self._runner.drop(id)
            self.table.delete(id)

        self._runner.call(delete)
        with self._loading:
            self._cache.pop(id, None)

    def delete_dataset(self, id: str, force: bool) -> None:
        def delete() -> None:
            name, jobs = self._datasets.table.get(id).name, self.of_dataset(id)
            if jobs and not force:
                raise Refusal(
                    409,
                    f"The dataset {name!r} is used by {len(jobs)} job{'s' * (len(jobs) > 1)}. "
                    "Delete the jobs first, or add force=true to delete them with it.",
                )
            for job in jobs:
                self._runner.drop(job.id)
                self.table.delete(job.id)
            self._datasets.delete(id)

        with self._datasets.changing:
            self._runner.call(delete)

    def of_dataset(self, id: str) -> list[Job]:
        return [job for job in self.table.all() if job.dataset_id == id]

    def free_name(self, dataset: Dataset) -> str:
        """The dataset's name, numbered from its second job on."""
        taken = {job.name for job in self.of_dataset(dataset.id)}
        numbered = (f"{dataset.name} ({number})" for number in itertools.count(2))
        return next(name for name in itertools.chain([dataset.name], numbered) if name not in taken)

    def follow_dataset(self, id: str, labels: Path | None = None) -> None:
        """A dataset's new name or labels reach the jobs that it already has."""
        name = self._datasets.table.get(id).name
        for job in self.of_dataset(id):
            if labels or job.dataset_name != name:
                self._update(job, name, labels)

    def current(self, id: str, version: str | None = None) -> Fit:
        """The result so far, which may not have a state yet. It needs no kernels."""
        job = self.table.get(id)
        if live := self._runner.live.get(id):
            return live.at(version)
        with self._loading:
            job = self.table.get(id)
            cached = self._cache.pop(id, None)
            self._cache[id] = cached if cached and cached[0] is job else (job, self._load(job))
            while len(self._cache) > 1 and self._cache_is_full():
                self._cache.popitem(last=False)
            return self._cache[id][1]

    def fit(self, id: str, version: str | None = None) -> Fit:
        """The result so far, ready for any view."""
        fit = self.current(id, version)
        if not any(chain.state for chain in fit.chains):
            job = self.table.get(id)
            why = job.error or f"It is {job.status}, and has not finished a sweep."
            raise Refusal(409, f"The job has no result yet. {why}")
        self._kernels.require(Recipe.of(fit.data.kind, fit.settings))
        return fit

    def _ended(self, id: str) -> Fit:
        """A job's fit with the names that it has now, to go on from."""
        job = self.table.get(id)
        if job.active:
            raise Refusal(409, f"start_from: the job is still {job.status}. Wait, or cancel it.")
        fit = self.fit(id)
        fit.title, fit.given_names = job.name, read_names(self.table.folder(id), fit)
        return fit

    def _enqueue(self, id: str, request: JobRequest, run: Run, options: ReadOptions) -> Job:
        self.check_room(1)
        dataset = self._datasets.table.get(request.dataset_id)
        job = Job.of(
            run,
            dataset,
            id=id,
            name=request.name or self.free_name(dataset),
            warnings=run.warnings,
            given={name: v for name, v in request.given(Settings).items() if v is not None},
            options=options,
            workers=request.workers,
            start_from=request.start_from,
        )
        self.table.put(id, job)
        return self._runner.enqueue(id)

    def _resume(self, job: Job, extension: Extension) -> Job:
        asked = extension.sweeps or extension.seconds
        if job.active and not asked:
            return job
        if job.active:
            raise Refusal(409, f"The job is still {job.status}. Cancel it, or wait for its end.")
        self.check_room(1)
        run, _ = read_run(self.table.folder(job.id), job.settings)
        if asked or job.status == "done":
            run.settings = extended(run, extension.sweeps, extension.seconds)
        changes = {"settings": run.settings, "sweeps": run.settings.sweeps}
        return self._runner.enqueue(job.id, progress=run.progress, **changes)

    def _update(self, job: Job, dataset_name: str, labels: Path | None) -> None:
        folder, network = self.table.folder(job.id), None
        with suppress(InputError, Damaged):
            network = with_labels(read_network(folder), labels) if labels else None

        def update() -> None:
            if not self.table.find(job.id):
                return
            if network:
                write_network(folder, network)
            if network and (run := self._runner.runs.get(job.id)):
                run.network = replace(run.network, rows=network.rows, columns=network.columns)
            self._runner.note(job.id, dataset_name=dataset_name)

        self._runner.call(update)

    def _load(self, job: Job) -> Fit:
        try:
            run, faults = read_run(self.table.folder(job.id), job.settings)
            if job.status == "done" and not (faults or run.finished):
                faults = ["The stored file of a chain is missing."]
            if faults and not job.active:
                raise Damaged(f"{faults[0]} Resume the job to compute it again.")
        except Damaged as damage:
            self.table.get(job.id)  # it may have just been deleted
            cause = str(damage)
            if not job.active and job.error != cause:
                self._runner.call(lambda: self._runner.fail(job.id, cause))
            raise
        return shelved(run.fit(running=job.active), self.table.folder(job.id))

    def _cache_is_full(self) -> bool:
        size = sum(job.memory for job, _ in self._cache.values())
        return size > MOST_CACHED_BYTES or len(self._cache) > MOST_CACHED_FITS
