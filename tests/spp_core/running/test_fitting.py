import os
import signal
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

import spp_core as spp
from benchmarks.server import ROOT
from spp_core.chain import pooled_scores
from spp_core.running import memory
from spp_core.running.kernels import Recipe, is_cached, load_kernels
from spp_core.settings import Settings
from tests.executors import Watched
from tests.networks import planted_groups

SHORT = {"chains": 3, "sweeps": 24, "seed": 1, "progress": False}


def test_the_result_depends_on_the_seed_but_not_on_workers_or_slices():
    network = planted_groups()
    in_processes = spp.fit(network, workers=2, **SHORT)
    in_small_slices = spp.fit(network, executor=Watched(sweeps=1), workers=1, **SHORT)
    other_seed = spp.fit(network, executor=Watched(), **SHORT | {"seed": 2})
    assert np.array_equal(pooled_scores(in_processes.chains), pooled_scores(in_small_slices.chains))
    assert in_processes.communities() == in_small_slices.communities()
    assert in_processes.auc != other_seed.auc
    assert in_processes.curve["auc"][-1] == in_processes.auc > 0.85


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import networkx as nx, spp_core as spp\n"
        "print('once')\n"
        "print(spp.fit(nx.karate_club_graph(), chains=1, sweeps=6).chains[0].sweep)\n"
    )
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, env=environment)
    assert done.stdout.split() == ["once", "6"], done.stderr


def test_kind_top_and_unknown_shape_the_network():
    options = {"kind": "directed", "top": 20, "unknown": [(0, "newcomer")]}
    fit = spp.fit(nx.karate_club_graph(), executor=Watched(), **options, **SHORT)
    assert (fit.network.kind, fit.network.n_nodes) == ("directed", 21)
    assert 0 < fit.predict([(0, "newcomer")])[0] < 1


def test_ctrl_c_returns_the_fit_so_far():
    def interrupt(piece):
        if piece.chain.sweep == 10:
            signal.raise_signal(signal.SIGINT)

    with pytest.warns(UserWarning, match="Interrupted"):
        fit = spp.fit(planted_groups(), executor=Watched(interrupt), chains=1, sweeps=10**6)
    assert 10 <= fit.chains[0].sweep < 10**6


def test_a_budget_too_small_for_warm_up_gives_a_result_and_a_warning():
    with pytest.warns(UserWarning, match="Time ran out"):
        fit = spp.fit(planted_groups(), executor=Watched(), seconds=1e-6, progress=False)
    assert fit.auc is not None


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"workers": 0}, "workers"),
        ({"sweep": 5}, "sweep"),
        ({"theta": 0.01, "tau": 1000}, "patches"),
    ],
)
def test_bad_settings_are_refused_by_name(options, cause):
    with pytest.raises(spp.InputError, match=cause):
        spp.fit(planted_groups(), **options)


def test_chains_that_would_exhaust_memory_are_refused(monkeypatch):
    monkeypatch.setattr(memory, "memory_allowed", lambda: 2_000_000)
    spp.fit(planted_groups(), executor=Watched(), **SHORT)
    with pytest.raises(spp.InputError, match="64 chains"):
        spp.fit(planted_groups(), chains=64)


def test_a_first_start_is_told_from_a_later_one(tmp_path, monkeypatch):
    load_kernels(Recipe.of("directed", Settings()))
    assert is_cached()
    monkeypatch.setenv("SPP_CACHE_DIR", str(tmp_path))
    assert not is_cached()
