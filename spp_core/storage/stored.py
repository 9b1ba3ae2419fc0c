"""Arrays on disk: versioned, free of pickles, and written whole or not at all."""

import json
import math
import os
import secrets
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from spp_core.data.split import Data, Later
from spp_core.errors import InputError
from spp_core.models.chain import Chain
from spp_core.models.interface import State
from spp_core.models.states import restored
from spp_core.numerics.arrays import Array, Arrays, Pairs

FORMAT_VERSION = 1
_STATE_ARRAYS = ("row_order", "column_order", "boxes", "rates")
_CHAIN_FACTS = ("index", "sweep", "seconds", "kept", "origin", "weight")
_DAMAGE = (ValueError, KeyError, EOFError, OSError, RuntimeError, zipfile.BadZipFile, zlib.error)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Write beside `path`, and take its place only once all is on disk."""
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_arrays(path: Path, kind: str, arrays: Arrays, compress: bool = False) -> None:
    """`kind` says what the file holds, such as "fit" or "chain"."""
    with replacing(path) as file:
        dump_arrays(file, kind, arrays, compress)


def dump_arrays(file: BinaryIO, kind: str, arrays: Arrays, compress: bool = False) -> None:
    """As numpy's savez does, but at the quickest compression: a large fit has half a gigabyte."""
    stamp = json_to_array({"kind": kind, "version": FORMAT_VERSION, "arrays": len(arrays)})
    method = zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
    with zipfile.ZipFile(file, "w", method, compresslevel=1) as archive:
        for name, array in {"format": stamp, **arrays}.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as entry:
                np.lib.format.write_array(entry, np.asanyarray(array), allow_pickle=False)


def read_arrays(path: Path, kind: str) -> Arrays:
    """Raises an `InputError` if the file is damaged, of another kind, or of a newer format."""
    refusal = f"{path.name} is damaged, or is not a {kind} saved by SPP Explorer."
    with path.open("rb") as file:
        try:
            with np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
                arrays = dict(archive)
            stamp = json_from_array(arrays.pop("format"))
            found, version = stamp["kind"], stamp["version"]
        except _DAMAGE as error:
            raise InputError(refusal) from error
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path.name} has format {version}, and this SPP Explorer reads formats up to "
            f"{FORMAT_VERSION}. Upgrade it to open the file."
        )
    # A damaged directory makes entries vanish without any error.
    if found != kind or stamp.get("arrays", len(arrays)) != len(arrays):
        raise InputError(refusal)
    return arrays


def nested(prefix: str, arrays: Arrays) -> Arrays:
    """Name `arrays` so that they can share a file with others."""
    return {f"{prefix}.{name}": array for name, array in arrays.items()}


def part(prefix: str, arrays: Arrays) -> Arrays:
    """The inverse of `nested`."""
    start = f"{prefix}."
    return {name[len(start) :]: array for name, array in arrays.items() if name.startswith(start)}


def json_to_array(value: Any) -> Array:
    return np.frombuffer(json.dumps(value).encode(), np.uint8)


def json_from_array(array: Array) -> Any:
    return json.loads(array.tobytes())


def data_to_arrays(data: Data) -> Arrays:
    facts = {name: getattr(data, name) for name in ("kind", "shape", "n_types", "sampled", "note")}
    later = {name: np.asarray(x) for name, x in data.later._asdict().items()} if data.later else {}
    return nested("later", later) | {
        "facts": json_to_array(facts),
        "links": np.stack(data.links),
        "masked": np.stack(data.masked),
        "link_values": data.link_values,
        "held_out": data.held_out,
        "truth": data.truth,
        "probes": data.probes,
        "chances": data.chances,
    }


def data_from_arrays(arrays: Arrays) -> Data:
    facts = json_from_array(arrays["facts"])
    facts |= {name: arrays[name] for name in ("probes", "chances") if name in arrays}
    if later := part("later", arrays):
        facts["later"] = Later(float(later["cut"]), Pairs.of(*later["links"]), later["values"])
    return Data(
        **{**facts, "shape": tuple(facts["shape"])},
        links=Pairs.of(*arrays["links"]),
        masked=Pairs.of(*arrays["masked"]),
        link_values=arrays["link_values"],
        held_out=arrays["held_out"],
        truth=arrays["truth"],
    )


def chain_to_arrays(chain: Chain) -> Arrays:
    facts = {name: getattr(chain, name) for name in _CHAIN_FACTS}
    states = [*chain.early.values(), *chain.draws.values(), *filter(None, [chain.state])]
    return {
        "facts": json_to_array({**facts, "early": [*chain.early], "draws": [*chain.draws]}),
        "scores": chain.scores,
        "trace": chain.trace,
        **nested("states", states_to_arrays(states)),
    }


def chain_from_arrays(arrays: Arrays) -> Chain:
    facts = json_from_array(arrays["facts"])
    facts.setdefault("weight", facts["kept"])  # as the first release pooled its chains
    states = iter(states_from_arrays(part("states", arrays)))
    for group in ("early", "draws"):
        facts[group] = {sweep: next(states) for sweep in facts[group]}
    return Chain(**facts, state=next(states, None), scores=arrays["scores"], trace=arrays["trace"])


def states_to_arrays(states: list[State]) -> Arrays:
    """One run of bytes and its index: an archive entry for each small array would be slow.

    An array that serves both axes, as a shared order does, is stored once.
    """
    index, content = [], bytearray()
    for state in states:
        arrays = {name: getattr(state, name) for name in _STATE_ARRAYS}
        entries, starts = [], {}
        for name, value in (arrays | nested("parameters", state.parameters)).items():
            array = np.asarray(value)
            if id(value) not in starts:
                starts[id(value)] = len(content)
                content += array.tobytes()
            entries.append((name, array.dtype.str, array.shape, starts[id(value)]))
        index.append((int(state.n_patches), entries))
    return {"index": json_to_array(index), "content": np.frombuffer(content, np.uint8)}


def states_from_arrays(arrays: Arrays) -> list[State]:
    @cache
    def array(dtype: str, shape: tuple[int, ...], start: int) -> Array:
        flat = np.frombuffer(arrays["content"].data, dtype, math.prod(shape), start)
        return flat.reshape(shape).copy()

    states = []
    for n_patches, entries in json_from_array(arrays["index"]):
        found = {name: array(dtype, tuple(shape), start) for name, dtype, shape, start in entries}
        fields = {name: found[name] for name in _STATE_ARRAYS}
        states.append(restored(State(**fields, n_patches=n_patches), part("parameters", found)))
    return states
