"""numba's options, in one place."""

import os
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba

from spp_core.numerics.kernel_cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

INTERPRETED = bool(cast(Any, numba.config).DISABLE_JIT)
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    # Enough freedom to vectorise sums, while infinities keep their meaning.
    "fastmath": {"reassoc", "contract", "arcp", "nsz"},
    "error_model": "numpy",
}


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the result on disk."""
    return cast(Function, _compile(function, "kernel", _OPTIONS))


def inlined(function: Function) -> Function:
    """A small kernel that is pasted into its callers, so that their loops still vectorise."""
    return cast(Function, _compile(function, "inlined", _OPTIONS | {"forceinline": True}))


def inner(function: Function) -> Function:
    """A kernel that only kernels call, and that neither makes nor returns an array.

    It counts no references, and is compiled and kept only as a part of its callers.
    """
    return cast(Function, _compile(function, "inner", _OPTIONS))


def _plain(function: Any, use: str, options: dict[str, Any]) -> Any:
    return numba.njit(**options)(function)


def _compiler() -> Callable[[Any, str, dict[str, Any]], Any]:
    """`linking.linked`, unless it fails on this numba. A pass is remembered in the cache."""
    passed = cache_folder() / "linking.done"
    try:
        from spp_core.numerics import linking

        if not os.path.exists(passed):
            linking.try_out(_OPTIONS)
            with suppress(OSError):
                passed.touch()
    except Exception as error:
        warnings.warn(
            f"numba {numba.__version__} differs from the versions that SPP Explorer was tested "
            f"with ({error!r:.200}). Fits still work, but every run compiles the sampler anew, "
            "which takes minutes. Reinstall spp-explorer to get a tested numba.",
            stacklevel=1,
        )
        return _plain
    return linking.linked


_compile = _plain if INTERPRETED else _compiler()
