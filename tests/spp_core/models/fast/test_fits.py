"""Whole chains on small networks."""

import numpy as np
import pytest

from spp_core.models.fast.prior.patch_prior import masses
from spp_core.numerics.metrics import auc
from tests.networks import from_dense, planted_groups, run_chain


@pytest.mark.parametrize("model", ["spp", "spp-dc"])
@pytest.mark.parametrize("kind", ["directed", "undirected", "bipartite"])
def test_held_out_links_are_ranked_about_as_well_as_by_the_truth(kind, model):
    data, _, chain = run_chain(planted_groups(kind), model=model)
    pairs = data.masked.take(data.held_out)
    best = auc((pairs.rows % 3 == pairs.columns % 3).astype(float), data.truth)
    assert auc(chain.scores[data.held_out], data.truth) > best - 0.03


def test_an_undirected_network_has_one_order_and_its_patches_above_the_diagonal():
    state = run_chain(planted_groups("undirected"))[2].state
    assert np.array_equal(state.row_order, state.column_order)
    assert state.n_patches >= 3
    assert (state.boxes[:, :2] <= state.boxes[:, 2:]).all()


def test_reciprocity_finds_the_way_back():
    links = np.random.default_rng(0).random((80, 80)) < 0.05
    network = from_dense(links | links.T)
    found = {}
    for reciprocity in (True, False):
        data, _, chain = run_chain(network, reciprocity=reciprocity)
        found[reciprocity] = auc(chain.scores[data.held_out], data.truth)
    assert found[False] < 0.7 < 0.9 < found[True]


def test_asking_for_few_patches_gives_that_many():
    network = planted_groups("undirected", size=12, groups=10)
    assert run_chain(network)[2].state.n_patches >= 10
    assert run_chain(network, patches=4)[2].trace["blocks"][5:].tolist() == [4] * 55


@pytest.mark.parametrize("gamma", [1e-4, 1e-2, 1e3])
def test_a_fixed_gamma_keeps_its_budget_through_warm_up(gamma):
    chain = run_chain(planted_groups(), tau=0.5, gamma=gamma)[2]
    for state in [*chain.early.values(), *chain.draws.values()]:
        assert masses(state).sum() <= 0.5 / gamma * (1 + 1e-9)


@pytest.mark.parametrize("model", ["spp", "spp-dc"])
@pytest.mark.parametrize("kind", ["directed", "undirected", "bipartite"])
@pytest.mark.parametrize(
    "matrix",
    [[[0, 1], [0, 0]], np.ones((6, 6)), np.eye(6, k=1) * (np.arange(6) % 2), np.eye(9, k=8)],
    ids=["one pair", "complete", "disconnected", "one link"],
)
def test_degenerate_networks_give_probabilities(matrix, kind, model):
    chain = run_chain(from_dense(matrix, kind), model=model, holdout=0.5, sweeps=30)[2]
    assert ((chain.scores >= 0) & (chain.scores <= 1)).all()
    assert np.isfinite(chain.trace["log_likelihood"]).all()


@pytest.mark.parametrize(
    "given",
    [{"theta": 1e-12}, {"theta": 1 - 1e-12}, {"tau": 1e-12}, {"tau": 1e6}, {"gamma": 1e-30}],
    ids=str,
)
def test_extreme_settings_give_probabilities(given):
    chain = run_chain(planted_groups(size=6), sweeps=30, **given)[2]
    assert ((chain.scores >= 0) & (chain.scores <= 1)).all()
    assert np.isfinite(chain.trace["log_likelihood"]).all()
