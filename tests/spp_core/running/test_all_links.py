import numpy as np
import pytest

import spp_core as spp
from spp_core.models.chain import pooled_scores
from spp_core.posterior.shown import shown_state, snapshots
from spp_core.results.outcome import scored
from spp_core.running.completing import complete
from spp_core.running.extending import extended
from spp_core.running.run import Run
from spp_core.settings import Settings
from tests.executors import Watched
from tests.networks import from_dense, planted_groups


def finished(network, slices=5, **settings):
    run = Run.of(network, Settings(**{"chains": 2, "sweeps": 30, "warmup": 10} | settings))
    complete([run], 1, Watched(sweeps=slices), progress=False)
    return run


def likelihoods(chains):
    return [chain.trace["log_likelihood"].tolist() for chain in chains]


def test_the_final_chains_see_every_link_and_the_score_sees_none_of_that():
    network = planted_groups()
    fit, scored_only = finished(network).fit(), finished(network, all_links=False).fit()
    assert np.array_equal(fit.final.data.links, network.links)
    assert [chain.sweep for chain in fit.final.chains] == [36, 36]
    assert np.array_equal(pooled_scores(fit.chains), pooled_scores(scored_only.chains))
    assert scored_only.final is scored(scored_only)
    assert any(shown_state(fit.final) is chain.state for chain in fit.final.chains)
    assert list(snapshots(fit.final)) == sorted(snapshots(fit.final))
    assert {0, 30, 36} <= set(snapshots(fit.final))


def test_the_hidden_truth_reaches_the_final_chains_alone():
    network = planted_groups()
    run, matrix = finished(network), np.zeros(network.shape)
    matrix[network.links] = 1
    matrix[run.data.masked] = 1 - matrix[run.data.masked]
    flipped = finished(from_dense(matrix))
    assert likelihoods(run.chains) == likelihoods(flipped.chains)
    assert likelihoods(run.finals) != likelihoods(flipped.finals)


def test_running_longer_equals_a_longer_run_however_it_is_sliced():
    run, at_once = finished(planted_groups()), finished(planted_groups(), 1, sweeps=60)
    run.settings = extended(run)
    assert not run.finished
    assert not run.fit().final_chains
    complete([run], 1, Watched(), progress=False)
    assert np.array_equal(pooled_scores(run.chains), pooled_scores(at_once.chains))
    assert likelihoods(run.finals) == likelihoods(at_once.finals)
    assert [list(c.draws) for c in run.finals] == [list(c.draws) for c in at_once.finals]


@pytest.mark.parametrize(
    "settings",
    [{"model": name} for name in ("irm", "lfrm", "mondrian", "mta")]
    + [{"sampler": "paper"}, {"warmup": 0}, {"values": "count"}],
    ids=str,
)
def test_every_model_goes_on_and_is_saved(settings, tmp_path):
    fit = finished(planted_groups(size=6), chains=1, sweeps=15, **settings).fit()
    fit.save(tmp_path / "fit.npz")
    assert likelihoods(spp.load(tmp_path).final.chains) == likelihoods(fit.final_chains)
    assert np.isfinite(likelihoods(fit.final_chains)).all()
    assert fit.final.chains[0].sweep == 18


def test_with_nothing_hidden_there_is_nothing_to_go_on_with():
    fit = finished(planted_groups(), holdout=0).fit()
    assert fit.final is scored(fit)
