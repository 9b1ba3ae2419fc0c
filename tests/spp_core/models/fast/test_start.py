"""The state from which a chain starts."""

import networkx as nx
import numpy as np
import pytest

from spp_core.data.split import split
from spp_core.models.defaults import with_defaults
from spp_core.models.fast.warmup import nesting, seriation
from spp_core.models.registry import model_for
from spp_core.reading import as_network
from spp_core.settings import Settings
from tests.networks import planted_groups


def first_state(network, seed=0):
    data = split(network, Settings(holdout=0))
    return model_for(data, with_defaults(Settings(), data)).start(np.random.default_rng(seed))


def sides_of(state):
    return [
        (frozenset(state.row_order[top:bottom]), frozenset(state.column_order[left:right]))
        for top, bottom, left, right in state.boxes
    ]


@pytest.mark.parametrize("kind", ["directed", "undirected", "bipartite"])
@pytest.mark.parametrize(("inside", "outside"), [(0.6, 0.02), (0.97, 0.5)])
def test_each_planted_group_starts_with_its_patch(kind, inside, outside):
    network = planted_groups(kind, inside=inside, outside=outside)
    planted = {(frozenset(range(first, 60, 3)),) * 2 for first in range(3)}
    found = [set(sides_of(first_state(network, seed))) >= planted for seed in range(8)]
    # Faint groups show in a narrow range of resolutions, which a chain can step over.
    assert sum(found) >= (8 if outside < 0.1 else 3)


def test_chance_unions_of_many_small_groups_get_no_patch():
    graph = nx.planted_partition_graph(200, 10, 0.7, 0, seed=1)
    graph.add_edges_from(np.random.default_rng(0).integers(2000, size=(1000, 2)).tolist())
    lengths = np.diff(first_state(as_network(graph)).boxes[:, :2]).ravel()
    assert np.count_nonzero(lengths == 10) > 190
    assert np.count_nonzero(lengths > 15) <= 3


def test_camps_and_their_groups_start_nested():
    group = np.arange(240) // 12
    chance = np.select(
        [group[:, None] == group, group[:, None] // 10 == group // 10], [0.8, 0.06], 0.002
    )
    links = np.triu(np.random.default_rng(0).random(chance.shape) < chance, 1)
    lengths = np.diff(first_state(as_network(nx.from_numpy_array(links))).boxes[:, :2]).ravel()
    assert np.count_nonzero(lengths == 12) >= 18
    assert np.count_nonzero(lengths == 120) == 2


@pytest.mark.parametrize("links", [1500, 10_000])
def test_a_random_network_starts_bare(links):
    assert first_state(as_network(nx.gnm_random_graph(600, links, seed=1))).n_patches == 0


@pytest.mark.parametrize("kind", ["undirected", "bipartite"])
def test_the_start_of_a_huge_network_has_its_groups_too(kind, monkeypatch):
    usual = first_state(network := planted_groups(kind))
    for module in (nesting, seriation):
        monkeypatch.setattr(module, "HUGE", 0)
    found = [
        {frozenset(state.row_order[top:bottom]) for top, bottom, *_ in state.boxes}
        for state in (usual, first_state(network))
    ]
    assert found[0] == found[1] and len(found[0]) == 3
