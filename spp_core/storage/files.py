"""Arrays on disk: versioned, free of pickles, and written whole or not at all."""

import math
import os
import secrets
import tokenize
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.lib import format as npy

from spp_core.errors import InputError
from spp_core.numerics.arrays import Array, Arrays
from spp_core.storage.checking import Stored
from spp_core.storage.parts import json_from_array, json_to_array
from spp_core.storage.upgrades import FORMAT_VERSION, JobContext, checksums_in, upgraded
from spp_core.version import __version__

_GREATEST_EXPANSION = {zipfile.ZIP_STORED: 1, zipfile.ZIP_DEFLATED: 1032}
_SAMPLED = 4096
_DAMAGE = (
    *(ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RuntimeError),
    *(EOFError, OSError, SyntaxError, tokenize.TokenError, zipfile.BadZipFile, zlib.error),
)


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
    """As numpy's savez does, but quicker: a large fit has half a gigabyte."""

    def add(name: str, array: Array) -> None:
        shrunk = compress and _shrinks(array)
        archive.compression = zipfile.ZIP_DEFLATED if shrunk else zipfile.ZIP_STORED
        with archive.open(f"{name}.npy", "w", force_zip64=True) as entry:
            npy.write_array(entry, np.asanyarray(array), allow_pickle=False)

    with zipfile.ZipFile(file, "w", compresslevel=1) as archive:
        for name, array in arrays.items():
            add(name, array)
        stamp = {"kind": kind, "version": FORMAT_VERSION, "written_by": __version__}
        add("format", json_to_array(stamp | {"checksums": _checksums(archive)}))


def _shrinks(array: Array) -> bool:
    """Judged by its middle. Most bytes are probabilities and orders, which compress slowly."""
    sample = np.ravel(array)[np.size(array) // 2 :][:_SAMPLED].tobytes()
    return len(zlib.compress(sample, 1)) < len(sample) / 2


def read_arrays(path: Path, kind: str, job: JobContext | None = None) -> Stored:
    """Raises an `InputError` if the file is damaged, of another kind, or of a newer format.

    A file of an older format is upgraded. A chain, a start or a list of names needs its `job`.
    """
    with path.open("rb") as file:
        return load_arrays(file, path.name, kind, job)


def load_arrays(
    file: BinaryIO, name: str, kind: str, job: JobContext | None = None, prefix: str = ""
) -> Stored:
    """With a `prefix`, only that part of the file is read, and it is what has the `kind`."""
    refusal = f"{name} is damaged, or is not a {kind} saved by SPP Explorer."
    try:
        size = file.seek(0, os.SEEK_END)
        with zipfile.ZipFile(file) as archive:
            whole = Stored(name, {})
            _check_sizes(archive, size, whole)
            stamp, found = json_from_array(_array(archive, "format", whole)), _checksums(archive)
            if stamp["version"] > FORMAT_VERSION:
                raise InputError(
                    f"{name} has format {stamp['version']}, and this SPP Explorer reads formats "
                    f"up to {FORMAT_VERSION}. Upgrade it to open the file."
                )
            if stamp["version"] < 1 or not (prefix or stamp["kind"] == kind):
                raise InputError(refusal)
            _check_unchanged(checksums_in(stamp, found, whole), found, whole)
            wanted = (entry for entry in found if entry.startswith(prefix))
            arrays = {entry.removeprefix(prefix): _array(archive, entry, whole) for entry in wanted}
        return upgraded(Stored(name, arrays), stamp["version"], kind, job)
    except InputError:
        raise
    except MemoryError:
        raise InputError(f"{name} is too large for this machine's memory.") from None
    except _DAMAGE as error:
        raise InputError(refusal) from error


def _checksums(archive: zipfile.ZipFile) -> dict[str, int]:
    """The archive's own, which cost nothing. Kept in the stamp, they outlast a repacking."""
    found = {entry.filename.removesuffix(".npy"): entry.CRC for entry in archive.infolist()}
    return {name: checksum for name, checksum in found.items() if name != "format"}


def _check_unchanged(listed: dict[str, int], found: dict[str, int], whole: Stored) -> None:
    for name in listed | found:
        whole.require(name in found, name[:100], "is missing")
        whole.require(listed.get(name) == found[name], name[:100], "was changed after saving")


def _check_sizes(archive: zipfile.ZipFile, size: int, whole: Stored) -> None:
    for entry in archive.infolist():
        size -= entry.compress_size
        most = entry.compress_size * _GREATEST_EXPANSION[entry.compress_type]
        fits = size >= 0 and entry.file_size <= most
        whole.require(fits, entry.filename[:100], "claims more bytes than the file holds")


def _array(archive: zipfile.ZipFile, name: str, whole: Stored) -> Array:
    """The header is checked first, since numpy allocates whatever size it declares."""
    entry = archive.getinfo(f"{name}.npy")
    with archive.open(entry) as stream:
        old = npy.read_magic(stream) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(stream)
        fits = math.prod(shape) * max(dtype.itemsize, 1) == entry.file_size - stream.tell()
        whole.require(fits, name[:100], "is not of the size that it declares")
        stream.seek(0)
        return np.asarray(npy.read_array(stream, allow_pickle=False))
