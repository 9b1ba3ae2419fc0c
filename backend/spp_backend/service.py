"""All that a server holds: its data folder, its workers and its jobs."""

from concurrent.futures import Executor
from pathlib import Path
from typing import Self

from spp_backend.comparisons import Comparisons
from spp_backend.datasets import Datasets
from spp_backend.jobs import Jobs
from spp_backend.kernels import Kernels
from spp_backend.records import Job
from spp_backend.runner import Runner
from spp_backend.storage.store import Store
from spp_core.running.workers import LocalWorkers, available_cores, usable_workers

# The workers yield to the server, so that pages stay quick while every core is fitting.
_NICENESS = 5


class Service:
    """Use it in a `with`. Without an `executor`, it starts `workers` local processes."""

    def __init__(
        self, folder: Path, workers: int | None = None, executor: Executor | None = None
    ) -> None:
        self.store = Store(folder)
        self._executor = executor or LocalWorkers(workers or available_cores(), _NICENESS)
        self._workers = workers
        table = self.store.table("job", Job)
        self.runner = Runner(table, self._executor, lambda: self.workers)
        self.kernels = Kernels(self.runner, shared_cache=executor is None)
        self.datasets = Datasets(self.store)
        self.jobs = Jobs(table, self.datasets, self.runner, self.kernels)
        self.comparisons = Comparisons(self.store, self.jobs, lambda: self.workers)

    @property
    def workers(self) -> int:
        return usable_workers(self._executor, self._workers)

    def __enter__(self) -> Self:
        self.datasets.drop_refused()
        self.runner.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.runner.stop()
        self._executor.shutdown(wait=False, cancel_futures=True)
        self.store.close()
