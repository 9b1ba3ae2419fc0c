import math
from dataclasses import replace

import numpy as np
import pytest

from spp_core.data.split import split
from spp_core.errors import InputError
from spp_core.models.chain import Chain, advance, pooled_scores
from spp_core.models.defaults import cautions, with_defaults
from spp_core.models.paper.sampler import MOST_NODES
from spp_core.models.registry import model_for
from spp_core.numerics.arrays import Pairs
from spp_core.numerics.metrics import auc
from spp_core.settings import Settings
from tests.exactness.definition import areas, intensity
from tests.networks import from_dense, planted_groups

KINDS = ["directed", "undirected", "bipartite"]


def prepared(network, **given):
    settings = Settings(sampler="paper", **given)
    data = split(network, settings)
    return data, with_defaults(settings, data)


def run(network, sweeps=60, **given):
    data, settings = prepared(network, sweeps=sweeps, **given)
    return data, settings, advance(data, settings, Chain(0), sweeps)


@pytest.mark.parametrize("kind", KINDS)
def test_it_predicts_planted_groups(kind):
    data, settings = prepared(planted_groups(kind, size=15, groups=2, inside=0.9), sweeps=60)
    chains = [advance(data, settings, Chain(index), 60) for index in range(2)]
    assert auc(pooled_scores(chains)[data.held_out], data.truth) > 0.8


@pytest.mark.parametrize("kind", KINDS)
def test_scores_and_likelihood_equal_the_dense_formulas(kind):
    data, settings, chain = run(planted_groups(kind, size=6), sweeps=20)
    state, model = chain.state, model_for(data, settings)
    x = intensity((state.row_order, state.column_order), state.boxes, state.rates, math.exp(-6))
    chances = (np.exp(x) - 1) / (np.exp(x) + 1)
    links, seen = np.zeros(data.shape, bool), np.ones(data.shape, bool)
    links[data.links], seen[data.masked] = True, False
    if kind != "bipartite":
        np.fill_diagonal(seen, False)
    scores = chances
    if kind == "undirected":
        links, seen, scores = links | links.T, seen & seen.T, (chances + chances.T) / 2
    assert state.n_patches > 0
    assert model.score(state, Pairs.of(*np.indices(x.shape).reshape(2, -1))) == pytest.approx(
        scores.ravel()
    )
    assert model.log_likelihood(state) == pytest.approx(
        np.log(np.where(links, chances, 1 - chances)[seen]).sum()
    )


def test_slices_and_held_out_truth_change_nothing():
    data, settings, whole = run(planted_groups(size=6), sweeps=12)
    lying = replace(data, truth=1 - data.truth)
    sliced = advance(lying, settings, advance(lying, settings, Chain(0), 5), 7)
    assert np.array_equal(sliced.scores, whole.scores)
    assert np.array_equal(sliced.state.rates, whole.state.rates)


def test_a_sweep_leaves_its_state_as_it_was():
    data, settings, chain = run(planted_groups(size=6), sweeps=3)
    arrays = [chain.state.row_order, chain.state.column_order, chain.state.boxes, chain.state.rates]
    copies = [array.copy() for array in arrays]
    advance(data, settings, chain, 5)
    assert all(map(np.array_equal, arrays, copies))


def test_the_papers_gamma_explains_few_links_and_a_learned_one_explains_them_all():
    network = planted_groups()
    every_pair = Pairs.of(*np.nonzero(1 - np.eye(60)))

    def explained(data, settings, chain):
        scores = model_for(data, settings).score(chain.state, every_pair)
        return (scores - math.tanh(math.exp(-6) / 2)).sum()

    data, settings, chain = fixed = run(network, tau=0.5, gamma=0.01)
    assert (chain.state.rates * areas(chain.state.boxes)).sum() <= 50
    assert explained(*fixed) <= 25
    assert "about 25 links" in cautions(settings, data)[0]
    assert explained(*run(network)) == pytest.approx(network.n_links, rel=0.15)


def test_the_papers_settings_expect_sixty_patches_whatever_gamma_is():
    network = from_dense(np.eye(1000, k=1))
    for gamma in (0.01, 1e-6):
        model = model_for(*prepared(network, theta=0.99, tau=0.5, gamma=gamma, holdout=0))
        assert model.first_prior.expected_patches == pytest.approx(60.39, abs=0.005)


def test_the_background_stays_at_the_papers_constant():
    *_, chain = run(planted_groups(size=6, outside=0.3), sweeps=10)
    assert chain.state.parameters["background"] == math.exp(-6)


def test_patches_is_a_cap():
    *_, chain = run(planted_groups(groups=5, size=8), patches=3, tau=5)
    assert chain.trace["blocks"].max() == 3


@pytest.mark.parametrize(
    "given",
    [
        {"gamma": 1e-30},
        {"gamma": 1e6},
        {"tau": 1e-300},
        {"tau": 1e-320, "gamma": 1e6},
        {"tau": 1e6, "patches": 20},
        {"theta": 1e-12},
        {"theta": 1 - 1e-12},
        {"holdout": 0.5, "particles": 100},
    ],
    ids=str,
)
@pytest.mark.parametrize("matrix", [[[0, 1], [0, 0]], np.ones((5, 5))], ids=["pair", "complete"])
def test_extreme_settings_give_finite_results(matrix, given):
    *_, chain = run(from_dense(matrix), sweeps=10, **given)
    assert np.isfinite(chain.trace["log_likelihood"]).all()
    assert ((chain.scores > 0) & (chain.scores <= 1)).all()


def test_a_network_past_the_limit_is_refused():
    network = from_dense(np.ones((1, MOST_NODES + 1)), "bipartite")
    with pytest.raises(InputError, match=f"at most {MOST_NODES:,} nodes"):
        model_for(*prepared(network))
