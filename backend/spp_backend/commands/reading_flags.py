"""The argument and flags of every command that reads a network file."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import typer

from spp_core.data.network import Network
from spp_core.reading import ReadOptions, prepared
from spp_core.reading.formats.registry import IN_WORDS

PANEL = "Reading the file"
_SIDE_FILES = {
    "unknown": "A file of pairs whose state nobody knows: they are masked in the fit, and scored.",
    "labels": "A table of node attributes, one row a node. It never informs the fit.",
    "features": "Attributes that inform the fit: a table with a row a node, a long list "
    "node,feature[,value], or the names of attributes in the network's own file.",
}


class Source(NamedTuple):
    """A network file and all that the user said about it."""

    path: Path
    options: ReadOptions
    unknown: Path | None
    labels: Path | None
    features: str | None

    def read(self) -> Network:
        return prepared(*self)


def with_reading_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's first parameter, a `Source`, with FILE and the reading flags."""

    @functools.wraps(command)
    def with_flags(file: Path, **given: Any) -> None:
        options = ReadOptions.checked(
            **{name: given.pop(name) for name in ReadOptions.model_fields}
        )
        unknown, labels, features = map(given.pop, _SIDE_FILES)
        command(Source(file, options, unknown, labels, features and str(features)), **given)

    file = Annotated[Path, typer.Argument(metavar="FILE", help=f"A network: {IN_WORDS}.")]
    own = list(inspect.signature(command).parameters.values())[1:]
    parameters = [
        inspect.Parameter("file", inspect.Parameter.KEYWORD_ONLY, annotation=file),
        *(parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in own),
        *(
            _flag(name, str | None if name == "columns" else f.annotation, f.default, f.description)
            for name, f in ReadOptions.model_fields.items()
        ),
        *(_flag(name, Path | None, None, line) for name, line in _SIDE_FILES.items()),
    ]
    with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_flags


def _flag(name: str, annotation: Any, default: Any, line: str | None) -> inspect.Parameter:
    spelling = ["--signs"] if name == "signs" else []
    option = typer.Option(*spelling, help=line, rich_help_panel=PANEL)
    return inspect.Parameter(
        name,
        inspect.Parameter.KEYWORD_ONLY,
        default=default,
        annotation=Annotated[annotation, option],
    )
