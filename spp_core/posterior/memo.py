"""Keep what is derived from an object with that object."""

from collections.abc import Callable, Hashable
from functools import wraps
from threading import Lock
from typing import Any, TypeVar, cast

Derivation = TypeVar("Derivation", bound=Callable[..., Any])


class _Derived(dict[Hashable, list[Any]]):
    """By derivation and arguments: a lock, and then the result. A pickle leaves them behind."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _Derived, ()


def once(derive: Derivation) -> Derivation:
    """Kept with the first argument. Each result has its own lock, so none waits for a heavier."""

    @wraps(derive)
    def kept(holder: Any, *arguments: Hashable) -> Any:
        derived = vars(holder).setdefault("_derived", _Derived())
        slot = derived.setdefault((derive, *arguments), [Lock()])
        with slot[0]:
            if len(slot) == 1:
                slot.append(derive(holder, *arguments))
            return slot[1]

    return cast(Derivation, kept)
