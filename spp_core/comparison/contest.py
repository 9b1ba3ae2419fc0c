"""Run a comparison here and now, split by split."""

import math
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import nullcontext
from dataclasses import dataclass, field

from spp_core.comparison.settings import ComparisonSettings
from spp_core.comparison.trials import Trial, simple_trials, trial_of
from spp_core.data.network import Network
from spp_core.results.outcome import Outcome
from spp_core.running.completing import complete
from spp_core.running.run import Run
from spp_core.running.workers import LocalWorkers, available_cores, usable_workers


@dataclass
class Contest:
    """Raises an `InputError` at once if a model cannot fit the network."""

    network: Network
    settings: ComparisonSettings
    trials: list[Trial] = field(default_factory=list)
    first_fits: list[Outcome] = field(default_factory=list)
    """Those of the first split, for the picture. The others are not kept."""
    warnings: list[tuple[str, list[str]]] = field(default_factory=list)
    """Each fit's, after its model."""

    def __post_init__(self) -> None:
        self._runs(1)

    def play(
        self, workers: int | None = None, executor: Executor | None = None, progress: bool = False
    ) -> Iterator[int]:
        """Gives the number of each split once `trials` has it."""
        models, splits = len(self.settings.models), range(1, self.settings.splits + 1)
        count = min(workers or available_cores(), models * len(splits))
        with nullcontext(executor) if executor else LocalWorkers(count) as pool:
            # As many splits at a time as keep all workers busy.
            together = max(1, math.ceil(usable_workers(pool, workers) / models))
            for first in splits[::together]:
                runs = {split: self._runs(split) for split in splits[first - 1 :][:together]}
                complete([run for some in runs.values() for run in some], workers, pool, progress)
                for split, finished in runs.items():
                    self._record(split, finished)
                    yield split

    def _runs(self, split: int) -> list[Run]:
        runs = [Run.of(self.network, self.settings.of_fit(m, split)) for m in self.settings.models]
        for run in runs:
            run.most_workers = 1  # so that a second means the same for every model
        return runs

    def _record(self, split: int, runs: list[Run]) -> None:
        fits: list[Outcome] = [run.fit() for run in runs]
        self.first_fits = self.first_fits or fits
        self.trials += [trial_of(fit, split) for fit in fits] + simple_trials(runs[0].data, split)
        self.warnings += [(run.settings.model, run.warnings) for run in runs]
