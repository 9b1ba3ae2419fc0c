"""A name for a compiled kernel that changes with all that went into it, and with nothing else.

That is its code; the kernels, constants and named tuples that it names, wherever they stand, and
theirs in turn; and the fields of the named tuples among its arguments.
"""

import hashlib
import re
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np


def fingerprint(*values: Any) -> str:
    return hashlib.sha256("\n".join(_words(values, set())).encode()).hexdigest()[:24]


def _words(value: Any, seen: set[FunctionType]) -> Iterator[str]:
    parts: Any = ()
    if hasattr(value, "__wrapped__"):  # a kernel or an intrinsic
        parts = sorted(getattr(value, "targetoptions", ())), value.__wrapped__
    elif isinstance(value, FunctionType):
        yield f"{value.__module__}.{value.__qualname__}"
        if value not in seen:
            seen.add(value)
            cells = [cell.cell_contents for cell in value.__closure__ or ()]
            parts = value.__code__, value.__defaults__, cells, _named_by(value)
    elif isinstance(value, CodeType):
        parts = value.co_code, value.co_consts, value.co_names, value.co_varnames
    elif isinstance(value, type):
        parts = repr(value), getattr(value, "_fields", ()), getattr(value, "_field_defaults", ())
    elif isinstance(value, tuple | list):
        yield f"{getattr(value, '_fields', '')} of {len(value)}"
        parts = value
    elif isinstance(value, np.ndarray):
        parts = value.dtype, value.shape, value.tobytes()
    elif isinstance(value, ModuleType):
        yield value.__name__
    else:
        yield re.sub(r" at 0x\w+", "", repr(value))
        # numba prints the type of a named tuple without the names of its fields.
        if hasattr(value, "types"):
            parts = getattr(value, "instance_class", None), value.types
    for part in parts:
        yield from _words(part, seen)


def _named_by(function: FunctionType) -> list[Any]:
    """The globals that it may read, also through a module of its own package."""
    names, package = _names(function.__code__), function.__module__.partition(".")[0]
    named = [function.__globals__[name] for name in names if name in function.__globals__]
    for value in named:
        if isinstance(value, ModuleType) and value.__name__.partition(".")[0] == package:
            named += [vars(value)[name] for name in names if name in vars(value)]
    # No kernel calls a plain function: it only shares its name with a field.
    return [value for value in named if not isinstance(value, FunctionType)]


def _names(code: CodeType) -> list[str]:
    nested = [part for part in code.co_consts if isinstance(part, CodeType)]
    return [*code.co_names, *(name for part in nested for name in _names(part))]
