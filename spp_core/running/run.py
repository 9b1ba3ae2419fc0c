"""A fit in progress: its chains, its clock, and which slice is due next."""

import time
import uuid
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from spp_core.data.masked import Data
from spp_core.data.network import Network
from spp_core.data.split import split
from spp_core.models.chain import FINAL_SHARE, Chain, final_sweeps, joined, pooled_scores
from spp_core.models.defaults import cautions, with_defaults
from spp_core.numerics.arrays import Array
from spp_core.numerics.metrics import auc
from spp_core.results.earlier import Earlier
from spp_core.results.fit import Fit
from spp_core.results.outcome import CURVE, GivenName
from spp_core.results.settling import has_settled
from spp_core.running.kernels import Recipe
from spp_core.running.memory import chain_bytes, check_memory, workers_in_memory
from spp_core.running.shortfalls import shortfalls
from spp_core.running.slices import Slice
from spp_core.running.updating.starts import Start
from spp_core.scoring.direction import Doubt, direction_doubt
from spp_core.settings import Settings

MOST_CURVE_ROWS = 1000
SHORTEST_SLICE, LONGEST_SLICE = 0.25, 1.0
LEAST_CHECKED_SWEEPS = 12
START_SWEEPS = 6
"""A chain's start takes about as long."""
ENDLESS = 10**9
BYTES_PER_SECOND = 15e6
"""A small share of what a pipe and a disk can take."""


