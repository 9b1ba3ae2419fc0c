"""`spp fit`."""

import shlex
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from spp_backend.commands.export import (
    FromFlag,
    GroupsFlag,
    LayerFlag,
    LevelFlag,
    ToFlag,
    WithinFlag,
    exported,
)
from spp_backend.commands.fitting_flags import SchedulerFlag, WorkersFlag, with_settings_flags
from spp_backend.commands.reading_flags import Source, with_reading_flags
from spp_core.errors import InputError
from spp_core.results.text import percent
from spp_core.running.cluster import connect

if TYPE_CHECKING:
    from spp_core.running.run import Run

INTERRUPTED = 130


@with_reading_flags
@with_settings_flags("values")
def fit(
    source: Source,
    *,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results.")],
    quiet: Annotated[bool, typer.Option("--quiet", help="Show no progress or notes.")] = False,
    start_from: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Update this earlier fit with the file.")
    ] = None,
    level: LevelFlag = None,
    groups: GroupsFlag = None,
    from_label: FromFlag = None,
    to_label: ToFlag = None,
    within: WithinFlag = None,
    layer: LayerFlag = None,
    workers: WorkersFlag = None,
    scheduler: SchedulerFlag = None,
    settings: dict[str, Any],
) -> None:
    """Fit a network file and write the results to a folder. Ctrl-C writes what there is."""
    from spp_core.results import ahead
    from spp_core.results.prediction.wanted import Limit, blocks_of
    from spp_core.running.completing import complete
    from spp_core.running.fitting import earlier_fit, planned, prepare_folder

    if level and groups:
        raise InputError("Give --level or --groups, not both.")
    old = earlier_fit(start_from, out)
    path, options, unknown, labels, features = source
    run = planned(path, options, settings, unknown, labels, old, features)
    limit = Limit(from_label=from_label, to_label=to_label, within=within, in_layer=layer)
    blocks_of(run.fit(), limit)  # a wrong label is refused before the fit, not after it
    cautions = run.warnings
    notes = [note for note in run.network.notes if note not in run.network.cautions]
    _tell("Note", () if quiet else notes)
    _tell("Warning", run.network.cautions + cautions)
    with connect(scheduler) as executor, _on_stop(signal.default_int_handler):
        prepare_folder(out, "--out")
        ahead.while_sampling(run.fit())
        try:
            complete([run], workers, executor, progress=not quiet)
        except KeyboardInterrupt:
            _write_unfinished(run, out, source.path.stem, "Interrupted")
            raise typer.Exit(INTERRUPTED) from None
        except Exception:
            _write_unfinished(run, out, source.path.stem, "Failed")
            raise
    _tell("Warning", run.warnings[len(cautions) :])
    if run.settings.per_node and not quiet:
        _tell("Note", [f"Working out the suggestions for {run.network.n_nodes:,} nodes."])
    _write(
        run,
        out,
        source.path.stem,
        level,
        groups,
        **limit.model_dump(exclude={"in_layer"}),
        layer=layer,
    )


def _write_unfinished(run: "Run", out: Path, title: str, why: str) -> None:
    if run.started:
        print(f"{why} at {percent(run.progress)}. Writing the result so far.", file=sys.stderr)
        _write(run, out, title)
    else:
        print(f"{why} before the first sweep, so there is nothing to write.", file=sys.stderr)


def _write(
    run: "Run",
    out: Path,
    title: str,
    level: int | None = None,
    groups: int | None = None,
    **limit: Any,
) -> None:
    from spp_core.results import ahead
    from spp_core.results.exports import files
    from spp_core.results.scoring import score_lines

    result = run.fit()
    result.title = title
    with _on_stop(_ask_for_patience):
        ahead.beside_the_groups(result)
        if level and level > (finest := len(result.levels("auto"))):
            _tell(
                "Warning",
                [f"There is no level {level}, so the finest is written."] if finest else [],
            )
            level = finest or None
        names = files.after_a_fit(result, out)
        lines = exported(result, out, names, "auto", level, groups, **limit)
    summary = result.summary()
    print(*lines, sep="\n")
    if result.earlier:
        print(result.changes("auto").headline)
    print(*score_lines(summary), sep="\n")
    if "report.html" in names:
        print(f"The results are in {out}. Open {out / 'report.html'} to see them.")
    else:
        print(
            f"The tables are in {out}. A quick fit leaves out the figures and the report: "
            f"for those, run spp export {shlex.quote(str(out))}"
        )


def _ask_for_patience(number: int, _: object) -> None:
    print("The results are being written. Press Ctrl-C again to lose them.", file=sys.stderr)
    signal.signal(number, signal.default_int_handler)


@contextmanager
def _on_stop(handler: Callable[[int, Any], None]) -> Iterator[None]:
    before = {number: signal.signal(number, handler) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, earlier)


def _tell(label: str, lines: list[str] | tuple[str, ...]) -> None:
    for line in lines:
        print(f"{label}: {line}", file=sys.stderr)
