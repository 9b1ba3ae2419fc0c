"""Compiled kernels on disk, in place of numba's own cache.

numba's fails on a damaged or unwritable file, and two processes that add to one index at once can
swap each other's code. Here each compiled form is one checked file, named after what it holds.
"""

import hashlib
import os
import pickle
import secrets
import sys
import tempfile
import zlib
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

_CHECK_BYTES = 4


class KernelCache:
    """What a numba dispatcher asks of its `_cache`. Whatever goes wrong here costs only time."""

    def __init__(self, function: Any) -> None:
        self.cache_path = cache_folder(Path(function.__code__.co_filename).parent)
        self._name = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        from numba.core.compiler import CompileResult
        from numba.core.runtime import rtsys

        try:
            stored = self._file(signature, context.codegen()).read_bytes()
            check, content = stored[:_CHECK_BYTES], stored[_CHECK_BYTES:]
            if check != _check(content):  # damaged machine code would crash the process
                return None
            # numba would set up its whole compiler here, which takes longer than a small fit.
            # Finished code needs only the runtime, and the symbols of one module if it hashes.
            rtsys.initialize(context)
            if b"_numba_hashsecret" in content:
                context.refresh()
            return CompileResult._rebuild(context, *pickle.loads(content))
        except Exception:
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        from numba.core.serialize import dumps

        if result.library.has_dynamic_globals:  # it holds addresses of this process
            return
        file, content = self._file(signature, result.codegen), dumps(result._reduce())
        draft = file.with_suffix(f".{secrets.token_hex(4)}")
        with suppress(OSError):
            try:
                file.parent.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(_check(content) + content)
                draft.replace(file)
            finally:
                draft.unlink(missing_ok=True)

    def flush(self) -> None:
        """Nothing here goes stale."""

    def _file(self, signature: Any, codegen: Any) -> Path:
        form = repr((signature, codegen.magic_tuple())).encode()
        return self.cache_path / f"{self._name}-{hashlib.sha256(form).hexdigest()[:24]}.kernel"


def cache_folder(package: Path) -> Path:
    """Where the kernels of one sub-package are kept.

    A kernel holds the code of all that it calls. So the folder is named after the sources of the
    whole sub-package and of the numerics that all of them share.
    """
    root = Path(os.environ.get("SPP_CACHE_DIR") or user_cache_path("spp-explorer"))
    return root / "kernels" / f"{package.name}-{_digest(package)}"


def is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _check(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(_CHECK_BYTES)


@cache
def _digest(package: Path) -> str:
    shared = sorted(Path(__file__).parent.glob("*.py"))
    content = b"".join(source.read_bytes() for source in [*shared, *sorted(package.rglob("*.py"))])
    tools = f"{sys.implementation.cache_tag} {version('numba')} {version('llvmlite')}"
    return hashlib.sha256(tools.encode() + content).hexdigest()[:16]
