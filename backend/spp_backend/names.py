"""The names that users give to a job's communities, kept in the job's folder."""

import threading
from pathlib import Path
from typing import Annotated

from fastapi import Depends

from spp_backend.dependencies import CurrentFit, CurrentJob, CurrentService
from spp_backend.storage.runs import read_names, write_names
from spp_core.results.fit import Fit
from spp_core.results.patches.catalogue import Catalogue

_lock = threading.Lock()


def _named_fit(fit: CurrentFit, job: CurrentJob, service: CurrentService) -> Fit:
    with _lock:
        fit.title = job.name
        fit.given_names = read_names(service.jobs.table.folder(job.id), fit)
    return fit


NamedFit = Annotated[Fit, Depends(_named_fit)]


def rename(fit: Fit, folder: Path, rank: int, name: str) -> None:
    Catalogue(fit)  # the slow part, while no lock is held
    with _lock:
        fit.given_names = read_names(folder, fit)
        fit.rename(rank, name)
        write_names(folder, fit.given_names)
