"""The bytes of a file, out of whatever it is packed in."""

import bz2
import gzip
import lzma
import re
import tarfile
import zipfile
from collections.abc import Callable
from io import BytesIO
from pathlib import Path, PurePosixPath
from re import Pattern
from typing import Any, NamedTuple

from spp_core.errors import InputError
from spp_core.reading import limits
from spp_core.reading.archives import damage_reported, is_zip, likeliest
from spp_core.reading.findings import Findings
from spp_core.reading.formats.registry import SUFFIXES_WITH_SHEETS, zip_format

_Open = Callable[..., Any]
_COMPRESSED: dict[bytes, _Open] = {rb"\x1f\x8b": gzip.open, rb"\xfd7zXZ": lzma.open}
_COMPRESSED[rb"BZh\d(1AY&SY|\x17rE8P)"] = bz2.open
# With the tables and views of a Cytoscape session.
_CLUTTER = re.compile(r"(^|/)(__MACOSX/|\.[^/]*$|Thumbs\.db$|views/.*\.xgmml$)|\.cytable$")


class Content(NamedTuple):
    data: bytes
    name: str
    sheet: str | None
    """The user's choice, unless an archive has used it."""


def unpack(path: Path, sheet: str | None, sought: Pattern[str], found: Findings) -> Content:
    """`sought` matches the names that the wanted file of an archive may have."""
    content = Content(_file_bytes(path), path.name, sheet)
    for _ in range(limits.DEEPEST_PACKING + 1):
        if not content.data:
            raise InputError("The file is empty.")
        with damage_reported():
            inner = _unpack_once(content, sought, found)
        if inner is None:
            return content
        content = inner
    raise InputError(f"The file is packed more than {limits.DEEPEST_PACKING} times. Unpack it.")


def bounded(stream: Any) -> bytes:
    buffer = BytesIO()
    while block := stream.read(1 << 22):
        limits.check_bytes(buffer.tell() + len(block))
        buffer.write(block)
    return buffer.getvalue()


def _file_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            limits.check_bytes(path.stat().st_size)
            return bounded(file)
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}.") from None


def _unpack_once(content: Content, sought: Pattern[str], found: Findings) -> Content | None:
    data = content.data
    for signature, opener in _COMPRESSED.items():
        if re.match(signature, data):
            # A first pass that keeps nothing: a small file can unpack to any size.
            limits.check_bytes(opener(BytesIO(data)).seek(limits.MOST_BYTES + 1))
            name = re.sub(r"\.(gz|bz2|xz)$", "", content.name, flags=re.I)
            return Content(bounded(opener(BytesIO(data))), name, content.sheet)
    if is_zip(data) and zip_format(data) is None:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            sizes = {m.filename: m.file_size for m in archive.infolist() if m.file_size}
            return _member(sizes, archive.open, content.sheet, sought, found)
    if data[257:262] == b"ustar" and b"\0" in data[:257]:
        with tarfile.open(fileobj=BytesIO(data), mode="r:") as tar:
            sizes = {member.name: member.size for member in tar if member.isfile() and member.size}
            return _member(sizes, tar.extractfile, content.sheet, sought, found)
    return None


def _member(
    sizes: dict[str, int], opener: _Open, sheet: str | None, sought: Pattern[str], found: Findings
) -> Content:
    limits.check(len(sizes), limits.MOST_ARCHIVED_FILES, "files in its archive")
    sizes = {name: size for name, size in sizes.items() if not _CLUTTER.search(name)}
    if not sizes:
        raise InputError("The archive is empty.")
    name = likeliest(sizes, sought)
    by_base_name = {PurePosixPath(path).name: path for path in sizes}
    by_base_name |= {path: path for path in sizes}
    if len(sizes) > 1:
        meant_for_inner = sheet not in by_base_name and name.endswith(SUFFIXES_WITH_SHEETS)
        wanted = None if meant_for_inner or sheet is None else by_base_name.get(sheet, sheet)
        name = found.choose(list(sizes), wanted, name, "archived file")
        sheet = sheet if meant_for_inner else None
    limits.check_bytes(sizes[name])
    return Content(bounded(opener(name)), name, None if sheet in by_base_name else sheet)
