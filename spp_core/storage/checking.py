"""Hand out a file's arrays only once they are checked, since kernels check no bounds.

>>> stored = Stored("fit.npz", {"order": np.array([2, 0, 1]), "rates": np.ones(2)})
>>> stored.array("order", "i4", ["nodes"], PERMUTATION)
array([2, 0, 1], dtype=int32)
>>> stored.array("rates", "f8", ["nodes"], POSITIVE)
Traceback (most recent call last):
spp_core.errors.InputError: fit.npz is damaged: rates has the shape (2,), not (3,).
"""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Annotated, Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import DTypeLike
from pydantic import Field, TypeAdapter, ValidationError

from spp_core.errors import InputError
from spp_core.numerics.arrays import Array, Arrays
from spp_core.storage.parts import json_from_array

Facts = TypeVar("Facts")
Count = Annotated[int, Field(strict=True, ge=0, lt=2**53)]
Seconds = Annotated[float, Field(strict=True, ge=0, allow_inf_nan=False)]
_LARGEST = np.float64(sys.float_info.max)
_adapter: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)


class Condition(NamedTuple):
    holds: Callable[[Array], Any]
    """Never asked of an empty array."""
    fault: str


def within(least: float, most: float, fault: str = "") -> Condition:
    """Both ends count as inside, and NaN does not."""
    return Condition(
        lambda array: least <= array.min() and array.max() <= most,
        fault or f"has a value outside {least:,} to {most:,}",
    )


def below(count: int) -> Condition:
    """For places among `count` things."""
    return within(0, count - 1)


def _is_permutation(order: Array) -> bool:
    seen = np.zeros(len(order), bool)
    if below(len(order)).holds(order):
        seen[order] = True
    return bool(seen.all())


FINITE = within(-_LARGEST, _LARGEST, "has a value that is not finite")
NON_NEGATIVE = within(0, _LARGEST, "has a value that is negative or not finite")
POSITIVE = within(np.nextafter(0, 1), _LARGEST, "has a value that is not positive and finite")
PROBABILITY = within(0, 1 + 1e-9, "has a value that is no probability")
PERMUTATION = Condition(_is_permutation, "does not list each node once")
ASCENDING = Condition(lambda array: (array[1:] > array[:-1]).all(), "is not in ascending order")
DISTINCT = Condition(lambda array: np.diff(np.sort(array)).all(), "repeats a value")


@dataclass(frozen=True, eq=False)
class Stored:
    """The arrays of a file, or of one part of it. Each fault raises an `InputError`."""

    file: str
    unchecked: Arrays
    prefix: str = ""
    sizes: dict[str, int] = field(default_factory=dict)
    """The named sizes that this part has met."""
    _checked: Arrays = field(default_factory=dict)

    def part(self, name: str) -> "Stored":
        """What was `nested` under this name. It is false if there is nothing."""
        return replace(self, prefix=f"{self.prefix}{name}.", sizes={})

    def __bool__(self) -> bool:
        return any(name.startswith(self.prefix) for name in self.unchecked)

    def __contains__(self, name: str) -> bool:
        return self.prefix + name in self.unchecked

    def array(
        self, name: str, dtype: DTypeLike, shape: Sequence[int | str], *conditions: Condition
    ) -> Array:
        """A size in `shape` may be a name. The first array of this part to use it sets it.

        Numbers of another width are converted, since the default width depends on the platform.
        """
        self.require(name in self, name, "is missing")
        array, wanted = self.unchecked[self.prefix + name], np.dtype(dtype)
        if array.dtype != wanted and not array.dtype.kind == wanted.kind in "if":
            raise self.fault(name, f"holds {array.dtype.name}, not {wanted.name}")
        if array.ndim == len(shape):
            shape = [
                self.sizes.setdefault(size, found) if isinstance(size, str) else size
                for size, found in zip(shape, array.shape, strict=True)
            ]
        if array.shape != tuple(shape):
            raise self.fault(name, f"has the shape {array.shape}, not {tuple(shape)}")
        array = self._checked[self.prefix + name] = np.asarray(array, wanted, order="C")
        for condition in conditions if array.size else ():
            self.require(condition.holds(array), name, condition.fault)
        return array

    def facts(self, name: str, form: type[Facts]) -> Facts:
        """JSON, of any type that pydantic can check."""
        text = replace(self, sizes={}).array(name, "u1", ["bytes"])
        try:
            facts: Facts = _adapter(form).validate_python(json_from_array(text))
        except ValidationError as error:
            first = error.errors()[0]
            place = ".".join([name, *map(str, first["loc"])])[:100]
            raise self.fault(place, f"is wrong ({first['msg']})") from None
        except (ValueError, RecursionError):
            raise self.fault(name, "is not JSON") from None
        return facts

    def checked(self) -> Arrays:
        """All arrays of this part. One that nobody has asked for by now does not belong here."""
        names = [n.removeprefix(self.prefix) for n in self.unchecked if n.startswith(self.prefix)]
        for name in names:
            self.require(self.prefix + name in self._checked, name[:100], "does not belong there")
        return {name: self._checked[self.prefix + name] for name in names}

    def require(self, holds: Any, name: str, fault: str) -> None:
        if not holds:
            raise self.fault(name, fault)

    def fault(self, name: str, fault: str) -> InputError:
        return InputError(f"{self.file} is damaged: {self.prefix}{name} {fault}.")
