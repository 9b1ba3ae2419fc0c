"""Run a compiled parser in a process of its own.

A damaged workbook or MATLAB file can crash its parser, or make it ask for any amount of memory.
That must end in a message, and never take a server down.
"""

import contextlib
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from typing import Any, TypeVar

from spp_core.errors import InputError
from spp_core.reading import limits
from spp_core.reading.findings import Findings

Result = TypeVar("Result")


def apart(parser: Callable[..., Result], found: Findings, *arguments: Any) -> Result:
    """`parser(found, *arguments)`, with its changes to `found`."""
    paths = os.pathsep.join(map(os.path.abspath, sys.path))
    child = subprocess.run(
        [sys.executable, "-P", "-c", f"from {__name__} import _serve; _serve()"],
        input=pickle.dumps((parser, found, arguments)),
        capture_output=True,
        env=os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
    )
    if child.returncode:
        raise _unreadable(found, "")
    outcome, changed = pickle.loads(child.stdout)
    for name, value in changed:
        setattr(found, name, value)
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


def _serve() -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (limits.MOST_PARSER_MEMORY,) * 2)
    parser, found, arguments = pickle.load(sys.stdin.buffer)
    try:
        outcome = parser(found, *arguments)
    except InputError as error:
        outcome = error
    except Exception as error:  # the parsers raise errors of every class
        outcome = _unreadable(found, f" ({str(error)[:200]})")
    pickle.dump((outcome, found), sys.stdout.buffer)


def _unreadable(found: Findings, cause: str) -> InputError:
    fault = f"This {found.format} is damaged, protected or too large to read{cause}."
    return InputError(f"{fault} Save it again, or as CSV.")
