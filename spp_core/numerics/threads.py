"""BLAS threads only slow small products down, fight the other workers, and round differently."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from threading import Lock

from threadpoolctl import ThreadpoolController

_lock, _limits, _users = Lock(), ExitStack(), 0


@contextmanager
def one_thread() -> Iterator[None]:
    """The limit is the whole process's, so the last user to leave lifts it."""
    global _users
    with _lock:
        libraries = _libraries(len(sys.modules))
        if any(library["num_threads"] != 1 for library in libraries.info()):
            _limits.callback(libraries.limit(limits=1).restore_original_limits)
            _let_go(libraries)
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _limits.close()
                _let_go(libraries)


def _let_go(libraries: ThreadpoolController) -> None:
    """Once a thread has set a limit, threadpoolctl ignores the others until it leaves a `with`."""
    with libraries.limit():
        pass


@lru_cache(maxsize=1)
def _libraries(n_modules: int) -> ThreadpoolController:
    """Looking for them is slow, and only an import can have brought another."""
    return ThreadpoolController().select(user_api="blas")
