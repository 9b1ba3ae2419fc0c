"""numba's options, in one place."""

import itertools
import secrets
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core.bytecode import FunctionIdentity

from spp_core.numerics.kernel_cache import KernelCache
from spp_core.numerics.linking import PartCompiler, WholeCompiler

# numba tells its functions apart by a serial number. Kernels that were compiled by different
# processes end up in one, so each process counts from its own start.
FunctionIdentity._unique_ids = itertools.count(secrets.randbits(48))

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    # Enough freedom to vectorise sums, while infinities keep their meaning.
    "fastmath": {"reassoc", "contract", "arcp", "nsz"},
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the result on disk."""
    return _cached(_compile(function, pipeline_class=WholeCompiler))


def inlined(function: Function) -> Function:
    """A small kernel that is pasted into its callers, so that their loops still vectorise."""
    return _cached(_compile(function, forceinline=True))


def inner(function: Function) -> Function:
    """A kernel that only kernels call, and that neither makes nor returns an array.

    It counts no references, and is compiled and kept only as a part of its callers.
    """
    return _compile(function, _nrt=False, no_cpython_wrapper=True, pipeline_class=PartCompiler)


def _cached(compiled: Function) -> Function:
    if original := getattr(compiled, "py_func", None):
        cast(Any, compiled)._cache = KernelCache(original)
    return compiled


def _compile(function: Function, **options: Any) -> Function:
    compiled: Any = numba.njit(**_OPTIONS, **options)(function)
    if compiled is function:  # NUMBA_DISABLE_JIT
        return function
    # numba would compile a kernel anew for each constant that another kernel passes it.
    resolve = compiled.get_call_template
    compiled.get_call_template = lambda given, named: resolve(
        tuple(map(numba.types.unliteral, given)), named
    )
    return cast(Function, compiled)
