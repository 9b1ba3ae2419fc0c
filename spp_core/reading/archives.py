"""What archives, workbooks and array files share: parts to choose among, and ways to be damaged."""

import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from spp_core.errors import InputError

_PROSE = re.compile(r"read.?me|licen[cs]e|notes?\b|about|info|meta|\.(md|pdf|html?|png|jpg)$", re.I)
LINK_WORDS = r"edge|link|ties|matrix|adj|network|^out\."
NODE_NAMES = re.compile(r"node|vert|attr|label", re.I)


def likeliest(sizes: dict[str, int], sought: re.Pattern[str]) -> str:
    """Of several files or sheets, the best named, then the largest, then the first."""

    def promise(path: str) -> tuple[bool, bool, bool, int]:
        name = path.rpartition("/")[2]
        named = bool(sought.search(name))
        return not _PROSE.search(name), named, named or not NODE_NAMES.search(name), sizes[path]

    return max(sizes, key=promise)


@contextmanager
def damage_reported() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (
        *(EOFError, OSError, ValueError, OverflowError, RuntimeError),
        *(zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError),
    ) as error:
        if "encrypted" in str(error):
            raise InputError("The archive is protected by a password. Unpack it first.") from None
        advice = "Download or pack it again."
        raise InputError(f"The archive is cut off or damaged ({error}). {advice}") from None


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))
