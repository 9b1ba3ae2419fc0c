"""Which networks and runs the list shows. A run is a job or a comparison."""

import math
from collections import defaultdict
from typing import Any, NamedTuple

from spp_core.results.finding import closeness, folded
from spp_frontend import api

Record = dict[str, Any]

_NETWORKS_A_PAGE, _RUNS_A_NETWORK, _RUNS_A_PAGE = 8, 4, 25
_LONGEST_PAGE = 10_000
REFUSED = "refused"
"""In place of a dataset's id: the uploads that could not be read."""


class DatasetRuns(NamedTuple):
    dataset: Record
    runs: list[Record]
    """Newest first."""
    more: int = 0
    """Older runs that are left out."""

    @property
    def refused(self) -> bool:
        """Such a file is kept so that its reading can be corrected, but it is no network yet."""
        return bool(self.dataset["error"]) and not self.runs


def groups() -> list[DatasetRuns]:
    """The network that was used last comes first. A comparison stands for its jobs."""
    comparisons = _all("/comparisons")
    compared = {job for comparison in comparisons for job in comparison["job_ids"]}
    jobs = [job for job in _all("/jobs") if job["id"] not in compared]
    runs = defaultdict(list)
    for run in sorted([*jobs, *comparisons], key=lambda run: run["created"], reverse=True):
        runs[run["dataset_id"]].append(run)
    found = [DatasetRuns(dataset, runs[dataset["id"]]) for dataset in _all("/datasets")]
    return sorted(found, key=lambda group: [*group.runs, group.dataset][0]["created"], reverse=True)


def matching(
    everything: list[DatasetRuns], search: str, dataset_id: str | None
) -> list[DatasetRuns]:
    def named(record: Record) -> bool:
        return bool(closeness([record["name"]], [folded(record["name"])], search)[0])

    found = [
        group if named(group.dataset) else group._replace(runs=[*filter(named, group.runs)])
        for group in everything
        if dataset_id in (group.dataset["id"], REFUSED if group.refused else None)
    ]
    return [group for group in found if group.runs or named(group.dataset)]


def one_page(found: list[DatasetRuns], number: int, of_runs: bool) -> tuple[list[DatasetRuns], int]:
    """A page of networks with their newest runs, or of one network's runs; and the page count."""
    if of_runs and found:
        runs, pages = _page(found[0].runs, number, _RUNS_A_PAGE)
        return [DatasetRuns(found[0].dataset, runs)], pages
    shown, pages = _page(found, number, _NETWORKS_A_PAGE)
    cut = _RUNS_A_NETWORK
    return [DatasetRuns(dataset, runs[:cut], len(runs[cut:])) for dataset, runs, _ in shown], pages


def _page(items: list[Any], number: int, size: int) -> tuple[list[Any], int]:
    pages = max(1, math.ceil(len(items) / size))
    first = size * (min(number, pages) - 1)
    return items[first : first + size], pages


def _all(path: str) -> list[Record]:
    items: list[Record] = []
    while True:
        page = api.get(path, offset=len(items), limit=_LONGEST_PAGE)
        items += page["items"]
        if len(items) >= page["total"]:
            return items
