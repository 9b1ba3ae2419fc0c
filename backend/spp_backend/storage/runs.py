"""A job's files: its network, its split, and one file a chain, replaced with each slice."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from pathlib import Path

import numpy as np

from spp_backend.errors import Damaged
from spp_core.data.network import Network
from spp_core.errors import InputError
from spp_core.models.chain import Chain
from spp_core.results.earlier import Earlier
from spp_core.results.outcome import GivenName, Outcome
from spp_core.results.saving import Names, curve_in, given_names
from spp_core.running.run import Run
from spp_core.running.updating.starts import starts_from_arrays, starts_to_arrays
from spp_core.settings import Settings
from spp_core.storage.chains import chain_from_arrays, chain_to_arrays
from spp_core.storage.checking import NON_NEGATIVE, Stored
from spp_core.storage.files import read_arrays, write_arrays
from spp_core.storage.networks import network_from_arrays, network_to_arrays
from spp_core.storage.parts import json_to_array, nested
from spp_core.storage.splits import data_from_arrays, data_to_arrays
from spp_core.storage.upgrades import JobContext

log = logging.getLogger("spp")


def write_network(folder: Path, network: Network) -> None:
    write_arrays(folder / "network.npz", "network", network_to_arrays(network))


def has_network(folder: Path) -> bool:
    return (folder / "network.npz").exists()


def read_network(folder: Path) -> Network:
    with _reading(folder / "network.npz", "network") as stored:
        return network_from_arrays(stored)


def write_inputs(folder: Path, run: Run) -> None:
    write_network(folder, run.network)
    write_arrays(folder / "split.npz", "split", data_to_arrays(run.data))
    if run.earlier:
        arrays = nested("earlier", run.earlier.to_arrays())
        arrays |= nested("starts", starts_to_arrays(run.starts))
        write_arrays(folder / "earlier.npz", "start", arrays)
    if run.given_names:
        write_names(folder, run.given_names)


def write_chain(folder: Path, run: Run, chain: Chain) -> None:
    """The run's clock goes with it, so that one rename stores a slice."""
    arrays = nested("chain", chain_to_arrays(chain))
    clock = {"seconds": np.array(run.seconds), "curve": run.curve}
    write_arrays(folder / _file_of(chain), "chain", arrays | clock)


def read_run(folder: Path, settings: Settings) -> tuple[Run, list[str]]:
    """The run, and what was wrong with chains that must start again."""
    network = read_network(folder)
    with _reading(folder / "split.npz", "split") as stored:
        data = data_from_arrays(stored, network, settings)
    chains = [Chain(index) for index in range(settings.chains or 1)]
    run, job, faults = Run(network, settings, data, chains), JobContext(settings, data), []
    if (folder / "earlier.npz").exists():
        with _reading(folder / "earlier.npz", "start", job) as stored:
            run.earlier = Earlier.from_arrays(stored.part("earlier"), network)
            run.starts = starts_from_arrays(stored.part("starts"), network, settings, data)
    for name, index in product(("chain", "final"), range(len(chains))):
        path = folder / f"{name}-{index}.npz"
        if not path.exists():
            continue
        try:
            with _reading(path, "chain", job) as stored:
                chain = chain_from_arrays(stored.part("chain"), settings, data)
                stored.require(_file_of(chain) == path.name, "chain.facts", "are another chain's")
                clock = float(stored.array("seconds", "f8", [], NON_NEGATIVE)), curve_in(stored)
        except Damaged as fault:
            faults.append(str(fault))
            continue
        (run.final_chains if chain.origin else chains)[index] = chain
        if clock[0] > run.seconds:
            run.seconds, run.curve = clock
    return run, faults


def write_names(folder: Path, names: tuple[GivenName, ...]) -> None:
    write_arrays(folder / "names.npz", "list of names", {"names": json_to_array(names)})


def read_names(folder: Path, fit: Outcome) -> tuple[GivenName, ...]:
    try:
        stored = read_arrays(
            folder / "names.npz", "list of names", JobContext(fit.settings, fit.data)
        )
        return given_names(stored, stored.facts("names", Names), fit.data)
    except FileNotFoundError:
        return ()
    except InputError as error:
        log.error("Job %s shows its default names: %s", folder.name, error)
        return ()


def remove_drafts(folder: Path) -> None:
    """Half-written files, left by a server that was killed."""
    for draft in folder.glob(".*.tmp"):
        draft.unlink(missing_ok=True)


def _file_of(chain: Chain) -> str:
    return f"{'final' if chain.origin else 'chain'}-{chain.index}.npz"


@contextmanager
def _reading(path: Path, kind: str, job: JobContext | None = None) -> Iterator[Stored]:
    try:
        yield (stored := read_arrays(path, kind, job))
        stored.checked()
    except InputError as error:
        raise Damaged(f"The stored file {error}") from error
    except OSError as error:
        raise Damaged(f"The stored file {path.name} cannot be read: {error.strerror}.") from error
