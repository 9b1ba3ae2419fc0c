from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.special import betaln, expit
from sklearn.metrics import adjusted_rand_score

import spp_core as spp
from spp_core.data.split import split
from spp_core.models.baselines.blocks import log_beta
from spp_core.models.baselines.limits import LIMITS
from spp_core.models.baselines.mta import TILES, best_set
from spp_core.models.baselines.odds import log_normaliser, moments
from spp_core.models.chain import Chain, advance, pooled_scores
from spp_core.models.defaults import with_defaults
from spp_core.models.registry import model_for
from spp_core.numerics.arrays import Pairs, positions
from spp_core.numerics.metrics import auc
from spp_core.scoring.heuristics import heuristic_scores
from spp_core.settings import Settings
from tests.networks import SHARED_DATA, from_dense, needs_shared_data, numbered, planted_groups

KINDS = ("directed", "undirected", "bipartite")
every_model = pytest.mark.parametrize("model", LIMITS)


def run(network, model, sweeps=12, chains=1, **more):
    settings = Settings(model=model, sweeps=sweeps, **more)
    data = split(network, settings)
    settings = with_defaults(settings, data)
    done = [advance(data, settings, Chain(index), sweeps) for index in range(chains)]
    return data, model_for(data, settings), done


def chances(model, state, shape):
    return model.score(state, Pairs.of(*np.indices(shape).reshape(2, -1))).reshape(shape)


def painted(state, values, shape):
    """The sum of the values of the boxes over each cell, by node."""
    picture = np.zeros(shape)
    for (top, bottom, left, right), value in zip(state.boxes, values, strict=True):
        picture[top:bottom, left:right] += value
    return picture[np.ix_(positions(state.row_order), positions(state.column_order))]


def recovered(truth, model, kind="bipartite", sweeps=60):
    network = from_dense(np.random.default_rng(1).random(truth.shape) < truth, kind)
    _, fitted, (chain,) = run(network, model, sweeps)
    mean = np.mean([chances(fitted, state, truth.shape) for state in chain.draws.values()], axis=0)
    assert abs(mean - truth).mean() < 0.025 < abs(truth.mean() - truth).mean() / 5
    return chain.state


def test_irm_recovers_a_grid():
    rows, columns = np.arange(120) % 4, np.arange(150) % 3
    rates = np.array([[0.9, 0.1, 0.1], [0.1, 0.8, 0.1], [0.7, 0.7, 0.05], [0.05, 0.3, 0.9]])
    state = recovered(rates[np.ix_(rows, columns)], "irm", sweeps=300)  # twin groups merge slowly
    assert adjusted_rand_score(rows, state.parameters["row_groups"]) > 0.95
    assert adjusted_rand_score(columns, state.parameters["column_groups"]) > 0.95


def test_mondrian_recovers_nested_cuts():
    truth, rng = np.full((120, 150), 0.05), np.random.default_rng(0)
    truth[:50, :100], truth[50:, :40], truth[90:, 40:] = 0.9, 0.6, 0.5
    state = recovered(rng.permutation(rng.permutation(truth), axis=1), "mondrian", sweeps=200)
    areas = np.diff(state.boxes.reshape(-1, 2, 2)).prod(axis=1).ravel()
    assert areas[state.rates > 0.8].sum() == pytest.approx(50 * 100, rel=0.05)


def test_lfrm_recovers_overlapping_features():
    features = np.random.default_rng(0).random((200, 3)) < 0.35
    weights = np.array([[4.0, 0, -1], [1.5, 3.5, 0], [0, -1, 4]])
    state = recovered(expit(features @ weights @ features.T - 3), "lfrm", "directed")
    found = state.parameters["features"][:, 1:]
    assert (abs(np.corrcoef(features.T, found.T)[:3, 3:]).max(axis=1) > 0.9).all()


def test_mta_recovers_scattered_tiles():
    truth, rows, columns = np.full((120, 150), 0.02), np.arange(120), np.arange(150)
    tiles = [
        np.outer(rows % 2 == 0, columns % 3 == 0),
        np.outer(rows % 3 == 0, columns % 3 == 1),
        np.outer(rows % 4 == 1, columns % 5 < 2),
    ]
    truth[(planted := tiles[0] | tiles[1] | tiles[2] & (rows % 3 > 0)[:, None])] = 0.95
    state = recovered(truth, "mta")
    assert ((painted(state, state.rates, truth.shape) > 0.5) == planted).mean() > 0.995


def test_mta_never_gets_worse_and_has_at_most_its_tiles():
    _, _, (chain,) = run(planted_groups(groups=6), "mta", 40)
    assert np.diff(chain.trace["log_likelihood"]).min() > -10  # it maximises the posterior
    assert chain.trace["log_likelihood"][-1] > chain.trace["log_likelihood"][0]
    assert chain.trace["blocks"].max() <= TILES == 16