@dataclass(eq=False)
class Run:
    network: Network
    settings: Settings
    data: Data
    chains: list[Chain]
    seconds: float = 0.0
    """Wall-clock time of warm start and sampling, without the turns of other runs."""
    curve: Array = field(default_factory=lambda: np.empty(0, CURVE))
    most_workers: int | None = None
    key: str = field(default_factory=lambda: uuid.uuid4().hex)
    final_chains: dict[int, Chain] = field(default_factory=dict)
    """By index: those that go on with all links once `chains` have ended. See `finals`."""
    starts: list[Start] = field(default_factory=list)
    """For an update: where each chain takes over."""
    earlier: Earlier | None = None
    given_names: tuple[GivenName, ...] = ()
    _local_cautions: list[str] = field(default_factory=list)
    _unsettled_at: int = 0
    _next_measure: float = 0.0

    @staticmethod
    def of(network: Network, settings: Settings) -> "Run":
        """Split the network and choose the defaults. Raises an `InputError` if it cannot be fit."""
        return Run.on(network, settings, split(network, settings))

    @staticmethod
    def on(network: Network, settings: Settings, data: Data) -> "Run":
        settings = with_defaults(settings, data)
        check_memory(data, settings)
        return Run(network, settings, data, [Chain(i) for i in range(settings.chains or 1)])

    @cached_property
    def recipe(self) -> Recipe:
        return Recipe.of(self.data.kind, self.settings)

    @property
    def started(self) -> bool:
        return any(chain.state for chain in self.chains)

    @property
    def finished(self) -> bool:
        return self.progress >= 1

    @property
    def scored(self) -> bool:
        """Whether the chains that never see a held-out pair have ended."""
        if self.settings.seconds:
            return self.started and self.seconds >= self._scored_seconds
        return all(chain.sweep >= (self.settings.sweeps or 1) for chain in self.chains)

    @property
    def finals(self) -> list[Chain]:
        """A final chain for each scored one. Those from before a run was extended start anew."""
        if not (self.settings.all_links and self.scored):
            return []
        finals = [self.final_chains.get(chain.index) for chain in self.chains]
        return [
            final if final and final.origin == chain.sweep else chain.final()
            for chain, final in zip(self.chains, finals, strict=True)
            if chain.state
        ]

    @property
    def sweep(self) -> int:
        """The slowest chain's. A chain that a time budget never reached does not count."""
        return min(chain.sweep for chain in self.chains if chain.state or not self.finished)

    @property
    def next_stop(self) -> int:
        """The sweep at which the scored chains wait for each other: a check, or their last.

        Checks fall on fixed sweeps, so that where a fit stops does not depend on the clock.
        """
        last, warmup = self.settings.sweeps or ENDLESS, self.settings.warmup or 0
        if not self.settings.stop_early:
            return last
        check = warmup + max(warmup, LEAST_CHECKED_SWEEPS)
        while check <= self._unsettled_at or any(chain.sweep > check for chain in self.chains):
            check += check // 2
        return min(check, last)

    @property
    def progress(self) -> float:
        if self.settings.seconds:
            return min(1.0, self.seconds / self.settings.seconds) if self.started else 0.0
        done, left = self._sweeps_until(self.settings.sweeps or 1)
        return done / (done + left)

    @property
    def seconds_left(self) -> float | None:
        """If it had the workers to itself, and stopped at its next check, as most fits do."""
        if self.settings.seconds or not self.progress:
            return self.seconds * (1 / self.progress - 1) if self.progress else None
        done, left = self._sweeps_until(self.next_stop)
        started = sum(chain.sweep > 0 for chain in self.chains)
        left += START_SWEEPS * (len(self.chains) - started)
        return self.seconds * left / (done + START_SWEEPS * started)

    @property
    def auc(self) -> float | None:
        """Pooled, as last measured."""
        last = self.curve["auc"][-1] if len(self.curve) else np.nan
        return None if np.isnan(last) else float(last)

    @property
    def warnings(self) -> list[str]:
        found = cautions(self.settings, self.data) + ([self._doubt.warning] if self._doubt else [])
        found += self._local_cautions
        if self.settings.feature_weight and not self.data.features:
            found.append("feature_weight does nothing, since no features were given.")
        return found + (shortfalls(self.settings, self.chains) if self.finished else [])

    def fit(self, running: bool = False) -> Fit:
        """The result so far. It does not change when the run goes on."""
        fit = Fit(self.network, self.settings, self.data, [*self.chains], self.seconds, self.curve)
        fit.running, fit.earlier, fit.given_names = running, self.earlier, self.given_names
        if self.finished:
            fit.final_chains = [chain for chain in self.finals if chain.sweep > chain.origin]
        return fit

    def stay_local(self, workers: int) -> None:
        """It will run on this machine, so use no more workers than its memory holds."""
        wanted, affordable = self.lanes(workers), workers_in_memory(self.data)
        if affordable < wanted:
            self.most_workers = affordable
            self._local_cautions = [
                f"Memory holds only {affordable} of {wanted} workers for this network, so the fit "
                "takes longer. The result of a given number of sweeps is the same."
            ]

    def lanes(self, workers: int) -> int:
        """How many workers it can keep busy."""
        return min(workers, len(self.chains), self.most_workers or workers)

    def next_slice(self, busy: Collection[int], workers: int, pending: float) -> Slice | None:
        """The slice that is due, given the chains that are out and their time so far."""
        finals, lanes = self.finals, self.lanes(workers)
        chains = finals or self.chains
        idle = [c for c in chains if c.index not in busy and c.sweep < self._goal(c)]
        if not idle or len(busy) >= lanes or self.finished:
            return None
        if not self._affords_another_chain():
            idle = [chain for chain in idle if chain.state] or idle
        chain = min(idle, key=self._effort)
        seconds = min(max(self.seconds / 8, SHORTEST_SLICE), self._longest_slice)
        # The live picture follows chain 0, so it takes small steps and keeps up with the mean.
        if idle[0].index == 0 and self._effort(idle[0]) <= np.mean([*map(self._effort, chains)]):
            chain = idle[0]
        if chain.index == 0 and len(chains) > lanes and not finals:
            seconds /= 3
        if not (self.started or busy):
            seconds = 0  # one sweep, for the first picture
        if self.settings.seconds:
            end = self.settings.seconds if finals else self._scored_seconds
            left = end - self.seconds - pending
            if left <= 0 and (self.started or busy):
                return None
            seconds = min(seconds, max(left * lanes / len(chains), 0.01))
        sweeps = self._goal(chain) - chain.sweep
        start = self.starts[chain.index % len(self.starts)] if self.starts else None
        chain, start = chain.without_past(), None if chain.state else start
        return Slice(self.key, None, self.recipe, self.settings, chain, sweeps, seconds, start)

    def absorb(self, later: Chain, seconds: float) -> Chain:
        """Take in what a worker made of a slice, in this much of the run's time."""
        if later.origin:
            past = next(chain for chain in self.finals if chain.index == later.index)
            chain = self.final_chains[later.index] = joined(self.data, past, later)
        else:
            chain = self.chains[later.index] = joined(self.data, self.chains[later.index], later)
        self.seconds += seconds
        self.stop_if_settled()
        return chain

    def stop_if_settled(self) -> None:
        """If all chains stand at a check and have settled, that is the last sweep."""
        check = self.next_stop
        if check != self.settings.sweeps and all(chain.sweep == check for chain in self.chains):
            self._unsettled_at = check
            if has_settled(self.data.visible, self.settings, self.chains):
                ended = {"sweeps": check, "stop_early": None}
                self.settings = self.settings.model_copy(update=ended)

    def measure(self, now: bool = False) -> None:
        """Add the pooled AUC to the curve; unless `now`, only as often as is cheap."""
        began = time.monotonic()
        if not now and began < self._next_measure:
            return
        scores = pooled_scores(self.chains)
        if scores is None:
            return
        score = auc(scores[self.data.tested.held_out], self.data.tested.truth)
        older = self.curve[::2] if len(self.curve) >= MOST_CURVE_ROWS else self.curve
        older = older[older["seconds"] < self.seconds]
        self.curve = np.append(older, np.array([(self.seconds, self.sweep, score)], CURVE))
        ended = time.monotonic()
        self._next_measure = ended + max(30 * (ended - began), self.seconds / 200)

    @cached_property
    def _doubt(self) -> Doubt | None:
        return direction_doubt(self.network.kind, self.network.links, self.network.shape[0])

    @property
    def _scored_seconds(self) -> float:
        return (self.settings.seconds or 0) / (1 + FINAL_SHARE * bool(self.settings.all_links))

    @property
    def _longest_slice(self) -> float:
        """Longer where a chain is large, since each slice is sent back and stored."""
        return max(LONGEST_SLICE, chain_bytes(self.data) / BYTES_PER_SECOND)

    def _sweeps_until(self, last: int) -> tuple[int, int]:
        """Done and left, of all chains and their final ones."""
        done = sum(min(chain.sweep, last) for chain in self.chains)
        left = last * len(self.chains) - done
        if finals := self.finals:
            done += sum(chain.sweep - chain.origin for chain in finals)
            left += sum(max(self._goal(chain) - chain.sweep, 0) for chain in finals)
        elif self.settings.all_links:
            left += final_sweeps(last) * len(self.chains)
        return done, left

    def _goal(self, chain: Chain) -> int:
        """The sweep at which it ends."""
        if self.settings.sweeps and chain.origin:
            return chain.origin + final_sweeps(chain.origin)
        return self.next_stop

    def _affords_another_chain(self) -> bool:
        """Under a budget, the started chains first show what a warm-up costs."""
        if not self.settings.seconds:
            return True
        warmup, started = self.settings.warmup or 0, [c for c in self.chains if c.state]
        if any(chain.sweep < warmup for chain in started):
            return False
        taken = [c.trace["seconds"][c.trace["sweep"] <= warmup].max(initial=0) for c in started]
        return bool(self._scored_seconds - self.seconds >= 3 * min(taken, default=0))

    def _effort(self, chain: Chain) -> float:
        return chain.seconds if self.settings.seconds else chain.sweep
