"""The `spp` command."""

import atexit
import gc
import io
import os
import sys
import warnings
from importlib import import_module
from typing import Annotated

import typer

from spp_core.errors import InputError
from spp_core.running.failure import RunError
from spp_core.version import __version__

# The function NAME in commands/NAME.py, and its line in `spp --help`.
COMMANDS = {
    "serve": "Open the app and its REST API.",
    "inspect": "Say what a network file holds, and what was assumed in reading it.",
    "fit": "Fit a network file and write the results to a folder.",
    "view": "Open a saved fit in the explorer.",
    "export": "Write a saved fit's files again, at another level of communities.",
    "compare": "Fit several models on the same splits, and set their scores side by side.",
    "prior": "Draw patches from the prior.",
}


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the cores are for the workers
    gc.set_threshold(100_000)  # imports and tables make many objects, and next to no garbage
    atexit.register(gc.freeze)  # nor is any worth finding at the end
    sys.setswitchinterval(2e-4)  # or a thread waits 5 ms after each kernel, for one that draws
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Windows redirects in cp1252, which has no θ or Ł
            stream.reconfigure(errors="backslashreplace")
    warnings.formatwarning = lambda message, *_, **__: f"Warning: {message}\n"
    try:
        _application(arguments[0] if arguments else "")(arguments, prog_name="spp")
    except InputError as error:
        _end(str(error))
    except RunError as error:
        _end(str(error), code=1)
    except OSError as error:
        _end(f"{error.filename}: {error.strerror}" if error.filename else str(error))


def _application(chosen: str) -> typer.Typer:
    """Only the chosen command is imported, so that each starts as quickly as it can."""
    app = typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_spp)
    for name, summary in COMMANDS.items():
        if name == chosen:
            app.command(name)(getattr(import_module(f"spp_backend.commands.{name}"), name))
        else:
            app.command(name, help=summary)(lambda: None)
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"spp {__version__}")
        raise typer.Exit


def _spp(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """See the structure of a network: overlapping patches, communities and missing links."""


def _end(cause: str, code: int = 2) -> None:
    print(f"Error: {cause}", file=sys.stderr)
    sys.exit(code)