@every_model
@pytest.mark.parametrize("kind", KINDS)
def test_likelihood_and_picture_agree_with_the_scores(model, kind):
    data, fitted, (chain,) = run(planted_groups(kind), model)
    state, cells = chain.state, Pairs.of(*np.indices(data.shape).reshape(2, -1))
    chance = fitted.score_cells(state, cells).reshape(data.shape)
    linked, seen = np.zeros(data.shape, bool), ~np.eye(60, dtype=bool) | (kind == "bipartite")
    linked[data.links], seen[data.masked] = True, False
    if kind == "undirected":
        linked, seen = linked | linked.T, seen & seen.T
    expected = np.log(np.where(linked, chance, 1 - chance))[seen].sum()
    assert fitted.log_likelihood(state) == pytest.approx(expected)
    both_ways = (chance + chance.T) / 2 if kind == "undirected" else chance
    np.testing.assert_allclose(chances(fitted, state, data.shape), both_ways)
    assert auc(chain.scores[data.held_out], data.truth) > 0.82

    cover = painted(state, np.ones(len(state.boxes)), data.shape)
    assert (cover.min() == 1 or model == "mta") and cover.max() == 1
    if model != "lfrm":
        drawn = painted(state, state.rates, data.shape)
        np.testing.assert_allclose(drawn[cover == 1], chance[cover == 1])


@every_model
def test_neither_slicing_nor_the_held_out_truth_changes_a_chain(model):
    data, _, (whole,) = run(planted_groups(), model)
    settings = with_defaults(Settings(model=model, sweeps=12), data)
    flipped = replace(data, truth=1 - data.truth)
    sliced = advance(flipped, settings, advance(flipped, settings, Chain(0), 5), 7)
    np.testing.assert_array_equal(sliced.scores, whole.scores)


@every_model
@pytest.mark.parametrize(
    ("matrix", "kind"),
    [
        ([[1]], "bipartite"),
        ([[1, 0, 1, 1]], "bipartite"),
        ([[0, 1], [0, 0]], "directed"),
        ([[0, 1], [1, 0]], "undirected"),
        (np.ones((30, 30)), "directed"),
        (np.eye(40, k=39), "undirected"),
    ],
)
def test_tiny_complete_and_almost_empty_networks_fit(model, matrix, kind):
    data, fitted, (chain,) = run(from_dense(matrix, kind), model, holdout=0.5)
    chance = chances(fitted, chain.state, data.shape)
    assert ((chance >= 0) & (chance <= 1)).all()
    assert np.isfinite(chain.trace["log_likelihood"]).all()


@every_model
def test_a_network_past_the_limit_is_refused_before_it_starts(model):
    nodes = numbered(LIMITS[model].nodes + 1)
    network = spp.Network("directed", nodes, nodes, Pairs.of([0], [1]))
    with pytest.raises(spp.InputError, match=f"{model} takes at most {LIMITS[model].nodes:,}"):
        spp.fit(network, model=model)


@needs_shared_data
@every_model
@pytest.mark.parametrize("name", ["digg_authors250", "flickr_authors350"])
def test_each_beats_the_degree_product(model, name):
    network = spp.read(next((SHARED_DATA / "networks").glob(f"{name}.csv*")), kind="directed")
    data, _, chains = run(network, model, sweeps=20, chains=2)
    simple = auc(heuristic_scores(data)["degree-product"], data.truth)
    assert auc(pooled_scores(chains)[data.held_out], data.truth) > simple + 0.04


def test_the_best_set_of_tiles_is_that_of_a_full_search():
    rng = np.random.default_rng(0)
    sets = np.array(list(product([0, 1], repeat=10)))
    for share in rng.random(40):
        clash = np.triu(rng.random((10, 10)) < share, 1)
        gains = np.append(rng.normal(0.5, size=10), np.zeros(TILES - 10))
        allowed = sets[((sets @ clash) * sets).sum(axis=1) == 0]
        bits = np.pad((clash | clash.T) @ 2 ** np.arange(10), (0, TILES - 10))
        best = allowed[(allowed @ gains[:10]).argmax()]
        assert best_set(gains, bits, np.empty((TILES + 1, 3))) == best @ 2 ** np.arange(10)


@pytest.mark.parametrize("mean_logit", [-8, 0, 30])
def test_products_of_odds_equal_sums_of_logarithms_even_where_they_overflow(mean_logit):
    logits = np.random.default_rng(0).normal(mean_logit, 1, (9, 700))
    odds, chance = np.exp(logits), expit(logits + 1)
    total = np.logaddexp(0, logits + 1).sum()
    assert log_normaliser(odds.ravel(), np.full(odds.size, np.e)) == pytest.approx(total)
    expected = total, chance.sum(), (chance * (1 - chance)).sum()
    assert moments(odds, np.arange(9), np.e) == pytest.approx(expected, abs=1e-8)


def test_the_quick_beta_function_is_scipys():
    for first, second in product([0.01, 1, 15.9, 16, 40, 3e4], repeat=2):
        assert log_beta(first, second) == pytest.approx(betaln(first, second), abs=1e-9)
