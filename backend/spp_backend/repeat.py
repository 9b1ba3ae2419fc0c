"""The lines that give a job's fit again, outside the pages."""

import csv
import io
import json
import shlex
from typing import Any

from pydantic import BaseModel, Field

from spp_backend.records import Dataset, Job
from spp_core.models.defaults import with_defaults
from spp_core.reading.additions import named_unknown
from spp_core.results.fit import Fit
from spp_core.settings import Settings


class Repeat(BaseModel):
    command: str
    curl: str
    python: str
    files: list[str] = Field(description="What the command and Python expect in their folder.")


def repeat_lines(job: Job, dataset: Dataset, fit: Fit, address: str) -> Repeat:
    """`address` is that of the API, as the client reaches it."""
    settings = _settings(job, fit)
    reading = job.options.model_dump(exclude_defaults=True)
    side_files = {"labels": dataset.labels_file, "unknown": dataset.unknown_file}
    request = {"dataset_id": dataset.id, **settings}
    request |= {name: reading[name] for name in ("kind", "top", "values") if name in reading}
    if fit.network.unknown.size and not dataset.unknown_file:
        side_files["unknown"] = "unknown.csv"  # the export of that name lists the pairs
        request["unknown"] = named_unknown(fit.network)
    side_files = {name: file for name, file in side_files.items() if file}
    reading |= side_files
    if fit.network.features and dataset.features:
        reading["features"] = ",".join(dataset.features)
    elif fit.network.features and (dataset.features_file or not job.is_update):
        reading["features"] = side_files["features"] = dataset.features_file or "features.csv"
    if "values" in reading:
        settings["values"] = reading["values"]
    if job.is_update:  # the export fit.npz of the earlier job
        side_files["start_from"] = settings["start_from"] = "earlier.npz"
        request["start_from"] = job.start_from
    return Repeat(
        command=_command(dataset.file, reading | settings),
        curl=_curl(address, request),
        python=_python(dataset.file, reading, settings),
        files=[dataset.file, *filter(None, side_files.values())],
    )


def _settings(job: Job, fit: Fit) -> dict[str, Any]:
    """Those that the user gave, and those that running longer has changed since."""
    now = job.settings.model_dump(exclude={"values"}, exclude_none=True)
    wanted = {"seed", "seconds", "sweeps", *job.given}
    wanted |= {"warmup", "holdout", "chains"} if job.is_update else set()
    while True:
        chosen = {name: value for name, value in now.items() if name in wanted}
        again = with_defaults(Settings(**chosen, values=job.settings.values), fit.data)
        differing = {name for name, value in now.items() if getattr(again, name) != value}
        if differing <= wanted:
            return chosen
        wanted |= differing


def _command(file: str, flags: dict[str, Any]) -> str:
    words = ["spp", "fit", f"./{file}" if file.startswith("-") else file, "--out", "results"]
    for setting, value in flags.items():
        name = setting.replace("_", "-")
        if isinstance(value, bool):
            words.append(f"--{name}" if value else f"--no-{name}")
        else:
            words += [f"--{name}", _listed(value) if isinstance(value, tuple) else str(value)]
    return shlex.join(words)


def _listed(columns: tuple[str, ...]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(columns)
    return line.getvalue()


def _curl(address: str, request: dict[str, Any]) -> str:
    lines = [
        f"curl {shlex.quote(f'{address}/jobs')}",
        '${SPP_TOKEN:+-H"Authorization: Bearer $SPP_TOKEN"}',
        "-H 'Content-Type: application/json'",
        f"-d {shlex.quote(json.dumps(request))}",
    ]
    return " \\\n  ".join(lines)


def _python(file: str, reading: dict[str, Any], settings: dict[str, Any]) -> str:
    def keywords(given: dict[str, Any]) -> str:
        return "".join(f", {name}={value!r}" for name, value in given.items())

    return (
        "import spp_core as spp\n\n"
        f"network = spp.read({file!r}{keywords(reading)})\n"
        f"fit = spp.fit(network{keywords(settings)})\n"
        "fit.export('results')"
    )
