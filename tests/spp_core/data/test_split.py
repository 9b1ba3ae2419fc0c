from dataclasses import replace

import numpy as np
import pytest

from spp_core import InputError
from spp_core.data import split as splitting
from spp_core.data.split import split
from spp_core.numerics.arrays import Pairs
from spp_core.settings import Settings
from tests.networks import from_dense, planted_groups

KINDS = ["directed", "undirected", "bipartite"]


def listed(pairs):
    return set(zip(*pairs, strict=True))


@pytest.mark.parametrize(("kind", "count"), list(zip(KINDS, [354, 177, 360], strict=True)))
def test_a_tenth_of_the_pairs_is_held_out_and_no_link_is_lost(kind, count):
    network = planted_groups(kind)
    data = split(network, Settings())
    assert len(listed(data.masked)) == data.masked.size == count
    assert not listed(data.masked) & listed(data.links)
    held_links = data.masked.take(data.held_out[data.truth > 0])
    assert listed(held_links) | listed(data.links) == listed(network.links)


@pytest.mark.parametrize("size", [4, 5])
@pytest.mark.parametrize("kind", KINDS)
def test_every_pair_can_be_held_out_and_the_diagonal_never(kind, size):
    network = from_dense(np.ones((size, size)), kind)
    held = [listed(split(network, Settings(seed=seed, holdout=0.5)).masked) for seed in range(20)]
    assert set().union(*held) == listed(network.links)


def test_unknown_pairs_are_masked_and_never_scored_as_held_out():
    network = from_dense(np.ones((4, 4)), "undirected")
    network = replace(network, unknown=Pairs.of([1, 0, 2], [0, 1, 2]))
    for seed in range(10):
        data = split(network, Settings(seed=seed, holdout=0.5))
        assert (0, 1) in listed(data.masked) - listed(data.masked.take(data.held_out))
        assert data.masked.size + data.links.size == 6


def test_too_many_pairs_give_a_tenth_of_the_links_and_a_sample_of_the_rest(monkeypatch):
    monkeypatch.setattr(splitting, "MOST_HELD_OUT", 100)
    monkeypatch.setattr(splitting, "LEAST_SAMPLED_NON_LINKS", 200)
    network = planted_groups()
    data = split(network, Settings())
    assert data.sampled
    assert data.truth.sum() == round(network.n_links / 10)
    assert 100 < (data.truth == 0).sum() <= 200


@pytest.mark.parametrize(
    ("weight", "values", "cause"),
    [(0, "binary", "no links"), (1.5, "count", "has 1.5"), (1, "category", "type for each")],
)
def test_values_that_do_not_suit_are_refused(weight, values, cause):
    with pytest.raises(InputError, match=cause):
        split(from_dense([[0, weight], [0, 0]]), Settings(values=values))


@pytest.fixture
def sampling(monkeypatch):
    monkeypatch.setattr(splitting, "MOST_HELD_OUT", 100)
    monkeypatch.setattr(splitting, "LEAST_SAMPLED_NON_LINKS", 2000)


@pytest.mark.parametrize("holdout", [0.1, 0.5])
def test_in_a_sample_no_pair_is_masked_both_ways(sampling, holdout):
    network = planted_groups(size=20, groups=20, inside=0.9, outside=0.001)
    data = split(network, Settings(holdout=holdout))
    assert data.truth.sum() == pytest.approx(holdout * network.n_links, rel=0.02)
    assert not listed(data.masked) & listed(data.masked.mirrored())


@pytest.mark.parametrize("kind", KINDS)
def test_probes_are_near_non_links_that_are_drawn_with_known_chances(sampling, kind):
    network = planted_groups(kind, size=20, groups=20, inside=0.5, outside=0.001)
    network = replace(network, unknown=Pairs.of([0], [21]))
    data = split(network, Settings())
    assert listed(data.masked.take(data.unknown)) == listed(data.whole.masked) == {(0, 21)}
    probes = data.masked.take(data.probes)
    assert not listed(probes) & listed(network.links)
    assert np.mean(probes.rows % 20 == probes.columns % 20) > 0.5
    drawn = np.append(data.probes, data.held_out[data.truth == 0])
    assert (1 / data.chances[drawn]).sum() == pytest.approx(data.n_pairs - network.n_links, rel=0.1)
