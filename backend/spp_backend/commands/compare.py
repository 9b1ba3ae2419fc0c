"""`spp compare`."""

import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from spp_backend.commands.fit import INTERRUPTED
from spp_backend.commands.fitting_flags import SchedulerFlag, WorkersFlag
from spp_backend.commands.reading_flags import Source, with_reading_flags
from spp_core.comparison.settings import MODELS, ComparisonSettings
from spp_core.errors import InputError
from spp_core.running.cluster import connect

if TYPE_CHECKING:
    from spp_core.comparison.contest import Contest


def _flag(name: str, **options: Any) -> Any:
    line = ComparisonSettings.model_fields[name].description
    return typer.Option(help=line, rich_help_panel="The comparison", **options)


@with_reading_flags
def compare(
    source: Source,
    *,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results.")],
    models: Annotated[str, _flag("models", metavar="A,B,...")] = ",".join(MODELS),
    splits: Annotated[int, _flag("splits")] = 10,
    seed: Annotated[int, _flag("seed")] = 0,
    seconds: Annotated[float | None, _flag("seconds")] = None,
    sweeps: Annotated[int | None, _flag("sweeps")] = None,
    chains: Annotated[int | None, _flag("chains")] = None,
    holdout: Annotated[float, _flag("holdout")] = 0.1,
    quiet: Annotated[bool, typer.Option("--quiet", help="Show no progress or notes.")] = False,
    workers: WorkersFlag = None,
    scheduler: SchedulerFlag = None,
) -> None:
    """Fit several models on the same splits. Ctrl-C writes the splits that are done."""
    from spp_core.comparison.contest import Contest
    from spp_core.running.fitting import prepare_folder

    length = {"seconds": seconds, "sweeps": sweeps, "chains": chains}
    settings = ComparisonSettings.checked(
        models=models, splits=splits, seed=seed, holdout=holdout, **length
    )
    if source.options.values != "binary":
        raise InputError("--values: a comparison is of links and non-links, so it needs binary.")
    contest = Contest(source.read(), settings)
    for note in () if quiet else contest.network.notes:
        print(f"Note: {note}", file=sys.stderr)
    with connect(scheduler) as executor:
        prepare_folder(out, "--out")
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            for split in contest.play(workers, executor, progress=not quiet):
                if not quiet:
                    print(f"Split {split} of {splits} is done.", file=sys.stderr)
        except KeyboardInterrupt:
            print("Interrupted.", file=sys.stderr)
            raise typer.Exit(INTERRUPTED) from None
        finally:
            _write(contest, out)


def _write(contest: "Contest", out: Path) -> None:
    from spp_core.comparison import figure, tables
    from spp_core.comparison.cautions import said_once
    from spp_core.comparison.standings import conclusion, standings
    from spp_core.storage.files import replacing

    if not contest.trials:
        print("No split was done, so there is nothing to write.", file=sys.stderr)
        return
    for warning in said_once(contest.warnings):
        print(f"Warning: {warning}", file=sys.stderr)
    ranked = standings(contest.trials)
    print(tables.text_table(ranked), conclusion(ranked), sep="\n\n")
    contents = {
        "comparison.csv": lambda: tables.csv_table(contest.trials),
        "comparison.tex": lambda: tables.latex_table(ranked),
        "comparison.png": lambda: figure.comparison_png(ranked, contest.first_fits),
    }
    for name, content in contents.items():
        with replacing(out / name) as file:
            file.write(content())
    print(f"The results are in {out}: {', '.join(contents)}.")
