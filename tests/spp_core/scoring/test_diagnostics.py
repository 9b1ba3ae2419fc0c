import json
from dataclasses import replace

import numpy as np
import pytest

from spp_core.models.chain import TRACE, Chain, advance
from spp_core.running.run import Run
from spp_core.scoring.diagnostics import verdict
from spp_core.settings import Settings
from tests.networks import from_dense, planted_groups

RUN = Run.of(planted_groups(), Settings())
SWEEPS = np.arange(1, 151)


def made_up(likelihood, scatter=0.01, chains=4):
    """Chains of 150 sweeps, with `likelihood(rng)` as their trace."""
    rng = np.random.default_rng(0)
    agreed = rng.normal(-2, 2, RUN.data.masked.size)
    made = []
    for index in range(chains):
        trace = np.zeros(len(SWEEPS), TRACE)
        trace["sweep"], trace["log_likelihood"] = SWEEPS, likelihood(rng)
        scores = 1 / (1 + np.exp(-rng.normal(agreed, scatter)))
        made.append(Chain(index, sweep=150, kept=100, scores=scores, trace=trace))
    return made


def level(rng):
    return rng.normal(-5000, 10, len(SWEEPS))


def judge(chains, run=RUN):
    result = verdict(run.data, run.settings, chains)
    json.dumps(result.model_dump(), allow_nan=False)
    return result


def fitted(network, **given):
    run = Run.of(network, Settings(**given))
    return [advance(run.data, run.settings, c, run.settings.sweeps) for c in run.chains], run


def test_level_chains_that_agree_are_enough():
    result = judge(made_up(level))
    assert (result.status, result.run_longer) == ("enough", False)
    assert result.details.r_hat == pytest.approx(1, abs=0.02)
    assert result.details.ess == pytest.approx(400, rel=0.3)
    assert result.details.agreement > 0.99


def test_chains_at_different_heights_have_a_high_r_hat_and_raise_no_alarm():
    result = judge(made_up(lambda rng: level(rng) + rng.normal(0, 200)))
    assert result.details.r_hat > 2
    assert result.status == "enough"


@pytest.mark.parametrize(("slope", "status"), [(500, "rising"), (50, "enough"), (-500, "enough")])
def test_a_rise_counts_by_what_more_sweeps_would_gain(slope, status):
    result = judge(made_up(lambda rng: level(rng) + slope * np.log(SWEEPS / 150)))
    assert (result.status, result.run_longer) == (status, status == "rising")
    assert result.details.rise == pytest.approx(slope * np.log(250 / 150) / 5000, rel=0.1)


def test_a_trend_within_the_noise_is_no_rise():
    result = judge(made_up(lambda rng: rng.normal(-50, 20, 150) + 10 * np.log(SWEEPS / 150)))
    assert result.details.rise > 0.025
    assert result.status == "enough"


def test_scattered_predictions_call_for_more_chains_and_more_chains_cure_them():
    assert judge(made_up(level, scatter=2, chains=2)).status == "disagreeing"
    assert judge(made_up(level, scatter=2, chains=32)).status == "enough"


def test_a_constant_trace_is_stuck_unless_the_model_is_an_optimiser():
    chains = made_up(lambda rng: -5000)
    result = judge(chains)
    assert (result.status, result.details.ess) == ("stuck", None)
    assert judge(chains, replace(RUN, settings=Settings(model="mta"))).status == "enough"


def test_before_the_end_of_warm_up_it_is_too_early():
    warming = advance(RUN.data, RUN.settings, Chain(0), 3)
    for chains in ([], [Chain(0)], [warming, Chain(1)]):
        assert judge(chains).status == "too_early"


def test_chains_that_lag_are_left_out():
    assert judge([*made_up(level), Chain(4)]).details.chains == 4


def test_a_default_fit_is_enough_whatever_the_held_out_truth():
    chains, run = fitted(planted_groups(), chains=3)
    result = judge(chains, run)
    assert result.status == "enough"
    assert judge(chains, replace(run, data=replace(run.data, truth=1 - run.data.truth))) == result


def test_a_short_run_of_the_papers_sampler_is_still_rising():
    assert judge(*fitted(planted_groups(size=50), sampler="paper", sweeps=18)).status == "rising"


@pytest.mark.parametrize("given", [{"chains": 1}, {"chains": 2, "holdout": 0}], ids=str)
def test_it_needs_neither_a_second_chain_nor_held_out_pairs(given):
    result = judge(*fitted(planted_groups("undirected"), sweeps=60, **given))
    assert result.status == "enough"
    assert result.details.agreement > 0.9


@pytest.mark.parametrize("matrix", [[[0, 1], [0, 0]], np.ones((5, 5))], ids=["pair", "complete"])
def test_tiny_networks_get_a_verdict(matrix):
    assert judge(*fitted(from_dense(matrix), chains=2, sweeps=30)).details.noise >= 0
