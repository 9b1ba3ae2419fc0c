"""Write a fit's files to a folder, or to a zip."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from spp_core.results.exports.files import FILES, standard_for
from spp_core.results.grouping.view import View
from spp_core.results.prediction.wanted import Wanted
from spp_core.storage.files import replacing

_AT_ONCE, _SLOWEST = 3, ("fit.npz", "suggestions.csv", "matrix.png")


def write_files(view: View, folder: Path, names: list[str], wanted: Wanted) -> list[Path]:
    """A file that cannot be written costs none of the others: its error is raised at the end."""
    folder.mkdir(parents=True, exist_ok=True)
    paths, failures = [], []
    for name, content in _contents(view, names, wanted):
        try:
            paths.append(_write(folder / name, content.result()))
        except OSError as failure:
            failures.append(failure)
    if failures:
        raise failures[0]
    return paths


def _contents(view: View, names: list[str], wanted: Wanted) -> Iterator[tuple[str, Future[bytes]]]:
    """Made side by side: the missing links and the communities do not wait for each other."""
    pool = ThreadPoolExecutor(_AT_ONCE)
    try:
        begun = sorted(set(names), key=lambda name: (name not in _SLOWEST, names.index(name)))
        making = {name: pool.submit(FILES[name].made, view, wanted) for name in begun}
        for name in dict.fromkeys(names):
            yield name, making.pop(name)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _write(path: Path, content: bytes, may_move: bool = True) -> Path:
    """Windows lets nobody replace a file that is open in Excel, so the new one goes beside it."""
    try:
        with replacing(path) as file:
            file.write(content)
    except OSError:
        if not (may_move and path.exists()):
            raise
        other = _write(path.with_stem(f"{path.stem}.new"), content, may_move=False)
        warnings.warn(
            f"{path.name} is out of date: it could not be replaced, and may be open in another "
            f"program. The new one is {other.name}.",
            stacklevel=4,
        )
        return other
    return path


def zipped(view: View, wanted: Wanted) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, made in _contents(view, standard_for(view.grouping.fit, wanted), wanted):
            archive.writestr(name, made.result())
    return content.getvalue()
