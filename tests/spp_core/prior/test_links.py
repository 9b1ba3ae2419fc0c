import math

import numpy as np
import pytest

from spp_core import InputError, sample_prior
from spp_core.numerics.arrays import positions


def plain_probabilities(draw):
    intensity = np.full(draw.shape, math.exp(-6))
    for start, length, rate in zip(draw.starts, draw.lengths, draw.rates, strict=True):
        intensity[tuple(map(slice, start, start + length))] += rate
    return (1 - np.exp(-intensity)) / (1 + np.exp(-intensity))


def in_planted_order(planted):
    links, matrix = planted.network.links, np.zeros(planted.network.shape, bool)
    rows, columns = positions(planted.row_order), positions(planted.column_order)
    matrix[rows[links.rows], columns[links.columns]] = True
    return matrix


@pytest.mark.parametrize("gamma", [1e-25, 1e-3, 1])
@pytest.mark.parametrize("shape", [(60,), (30, 20), (9, 8, 7)])
def test_probabilities_match_the_papers_formula(shape, gamma):
    draw = sample_prior(shape, theta=0.7, tau=0.6, gamma=gamma, seed=2)
    assert len(draw) > 3
    np.testing.assert_allclose(draw.link_probabilities(), plain_probabilities(draw), atol=1e-11)


def test_without_patches_the_floor_is_left():
    draw = sample_prior((5, 5), theta=0.9, tau=1e-9)
    assert draw.link_probabilities() == pytest.approx(np.full((5, 5), 0.00124), abs=1e-5)


def test_the_papers_gamma_explains_at_most_25_links():
    draw = sample_prior((1000, 1000), theta=0.99, tau=0.5, gamma=0.01)
    assert 20 < (draw.link_probabilities() - math.tanh(math.exp(-6) / 2)).sum() <= 25


def test_links_follow_their_probabilities_across_bands():
    draw = sample_prior((900, 700), theta=0.99, tau=0.5, gamma=3e-6)
    planted = draw.sample_network()
    assert planted.network.kind == "bipartite"
    chance, linked = plain_probabilities(draw), in_planted_order(planted)
    for low, high in [(0, 0.002), (0.002, 0.2), (0.2, 0.6), (0.6, 1)]:
        cells = (low < chance) & (chance <= high)
        spread = math.sqrt((chance * (1 - chance))[cells].sum())
        assert abs(linked[cells].sum() - chance[cells].sum()) < 4 * spread


def test_a_smaller_gamma_only_adds_links():
    sparse, dense = (
        in_planted_order(sample_prior((80, 80), theta=0.9, tau=0.4, gamma=gamma).sample_network())
        for gamma in (1e-3, 1e-4)
    )
    assert sparse.sum() < dense.sum() and dense[sparse].all()


@pytest.mark.parametrize(
    ("kind", "order", "shared"),
    [("directed", None, False), ("directed", "shared", True), ("undirected", None, True)],
)
def test_a_one_mode_network_is_shuffled_and_well_formed(kind, order, shared):
    draw = sample_prior((101, 101), theta=0.9, tau=1, gamma=1e-4)
    network, row_order, column_order = draw.sample_network(kind=kind, order=order)
    links = network.links
    assert network.rows is network.columns
    assert list(network.rows.names) == sorted(network.rows.names)
    assert (np.diff(links.codes(101)) > 0).all() and (links.rows != links.columns).all()
    assert (links.rows < links.columns).all() == (kind == "undirected")
    assert (row_order == column_order).all() == shared
    assert (row_order == np.arange(101)).sum() < 10


@pytest.mark.parametrize(
    ("shape", "given", "cause"),
    [
        ((4, 4, 4), {}, "two dimensions"),
        ((4, 5), {"kind": "directed"}, "square"),
        ((4, 5), {"order": "shared"}, "does not suit"),
        ((10**6, 10**6), {}, "links"),
    ],
)
def test_impossible_networks_are_refused(shape, given, cause):
    with pytest.raises(InputError, match=cause):
        sample_prior(shape, theta=1, tau=1).sample_network(**given)


def test_probabilities_too_many_to_hold_are_refused():
    with pytest.raises(InputError, match="restrict"):
        sample_prior((10**6, 10**6), theta=1, tau=1).link_probabilities()
