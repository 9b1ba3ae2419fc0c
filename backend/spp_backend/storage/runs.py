"""A job's files: its network, its split, and one file a chain, replaced with each slice."""

import logging
from itertools import product
from pathlib import Path

import numpy as np

from spp_backend.errors import Damaged
from spp_core.data.network import Network
from spp_core.errors import InputError
from spp_core.models.chain import Chain
from spp_core.numerics.arrays import Arrays
from spp_core.reading import network_from_arrays, network_to_arrays
from spp_core.results.earlier import Earlier
from spp_core.results.outcome import GivenName
from spp_core.running.run import Run
from spp_core.running.updating.starts import starts_from_arrays, starts_to_arrays
from spp_core.settings import Settings
from spp_core.storage import stored

log = logging.getLogger("spp")


def write_network(folder: Path, network: Network) -> None:
    stored.write_arrays(folder / "network.npz", "network", network_to_arrays(network))


def read_network(folder: Path) -> Network:
    return network_from_arrays(_read(folder / "network.npz", "network"))


def write_inputs(folder: Path, run: Run) -> None:
    write_network(folder, run.network)
    stored.write_arrays(folder / "split.npz", "split", stored.data_to_arrays(run.data))
    if run.earlier:
        arrays = stored.nested("earlier", run.earlier.to_arrays())
        arrays |= stored.nested("starts", starts_to_arrays(run.starts))
        stored.write_arrays(folder / "earlier.npz", "start", arrays)
    if run.given_names:
        write_names(folder, run.given_names)


def write_chain(folder: Path, run: Run, chain: Chain) -> None:
    """The run's clock goes with it, so that one rename stores a slice."""
    arrays = stored.nested("chain", stored.chain_to_arrays(chain))
    clock = {"seconds": np.array(run.seconds), "curve": run.curve}
    name = "final" if chain.origin else "chain"
    stored.write_arrays(folder / f"{name}-{chain.index}.npz", "chain", arrays | clock)


def read_run(folder: Path, settings: Settings) -> tuple[Run, list[str]]:
    """The run, and what was wrong with chains that must start again."""
    data = stored.data_from_arrays(_read(folder / "split.npz", "split"))
    chains = [Chain(index) for index in range(settings.chains or 1)]
    run, faults = Run(read_network(folder), settings, data, chains), []
    if (folder / "earlier.npz").exists():
        arrays = _read(folder / "earlier.npz", "start")
        run.earlier = Earlier.from_arrays(stored.part("earlier", arrays))
        run.starts = starts_from_arrays(stored.part("starts", arrays))
    for name, index in product(("chain", "final"), range(len(chains))):
        path = folder / f"{name}-{index}.npz"
        if not path.exists():
            continue
        try:
            arrays = _read(path, "chain")
        except Damaged as fault:
            faults.append(str(fault))
            continue
        chain = stored.chain_from_arrays(stored.part("chain", arrays))
        (run.final_chains if chain.origin else chains)[index] = chain
        if arrays["seconds"] > run.seconds:
            run.seconds, run.curve = float(arrays["seconds"]), arrays["curve"]
    return run, faults


def write_names(folder: Path, names: tuple[GivenName, ...]) -> None:
    stored.write_arrays(
        folder / "names.npz", "list of names", {"names": stored.json_to_array(names)}
    )


def read_names(folder: Path) -> tuple[GivenName, ...]:
    try:
        arrays = stored.read_arrays(folder / "names.npz", "list of names")
    except FileNotFoundError:
        return ()
    except InputError as error:
        log.error("Job %s shows its default names: %s", folder.name, error)
        return ()
    return GivenName.all_of(stored.json_from_array(arrays["names"]))


def remove_drafts(folder: Path) -> None:
    """Half-written files, left by a server that was killed."""
    for draft in folder.glob(".*.tmp"):
        draft.unlink(missing_ok=True)


def _read(path: Path, kind: str) -> Arrays:
    try:
        return stored.read_arrays(path, kind)
    except InputError as error:
        raise Damaged(f"The stored file {error}") from error
    except OSError as error:
        raise Damaged(f"The stored file {path.name} cannot be read: {error.strerror}.") from error
