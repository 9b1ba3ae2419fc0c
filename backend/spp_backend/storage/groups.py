"""A job's groups, kept in its folder from when they are first shown until the job goes on."""

import logging
from pathlib import Path

from spp_core.errors import InputError
from spp_core.results.fit import Fit
from spp_core.results.outcome import Outcome
from spp_core.results.shelf import KeptGroups, Shelf, groups_from_arrays, groups_to_arrays
from spp_core.storage.files import read_arrays, write_arrays
from spp_core.storage.parts import json_to_array, nested

log = logging.getLogger("spp")


class JobShelf(Shelf):
    def __init__(self, folder: Path, fit: Outcome) -> None:
        super().__init__()
        self._path, self._data = folder / "groups.npz", fit.data
        self._sweeps = [chain.sweep for chain in (*fit.chains, *fit.final_chains)]

    def take(self) -> KeptGroups | None:
        try:
            stored = read_arrays(self._path, "list of groups")
            if stored.facts("sweeps", list[int]) == self._sweeps:
                return groups_from_arrays(stored.part("groups"), self._data)
        except FileNotFoundError:
            pass
        except (InputError, OSError) as error:
            log.error("Job %s finds its groups anew: %s", self._path.parent.name, error)
        return None

    def put(self, kept: KeptGroups) -> None:
        arrays = nested("groups", groups_to_arrays(kept)) | {"sweeps": json_to_array(self._sweeps)}
        try:
            write_arrays(self._path, "list of groups", arrays)
        except OSError as error:
            log.error("Job %s cannot keep its groups: %s", self._path.parent.name, error)


def shelved(fit: Fit, folder: Path) -> Fit:
    """A running fit's groups are about to change, and are not kept."""
    if not fit.running:
        fit._shelf = JobShelf(folder, fit)
    return fit
