"""Compiled kernels on disk, in place of numba's own cache.

numba's misses a change in another file, fails on a damaged or unwritable one, and lets two
processes that add to one index swap each other's code. Here each compiled form is one checked
file, named after what it holds.
"""

import hashlib
import os
import pickle
import secrets
import sys
import tempfile
import zlib
from collections.abc import Iterable
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from spp_core.numerics.fingerprint import fingerprint

_CHECK_BYTES = 4


class KernelCache:
    """What a numba dispatcher asks of its `_cache`. Whatever goes wrong here costs only time."""

    def __init__(self, kernel: Any) -> None:
        self.cache_path, self._kernel = cache_folder(), kernel

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            from numba.core.compiler import CompileResult
            from numba.core.runtime import rtsys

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

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            from numba.core.serialize import dumps

            if result.library.has_dynamic_globals:  # it holds addresses of this process
                return
            file, content = self._file(signature, result.codegen), dumps(result._reduce())
            draft = file.with_suffix(f".{secrets.token_hex(4)}")
            try:
                file.parent.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(_check(content) + content)
                draft.replace(file)
            finally:
                draft.unlink(missing_ok=True)

    def flush(self) -> None:
        """Nothing here goes stale."""

    def _file(self, signature: Any, codegen: Any) -> Path:
        key = fingerprint(self._kernel, signature, codegen.magic_tuple())
        return self.cache_path / f"{self._kernel.__name__.strip('<>')}-{key}.kernel"


def cache_folder() -> Path:
    """One folder for each version of the tools that compile."""
    root = Path(os.environ.get("SPP_CACHE_DIR") or user_cache_path("spp-explorer"))
    return root / "kernels" / _TOOLS


def digest(sources: Iterable[Path], note: str = "") -> str:
    content = b"".join(source.read_bytes() for source in sorted(sources))
    return hashlib.sha256(note.encode() + content).hexdigest()[:16]


def is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _check(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(_CHECK_BYTES)


_TOOLS = digest(
    map(Path(__file__).with_name, ["compiled.py", "linking.py", "kernel_cache.py"]),
    f"{sys.implementation.cache_tag} {[version(name) for name in ('numba', 'llvmlite', 'numpy')]}",
)
