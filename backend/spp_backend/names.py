"""The names that users give to a job's communities, kept in the job's folder."""

import threading
from pathlib import Path
from typing import Annotated

from fastapi import Depends

from spp_backend.dependencies import CurrentFit, CurrentJob, CurrentService
from spp_backend.storage.runs import read_names, write_names
from spp_core.results.fit import Fit
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.grouping.renaming import renamed

_lock = threading.Lock()


def _named_fit(fit: CurrentFit, job: CurrentJob, service: CurrentService) -> Fit:
    with _lock:
        fit.title = job.name
        fit.given_names = read_names(service.jobs.table.folder(job.id), fit)
    return fit


NamedFit = Annotated[Fit, Depends(_named_fit)]


def rename(grouping: Grouping, folder: Path, entry: int, name: str) -> None:
    with _lock:
        fit = grouping.fit
        fit.given_names = read_names(folder, fit)
        fit.given_names = renamed(grouping, entry, name)
        write_names(folder, fit.given_names)
