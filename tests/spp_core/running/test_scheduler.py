import os
import time
from concurrent.futures import BrokenExecutor, Executor, Future
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import psutil
import pytest

from benchmarks.server import until
from spp_core.models.chain import TRACE, Chain
from spp_core.running import scheduler as scheduling
from spp_core.running.completing import complete
from spp_core.running.extending import extended
from spp_core.running.failure import MOST_ATTEMPTS, RunError
from spp_core.running.run import Run
from spp_core.running.slices import Lacked
from spp_core.running.workers import LocalWorkers
from spp_core.settings import Settings
from tests.executors import Watched
from tests.networks import planted_groups


def run_of(**settings):
    return Run.of(planted_groups(), Settings(**{"all_links": False} | settings))


class Simulation(Executor):
    """Two workers and a clock that exist only on paper. A sweep takes `pace[seed]` seconds."""

    def __init__(self, monkeypatch, pace=(0.01,), loading=0.0):
        self.now, self.out, self.most_out = 0.0, [], 0
        self._pace, self._loading = pace, loading
        monkeypatch.setattr(scheduling, "time", SimpleNamespace(monotonic=lambda: self.now))
        self.scheduler = scheduling.Scheduler(self, lambda: 2)

    def submit(self, function, piece):
        pace, chain = self._pace[piece.settings.seed], piece.chain
        sweeps = min(piece.sweeps, max(1, round(piece.seconds / pace)))
        took, state = sweeps * pace, object()
        answer = replace(
            chain, sweep=chain.sweep + sweeps, seconds=chain.seconds + took, state=state
        )
        if self.now < self._loading:
            took, answer = self._loading, Lacked.KERNELS
        self.out.append((self.now + took, Future(), answer))
        self.most_out = max(self.most_out, len(self.out))
        return self.out[-1][1]

    def run_until(self, condition):
        while not condition():
            self.scheduler.step(timeout=0)
            first = min(self.out, key=lambda task: task[0], default=None)
            self.now = min(first[0], self.now + 0.5) if first else self.now
            if first and first[0] <= self.now:
                self.out.remove(first)
                first[1].set_result(first[2])


@pytest.fixture
def unmeasured(monkeypatch):
    monkeypatch.setattr(Run, "measure", lambda self, now: None)


@pytest.mark.parametrize(("budget", "chains"), [(0.5, 8), (30, 8), (5, 3), (5, 1)])
def test_a_budget_is_wall_time_without_compiling_shared_evenly(
    monkeypatch, unmeasured, budget, chains
):
    world = Simulation(monkeypatch, pace=[0.005], loading=60)
    run = run_of(seconds=budget, chains=chains, all_links=True)
    world.scheduler.add(run)
    world.run_until(lambda: world.now >= 59)
    assert world.most_out == 1, "only one worker compiles"
    assert world.scheduler.will_compile(run.recipe)
    world.run_until(lambda: not world.scheduler.runs)
    assert not world.scheduler.will_compile(run.recipe)
    assert world.now - 60 == pytest.approx(budget, abs=0.03)
    assert run.seconds == pytest.approx(budget, abs=0.03)
    shares = [chain.seconds for chain in run.chains]
    assert min(shares) > 0.75 * max(shares)
    final = sum(chain.seconds for chain in run.fit().final_chains)
    assert final == pytest.approx(sum(shares) / 5, rel=0.25)


@pytest.mark.parametrize(("warmup", "warming", "chosen"), [(3, 0.1, 1), (3, 0.2, 0), (9, 0.1, 0)])
def test_the_rest_of_a_budget_does_not_go_to_one_more_warm_up(warmup, warming, chosen):
    run = run_of(seconds=1, chains=2, warmup=warmup)
    trace = np.zeros(5, TRACE)
    trace["sweep"], trace["seconds"] = range(1, 6), [0.01, 0.02, warming, 0.4, 0.5]
    run.chains[0], run.seconds = Chain(0, 5, 0.5, object(), trace=trace), 0.5
    assert run.next_slice([], workers=1, pending=0).chain.index == chosen


