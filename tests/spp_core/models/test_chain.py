import numpy as np
import pytest

from spp_core.models import chain as chains
from spp_core.models.chain import Chain, advance, pooled_scores
from spp_core.models.registry import model_for
from spp_core.numerics.arrays import Pairs
from tests.networks import from_dense, planted_groups, run_chain


def assert_same_fit(one, other):
    assert np.array_equal(one.scores, other.scores)
    assert np.array_equal(one.state.row_order, other.state.row_order)
    assert np.array_equal(one.trace["log_likelihood"], other.trace["log_likelihood"])
    assert list(one.draws) == list(other.draws)
    assert one.acceptance == other.acceptance != {}


@pytest.mark.parametrize("model", ["spp", "spp-dc"])
@pytest.mark.parametrize("kind", ["directed", "undirected", "bipartite"])
def test_the_truth_of_held_out_pairs_changes_nothing_in_the_fit(kind, model):
    network = planted_groups(kind)
    data, settings, chain = run_chain(network, model=model)
    matrix = np.zeros(network.shape)
    matrix[network.links] = 1
    matrix[data.masked] = 1 - matrix[data.masked]
    flipped, same_settings, other = run_chain(from_dense(matrix, kind), model=model)
    assert (flipped.truth != data.truth).all()
    assert same_settings == settings
    assert_same_fit(chain, other)


def test_the_result_does_not_depend_on_the_slices():
    data, settings, whole = run_chain(planted_groups(), sweeps=90)
    sliced = Chain(0)
    while sliced.sweep < 90:
        sliced = advance(data, settings, sliced, 90 - sliced.sweep, seconds=0)
    assert_same_fit(whole, sliced)
    assert not np.array_equal(advance(data, settings, Chain(1), 90).scores, whole.scores)


def mean_score(data, settings, states):
    return np.mean([model_for(data, settings).score(s, Pairs(*data.masked)) for s in states], 0)


def test_chains_count_alike_so_the_first_to_warm_up_does_not_take_over():
    data, settings, first = run_chain(planted_groups(), sweeps=15, warmup=5)
    second, warming = advance(data, settings, Chain(1), 8), advance(data, settings, Chain(2), 3)
    votes = [first.draws.values(), second.draws.values(), [warming.state]]
    assert [len(states) for states in votes] == [10, 3, 1]
    expected = np.mean([mean_score(data, settings, states) for states in votes], axis=0)
    assert pooled_scores([first, second, warming, Chain(3)]) == pytest.approx(expected)
    assert pooled_scores([Chain(0)]) is None


def test_masked_pairs_that_far_outnumber_the_links_are_scored_at_some_sweeps_only():
    sparse = planted_groups(size=4, groups=200, outside=0)
    data, settings, chain = run_chain(sparse, sweeps=22, warmup=12)
    scored = [chain.draws[12 + kept] for kept in (1, 3, 6, 9)]
    assert chain.scores == pytest.approx(mean_score(data, settings, scored))


def test_what_a_chain_stores_is_bounded(monkeypatch):
    monkeypatch.setattr(chains, "MOST_TRACE_ROWS", 50)
    chain = run_chain(planted_groups(size=4), sweeps=400)[2]
    assert 25 <= len(chain.trace) <= 50
    assert chains.MOST_DRAWS / 2 <= len(chain.draws) <= chains.MOST_DRAWS
    assert len(chain.early) < 10
