"""Fit a network from Python."""

import os
import sys
import tempfile
import warnings
from concurrent.futures import Executor
from pathlib import Path
from typing import Any, Unpack

from spp_core.data.network import Network
from spp_core.errors import InputError
from spp_core.reading import ReadOptions, prepared
from spp_core.reading.additions import NamePairs
from spp_core.results import ahead
from spp_core.results.fit import Fit, load
from spp_core.results.prediction.measured import forecast_hint
from spp_core.running.cluster import connect
from spp_core.running.completing import complete
from spp_core.running.keywords import FitKeywords
from spp_core.running.run import Run
from spp_core.settings import Settings


def fit(
    network: Any,
    *,
    unknown: str | Path | NamePairs | None = None,
    labels: str | Path | None = None,
    features: Any = None,
    start_from: Fit | str | Path | None = None,
    out: str | Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Executor | None = None,
    progress: bool = True,
    quiet: bool = False,
    **settings: Unpack[FitKeywords],
) -> Fit:
    """Fit a network. Every flag of `spp fit` is a keyword.

    The result does not depend on where the chains run. After Ctrl-C, the result so far is
    returned with a warning.

    Args:
        network: A networkx or igraph graph, a list of pairs, a pandas or polars frame, a SciPy or
            NumPy matrix, the result of `read`, or a path.
        unknown: A file or a list of pairs whose state nobody knows, to mask and score.
        labels: A table of node attributes, one row a node. They never inform the fit.
        features: Attributes that do inform it: a file or a frame with a row a node or a long list
            `node,feature[,value]`, a matrix, a dict by node, or names of the graph's attributes.
        start_from: An earlier fit of this network, or its file or folder, to go on from. The
            communities keep their numbers and names, and `changes()` says what became of them.
        out: A folder to write the files of `spp fit` to.
        workers: How many processes run the chains. One a core by default.
        scheduler: The address of a Dask cluster to run the chains on.
        executor: Any `concurrent.futures.Executor`, or a Dask client, to run them on.
        progress: Whether to show a progress bar.
        quiet: The same as `progress=False`.
        **settings: What to fit and for how long, such as `effort`, `model`, `seed` and `holdout`,
            and how to read the network, such as `kind`, `top`, `threshold` and `sheet`.

    Raises:
        InputError: The network or a setting is wrong. The message names the cause.

    >>> import networkx as nx
    >>> result = fit(nx.karate_club_graph(), seed=1, chains=1, sweeps=20, quiet=True)
    >>> result.network.n_links, result.settings.sweeps
    (78, 20)
    """
    if scheduler is not None and executor is not None:
        raise InputError("Give scheduler or executor, not both.")
    reading = {name: value for name, value in settings.items() if name in ReadOptions.model_fields}
    fitting = {name: value for name, value in settings.items() if name not in reading}
    if isinstance(network, Network) and not reading.get("values"):
        reading["values"] = network.values
    old = earlier_fit(start_from, out)
    options = ReadOptions.checked(**reading)
    run = planned(network, options, fitting, unknown, labels, old, features)
    cautions = run.warnings
    for caution in run.network.cautions + cautions:
        warnings.warn(caution, stacklevel=2)
    if out is not None:
        prepare_folder(Path(out), "out")
        ahead.while_sampling(run.fit())
    try:
        with connect(scheduler) as cluster:
            complete([run], workers, cluster or executor, progress and not quiet)
    except KeyboardInterrupt:
        if not run.started:
            raise
        warnings.warn(f"Interrupted at sweep {run.sweep}: this is the fit so far.", stacklevel=2)
    for caution in run.warnings[len(cautions) :]:
        warnings.warn(caution, stacklevel=2)
    result = run.fit()
    if progress and not quiet and (hint := forecast_hint(result, "time={}", repr)):
        print(hint, file=sys.stderr)
    if out is not None:
        result.title = Path(network).stem if isinstance(network, str | os.PathLike) else ""
        from spp_core.results.exports.files import after_a_fit

        ahead.beside_the_groups(result)
        result.export(out, *after_a_fit(result, Path(out)))
    return result


def planned(
    source: Any,
    options: ReadOptions,
    given: dict[str, Any],
    unknown: str | Path | NamePairs | None,
    labels: str | Path | None,
    old: Fit | None,
    features: Any = None,
) -> Run:
    """Read the network and plan its run, afresh or from an `old` fit."""
    if old is None:
        settings = Settings.checked(**given, values=options.values)
        return Run.of(prepared(source, options, unknown, labels, features), settings)
    from spp_core.running.updating.update import reading_like, update_of

    options = reading_like(old, options)
    return update_of(old, prepared(source, options, unknown, labels, features), options, given)


def earlier_fit(start_from: Fit | str | Path | None, out: str | Path | None) -> Fit | None:
    if start_from is None or isinstance(start_from, Fit):
        return start_from
    if not isinstance(start_from, str | os.PathLike):
        raise InputError(f"start_from: give a fit or its path, not a {type(start_from).__name__}.")
    path = Path(start_from).resolve()
    if out is not None and Path(out).resolve() / "fit.npz" in (path, path / "fit.npz"):
        raise InputError(f"out: {out} holds the earlier fit. Choose another folder, so it stays.")
    return load(start_from)


def prepare_folder(out: Path, option: str) -> None:
    """Find out before the fit, not after it, that the results cannot be written."""
    try:
        out.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=out).close()
    except OSError as error:
        cause = "it is a file" if out.is_file() else error.strerror
        raise InputError(f"{option}: cannot write to {out}: {cause}.") from None
