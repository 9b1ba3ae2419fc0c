"""NumPy's .npy and .npz, with SciPy's sparse matrices, and MATLAB's .mat. No pickle is loaded."""

import math
import re
import struct
import tokenize
import zipfile
import zlib
from collections.abc import Iterator
from io import BytesIO
from typing import Any

import numpy as np

from spp_core.errors import InputError
from spp_core.numerics.arrays import Array
from spp_core.reading import limits
from spp_core.reading.archives import LINK_WORDS, damage_reported
from spp_core.reading.findings import Findings
from spp_core.reading.formats.saved_fit import is_saved_fit, read_saved_fit
from spp_core.reading.headings import named_ends
from spp_core.reading.listing import Listing
from spp_core.reading.matrices import check_shape, from_matrix
from spp_core.reading.options import ReadOptions
from spp_core.reading.tables.typed import from_array
from spp_core.reading.wording import listed

_COMPRESSED_ELEMENT = 15
_PICKLED = (
    "The array holds pickled Python objects, which are never loaded. Save numbers or text, or "
    "use scipy.sparse.save_npz."
)
_FEATURES = re.compile(r"attr|feat|embed|label|mask", re.I)
_LINK_NAMES = re.compile(LINK_WORDS + r"|\.(net|mtx)$", re.I)  # also as fields of a structure


def read_npy(found: Findings, data: bytes, options: ReadOptions) -> Listing:
    return from_array(_npy(data), 0, options, found)


def read_npz(found: Findings, data: bytes, options: ReadOptions) -> Listing:
    from scipy.sparse import load_npz

    with damage_reported(), zipfile.ZipFile(BytesIO(data)) as archive:
        if is_saved_fit(archive.namelist()):
            return read_saved_fit(data, found)
        members = {name.removesuffix(".npy"): archive.read(name) for name in archive.namelist()}
    arrays = {name: _npy(member) for name, member in members.items() if b"'|O'" not in member[:99]}
    if {"format", "shape", "data"} <= set(arrays):
        check_shape(tuple(arrays["shape"].tolist()))
        return from_matrix(_verified(load_npz(BytesIO(data))), 0, options, found)
    if not arrays:
        raise InputError(_PICKLED)
    arrays |= _put_together(arrays)
    return from_array(_choose(arrays, options, "array", found), 0, options, found)


def read_mat(found: Findings, data: bytes, options: ReadOptions) -> Listing:
    from scipy.io import loadmat, whosmat

    if data.startswith(b"MATLAB 7.3"):
        raise InputError("MATLAB 7.3 files are not read. Save it again with save(name, '-v7').")
    _check_unpacked_size(data)
    for _, shape, sort in whosmat(BytesIO(data)):
        if sort != "sparse" and sort != "logical":
            limits.check_bytes(math.prod(shape))
    variables = dict(_variables(loadmat(BytesIO(data))))
    return from_array(_choose(variables, options, "variable", found), 1, options, found)


def _npy(data: bytes) -> Array:
    """Not np.load, which allocates whatever size the header declares."""
    stream = BytesIO(data)
    try:
        old = np.lib.format.read_magic(stream) == (1, 0)
        header = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
        shape, by_column, dtype = header(stream)
        if dtype.hasobject:
            raise InputError(_PICKLED)
        limits.check_bytes(math.prod(shape) * max(dtype.itemsize, 1))
        cells = np.frombuffer(data, dtype, math.prod(shape), stream.tell())
        return cells.reshape(shape, order="F" if by_column else "C")
    except InputError:
        raise
    except (ValueError, TypeError, OverflowError, SyntaxError, tokenize.TokenError) as error:
        raise InputError(f"The NumPy file is cut off or damaged ({str(error)[:200]}).") from None


def _put_together(arrays: dict[str, Array]) -> dict[str, Any]:
    """Matrices and lists of links that are saved in parts, as data for graph learning often is."""
    from scipy.sparse import csr_array

    whole: dict[str, Any] = {}
    for name in arrays:
        prefix = name.removesuffix("indptr")
        parts = [arrays.get(prefix + part) for part in ("data", "indices", "indptr", "shape")]
        if name.endswith("indptr") and all(part is not None for part in parts):
            check_shape(shape := tuple(arrays[prefix + "shape"].tolist()))
            whole[prefix.rstrip("_.") or "matrix"] = _verified(csr_array(tuple(parts[:3]), shape))
    flat = [name for name, array in arrays.items() if array.ndim == 1]
    ends = (flat.index("row"), flat.index("col")) if {"row", "col"} <= {*flat} else named_ends(flat)
    if ends and len(arrays[flat[ends[0]]]) == len(arrays[flat[ends[1]]]):
        whole["links"] = np.column_stack([arrays[flat[end]] for end in ends]).astype(str)
    return whole


def _verified(matrix: Any) -> Any:
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
    return matrix


def _check_unpacked_size(data: bytes) -> None:
    order, place, total = "<" if data[126:128] == b"IM" else ">", 128, 0
    while data.startswith(b"MATLAB") and place + 8 <= len(data):
        sort, size = struct.unpack_from(order + "II", data, place)
        if sort == _COMPRESSED_ELEMENT:
            start = zlib.decompressobj().decompress(data[place + 8 : place + 4096], 8)
            total += struct.unpack(order + "II", start)[1]
            limits.check_bytes(total)
        place += 8 + size


def _variables(values: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """With the fields of structures, such as Problem.A."""
    for name, value in values.items():
        fields = getattr(getattr(value, "dtype", None), "names", None)
        if fields and value.size == 1:
            yield from _variables({f: value[f].item() for f in fields}, f"{prefix}{name}.")
        elif hasattr(value, "shape") and value.dtype.kind in "biufc":
            yield prefix + name, _verified(value)


def _choose(arrays: dict[str, Any], options: ReadOptions, thing: str, found: Findings) -> Any:
    shapes = {n: a.shape for n, a in arrays.items() if len(a.shape) == 2 and min(a.shape) > 1}
    if not shapes:
        raise InputError(f"The file has no {thing} that is a matrix.")

    def promise(name: str) -> tuple[bool, bool, bool, int]:
        named = bool(_LINK_NAMES.search(name)) or name.rpartition(".")[2] == "A"
        is_square = shapes[name][0] == shapes[name][1]
        return not _FEATURES.search(name), named, is_square, math.prod(shapes[name])

    name = found.choose(list(shapes), options.sheet, max(shapes, key=promise), thing)
    if options.sheet is None and _FEATURES.search(name) and not promise(name)[2]:
        raise InputError(
            f"The file has only {listed(shapes)}, which by its name describes nodes and holds no "
            "links. If it is the network, set sheet to 1."
        )
    return arrays[name]