def test_the_first_slice_is_one_sweep_for_the_first_picture():
    run = run_of(chains=2)
    assert run.next_slice([], workers=2, pending=0).seconds == 0
    assert run.next_slice([0], workers=2, pending=0).seconds > 0.1


@pytest.mark.parametrize("pace", [0.01, 600], ids=["many sweeps", "endless sweeps"])
def test_a_small_run_is_not_stuck_behind_huge_ones(monkeypatch, unmeasured, pace):
    world = Simulation(monkeypatch, pace=[pace, 0.01])
    huge = [run_of(sweeps=10**6) for _ in range(10)]
    for run in huge:
        world.scheduler.add(run)
    world.run_until(lambda: all(run.started for run in huge))
    small, added = run_of(seed=1, chains=2, sweeps=100), world.now
    world.scheduler.add(small)
    world.run_until(lambda: small.finished)
    assert world.now - added < 10


def test_two_workers_halve_the_time_and_chain_0_moves_in_smaller_steps(monkeypatch, unmeasured):
    world, run = Simulation(monkeypatch), run_of(chains=8, sweeps=300)
    world.scheduler.add(run)
    seen = [set(), set()]

    def look():
        for sweeps, chain in zip(seen, run.chains, strict=False):
            sweeps.add(chain.sweep)
        return run.finished

    world.run_until(look)
    assert world.now == pytest.approx(8 * 300 * 0.01 / 2, rel=0.05)
    assert len(seen[0]) > 2 * len(seen[1])


def test_data_travels_once_a_worker():
    executor = Watched()
    complete([run_of(chains=4, sweeps=30)], 2, executor, progress=False)
    assert len(executor.slices) >= 24
    assert sum(piece.data is not None for piece in executor.slices) == 2


def test_a_failed_slice_is_tried_again_but_not_for_ever():
    faults = [BrokenExecutor()] * (MOST_ATTEMPTS - 1)

    def fail(piece):
        if piece.chain.sweep == 5 and faults:
            raise faults.pop()
        if piece.chain.sweep == 10:
            raise ZeroDivisionError("at sweep 10")

    run, executor = run_of(chains=1, sweeps=30), Watched(fail)
    with pytest.raises(RunError, match="ZeroDivisionError: at sweep 10"):
        complete([run], 1, executor, progress=False)
    assert run.sweep == 10
    assert sum(piece.chain.sweep == 10 for piece in executor.slices) == MOST_ATTEMPTS


def test_a_worker_dies_alone_and_can_be_interrupted():
    with LocalWorkers(0) as workers:
        sleeping, dying = workers.submit(time.sleep, 600), workers.submit(os._exit, 1)
        assert isinstance(dying.exception(), BrokenExecutor)
        replacement = psutil.Process(workers.submit(os.getpid).result())
        assert not sleeping.done()
        workers.interrupt(sleeping)
        assert until(sleeping.done, 30)
    assert until(lambda: not replacement.is_running(), 30)


@pytest.mark.parametrize(
    ("settings", "asked", "sweeps", "seconds", "warmup"),
    [
        ({"sweeps": 30}, {}, 60, None, 10),
        ({"sweeps": 30}, {"sweeps": 50}, 50, None, 10),
        ({"sweeps": 30}, {"sweeps": 20}, 50, None, 10),
        ({"sweeps": 30}, {"seconds": 9}, None, 9, 10),
        ({"seconds": 2, "warmup": 10}, {}, None, 4, 10),
        ({"seconds": 2, "warmup": 10}, {"sweeps": 50}, 50, None, 10),
        ({"sweeps": 3000, "warmup": 1000}, {"sweeps": 120}, 120, None, 40),
    ],
)
def test_extending_a_run_at_sweep_30_and_2_seconds(settings, asked, sweeps, seconds, warmup):
    run = run_of(**{"warmup": 10} | settings)
    run.chains = [replace(chain, sweep=30, state=object()) for chain in run.chains]
    run.seconds = 2.0
    new = extended(run, **asked)
    assert (new.sweeps, new.seconds, new.warmup) == (sweeps, seconds, warmup)
