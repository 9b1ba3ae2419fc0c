import os
import signal
import subprocess
import sys
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import spp_core as spp
from benchmarks.server import ROOT
from spp_core.models.chain import advance, pooled_scores
from spp_core.results import scoring
from spp_core.running import completing, memory
from spp_core.running.kernels import Recipe, is_cached, load_kernels, will_be_cached
from spp_core.running.run import Run
from spp_core.settings import Settings
from tests.executors import Watched
from tests.networks import planted_groups

SHORT = {"chains": 3, "sweeps": 24, "seed": 1, "progress": False}


def test_the_result_depends_on_the_seed_but_not_on_workers_or_slices(monkeypatch):
    monkeypatch.setattr(completing, "SHORT_WORK", 0)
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
        "import spp_core.running.completing as completing; completing.SHORT_WORK = 0\n"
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


def test_workers_that_memory_cannot_hold_are_left_out_with_a_warning(monkeypatch):
    run = Run.of(planted_groups(), Settings(chains=8))
    run.stay_local(4)
    assert (run.lanes(4), run.warnings) == (4, [])
    monkeypatch.setattr(memory, "memory_allowed", lambda: 600_000_000)
    run.stay_local(4)
    assert run.lanes(4) == 2
    assert "Memory holds only 2 of 4 workers" in run.warnings[0]


def test_a_limit_on_patches_is_mentioned_only_where_it_binds(recwarn):
    spp.fit(planted_groups(), executor=Watched(), patches=50, **SHORT)
    assert not recwarn
    with pytest.warns(UserWarning, match="all 2 patches that it was allowed"):
        spp.fit(planted_groups(), executor=Watched(), patches=2, **SHORT)


def test_a_first_start_is_told_from_a_later_one(tmp_path, monkeypatch):
    recipe = Recipe.of("directed", Settings())
    load_kernels(recipe)
    assert is_cached(recipe)
    monkeypatch.setenv("SPP_CACHE_DIR", str(tmp_path))
    assert will_be_cached(recipe)
    (tmp_path / "a file").touch()
    monkeypatch.setenv("SPP_CACHE_DIR", str(tmp_path / "a file"))
    with pytest.warns(UserWarning, match="Set SPP_CACHE_DIR"):
        assert spp.fit(planted_groups(), **SHORT).auc > 0.8


def test_a_small_default_fit_stops_early_without_processes_however_it_is_sliced(monkeypatch):
    load_kernels(Recipe.of("undirected", Settings()))
    monkeypatch.setattr(completing, "LocalWorkers", None)
    monkeypatch.setattr(completing, "SHORT_WORK", 1000)
    cliques = planted_groups("undirected", size=8, inside=0.95)
    fit, sliced = spp.fit(cliques, quiet=True), spp.fit(cliques, executor=Watched(), quiet=True)
    assert fit.summary().sweeps == fit.settings.sweeps == sliced.settings.sweeps < 200
    assert not fit.summary().verdict.run_longer
    assert np.array_equal(pooled_scores(fit.chains), pooled_scores(sliced.chains))


def test_only_a_normal_fit_that_was_not_given_its_sweeps_stops_early():
    for given in ({"sweeps": 450}, {"effort": "thorough"}, {"effort": "quick"}, {"model": "spp"}):
        assert not Run.of(planted_groups(), Settings(**given)).settings.stop_early


@pytest.mark.parametrize("changing", [False, True])
def test_chains_go_on_while_their_answers_change(changing):
    run = Run.of(planted_groups(), Settings(chains=2))
    check, most = run.next_stop, run.settings.sweeps
    for chain in run.chains:
        assert run.next_stop == check
        chain = advance(run.data, run.settings, chain, check)
        early = list(chain.draws)[: len(chain.draws) // 2] * changing
        order = np.random.default_rng(0).permutation(chain.state.row_order)
        lost = {at: replace(chain.draws[at], row_order=order, column_order=order) for at in early}
        run.absorb(replace(chain, draws=chain.draws | lost), 0)
    assert check < run.next_stop < most if changing else run.settings.sweeps == check < most


def test_the_time_left_counts_the_start_and_the_likely_stop():
    run = Run.of(planted_groups(), Settings(chains=2))
    assert run.seconds_left is None
    # One second a sweep, and six for a start.
    run.absorb(advance(run.data, run.settings, run.chains[0], 1), 7)
    assert run.next_stop == 40 < run.settings.sweeps
    assert run.seconds_left == 39 + (6 + 40) + 2 * 8


def test_a_quick_fit_leaves_the_figures_to_export_unless_old_ones_would_mislead(tmp_path):
    figures = {"matrix.png", "report.html"}
    fit = spp.fit(planted_groups(), effort="quick", out=tmp_path, quiet=True)
    written = {path.name for path in tmp_path.iterdir()}
    assert {"fit.npz", "communities.csv", "predictions.csv"} <= written and not figures & written
    assert fit.auc > 0.8 and len(fit.communities()) == 3
    assert spp.load(tmp_path).settings.effort == "quick"

    (tmp_path / "matrix.png").write_bytes(b"another fit's")
    spp.fit(planted_groups(), effort="quick", out=tmp_path, quiet=True)
    assert (tmp_path / "matrix.png").read_bytes().startswith(b"\x89PNG")


def test_a_fit_that_has_settled_is_not_told_to_run_longer(monkeypatch):
    def judged(**given):
        return spp.fit(planted_groups(), chains=2, sweeps=9, quiet=True, **given).summary().verdict

    assert judged().status == "too_early"
    monkeypatch.setattr(scoring, "LARGE", 0)
    assert "have settled" in judged().length and not judged().run_longer
    assert "first look" in judged(effort="quick").length
    monkeypatch.setattr(scoring, "has_settled", lambda *given: False)
    assert judged().run_longer
