"""When a run gives up, and what it says."""

from concurrent.futures import BrokenExecutor

from spp_core.errors import InputError

MOST_ATTEMPTS = 3


class RunError(RuntimeError):
    """A slice kept failing."""


def explain(error: BaseException) -> str:
    """Why a run failed, for the user."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, BrokenExecutor):
        return f"A worker died {MOST_ATTEMPTS} times on the same slice, perhaps for lack of memory."
    return f"The same slice failed {MOST_ATTEMPTS} times: {type(error).__name__}: {error}"
