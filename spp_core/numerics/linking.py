"""Optimise a kernel and all its inner parts once, together.

numba would optimise each part, make machine code of it, and do both again in every caller, at every
depth. Here a part stays unfinished, and is private to the kernel that takes it in. That kernel may
then drop the many fields of a tuple that the part never reads, so it also runs faster.

All this overrides private parts of numba. `compiled` does without it where `try_out` fails.
"""

import itertools
import secrets
from typing import Any

import numba
import numpy as np
from llvmlite.binding import Linkage
from numba.core.bytecode import FunctionIdentity
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from spp_core.numerics.kernel_cache import KernelCache

# numba tells its functions apart by a serial number. Kernels that were compiled by different
# processes end up in one, so each process counts from its own start.
FunctionIdentity._unique_ids = itertools.count(
    next(FunctionIdentity._unique_ids) + secrets.randbits(48)
)


class _Whole(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.internal
        super()._optimize_final_module()


class _Part(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    @property
    def codegen(self) -> Any:
        return self

    def set_env(self, name: str, environment: Any) -> None:
        """numba would write an address into the machine code, and there is none."""


class _WholeCompiler(Compiler):
    library: type[JITCodeLibrary] = _Whole

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class _PartCompiler(_WholeCompiler):
    library = _Part


_USES: dict[str, dict[str, Any]] = {
    "kernel": {"pipeline_class": _WholeCompiler},
    "inlined": {},
    "inner": {"pipeline_class": _PartCompiler, "_nrt": False, "no_cpython_wrapper": True},
}


def linked(function: Any, use: str, options: dict[str, Any]) -> Any:
    options = options | _USES[use] | {"no_cfunc_wrapper": True}
    compiled: Any = numba.njit(**options)(function)
    # numba would compile a kernel anew for each constant that another kernel passes it.
    resolve = compiled.get_call_template
    compiled.get_call_template = lambda given, named: resolve(
        tuple(map(numba.types.unliteral, given)), named
    )
    if use != "inner":
        compiled._cache = KernelCache(compiled)
    return compiled


def try_out(options: dict[str, Any]) -> None:
    """Raises unless a small kernel with a part of each sort compiles, loads again, and is right."""
    # An override that numba no longer calls could crash the process, where no `except` helps.
    for name, value in vars(_Part).items():
        if name.startswith("_") and callable(value):
            getattr(JITCodeLibrary, name)
    half = linked(lambda value: value / 2, "inlined", options | {"forceinline": True})
    part = linked(lambda values, at: half(values[at]), "inner", options)
    for _ in range(2):
        whole = linked(lambda values: part(values, 0) + part(values, 1), "kernel", options)
        if whole(np.array([2.0, 4.0])) != 3:
            raise ArithmeticError("a compiled kernel gave a wrong result")
