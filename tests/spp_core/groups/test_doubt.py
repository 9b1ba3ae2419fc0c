import networkx as nx
import numpy as np
import pytest
from scipy.linalg import block_diag
from sklearn.metrics import adjusted_mutual_info_score

from spp_core.groups import finding
from spp_core.groups.hierarchy import Hierarchy
from spp_core.groups.hubs import hubs
from spp_core.groups.partitions import variation
from spp_core.groups.proposals import chosen_proposal
from spp_core.groups.tries import Tries
from spp_core.numerics.graph import Graph
from spp_core.numerics.louvain import louvain, recombined
from spp_core.reading import as_network
from tests.networks import from_dense
from tests.spp_core.results.fits import fit_of, fitted


def short_fit(network, **given):
    return fit_of(network, **{"sweeps": 45, "join": False, "holdout": 0, **given})


def mains(fit):
    return np.array([row["community"] or 0 for row in fit.nodes()])


def test_support_and_probability_are_shares_of_the_tries():
    groups = np.array([0, 0, 0, 1, 1, 1])
    tries = Tries(groups, np.array([[5, 5, 5, 2, 2, 2], [0, 0, 1, 1, 1, 1]]))
    assert tries.support == pytest.approx([(1 + 2 / 3) / 2, (1 + 3 / 4) / 2])
    hits = np.array([2, 2, 1, 2, 2, 2])
    assert tries.confirm(groups, np.arange(6)) == pytest.approx((hits + 11 / 12) / 3)


def test_clear_groups_are_sure():
    listed = fitted("nested").communities()
    assert min(community.support for community in listed) > 0.95
    assert min(member.probability for each in listed for member in each.members) > 0.9


def test_the_arcs_of_a_ring_are_weak_since_no_link_says_where_they_end():
    fit = short_fit(as_network(nx.circulant_graph(120, [1, 2, 3, 4])), chains=6)
    assert fit.summary().grouping == "communities"
    assert len(fit.communities()) > 2
    assert all(community.weak for community in fit.communities())
    assert np.median([row["probability"] for row in fit.nodes()]) < 0.9


def test_hubs_and_another_seed_leave_clear_groups_as_they_were():
    rng, truth = np.random.default_rng(0), np.arange(120) % 8
    chance = np.full((124, 124), 0.6)
    chance[:120, :120] = np.where(truth[:, None] == truth, 0.45, 0.01)
    linked = rng.random(chance.shape) < chance
    plain = short_fit(from_dense(linked[:120, :120], "undirected"))
    hubbed = short_fit(from_dense(linked, "undirected"), seed=1)
    assert np.flatnonzero(hubs(hubbed.final.data)).tolist() == [120, 121, 122, 123]
    assert len(plain.communities()) == len(hubbed.communities()) == 8
    assert adjusted_mutual_info_score(mains(plain), mains(hubbed)[:120]) > 0.97


def test_hubs_do_not_merge_the_groups_of_a_sparse_network():
    graph = nx.disjoint_union_all([nx.gnm_random_graph(12, 20, seed=at) for at in range(25)])
    linked = np.pad(nx.to_numpy_array(graph, dtype=bool), (0, 6))
    linked[:300, 300:] = np.random.default_rng(0).random((300, 6)) < 0.6
    found = mains(short_fit(from_dense(linked, "undirected"), chains=2))[:300]
    assert adjusted_mutual_info_score(found, np.arange(300) // 12) > 0.9


def test_recombining_beats_the_partitions_that_it_starts_from():
    network, rng = as_network(nx.gnm_random_graph(300, 900, seed=0)), np.random.default_rng(0)
    graph = Graph.of("undirected", network.shape, network.links, np.ones(network.n_links))
    starts = [louvain(rng, graph, 1) for _ in range(8)]
    best, *others = (
        np.subtract(*graph.shares_inside(groups))
        for groups in (recombined(rng, graph, 1, starts), *starts)
    )
    assert best > max(others)


def test_the_leaders_of_factions_are_no_hubs():
    assert not hubs(fitted("karate").final.data).any()


@pytest.mark.parametrize("joining", [[], ["cd"]])
def test_two_triangles_are_two_communities_that_prove_nothing(joining):
    fit = fit_of(
        as_network(nx.Graph(map(tuple, ["ab", "bc", "ac", "de", "ef", "df", *joining]))), join=False
    )
    members = {"".join(sorted(m.node for m in each.members)) for each in fit.communities()}
    assert members == {"abc", "def"}
    assert "prove nothing" in fit.summary().grouping_reason


@pytest.mark.parametrize("graph", [nx.complete_graph(6), nx.star_graph(7)])
def test_a_tiny_network_that_is_all_of_a_piece_has_no_groups(graph):
    assert short_fit(as_network(graph)).summary().n_communities == 0


@pytest.mark.parametrize("kind", ["undirected", "directed", "bipartite"])
def test_a_random_network_with_uneven_degrees_has_no_groups(kind):
    rng = np.random.default_rng(0)
    chance = 0.05 * np.outer(*[rng.lognormal(0, 0.5, 120)] * 2)
    summary = short_fit(from_dense(rng.random(chance.shape) < chance, kind)).summary()
    assert (summary.n_communities, summary.n_roles) == (0, 0)
    assert summary.grouping_reason.startswith("No groups stand out")


def test_a_camp_that_holds_most_of_the_links_is_listed_beside_a_small_one():
    camp = np.arange(160) >= 140
    chance = np.where(camp[:, None] == camp, np.where(camp, 0.4, 0.2), 0.003)
    linked = np.random.default_rng(0).random(chance.shape) < chance
    found = mains(short_fit(from_dense(linked, "undirected"), chains=2))
    assert np.mean(found > 0) > 0.95
    assert adjusted_mutual_info_score(found, camp) > 0.9


def test_variation_is_what_either_partition_leaves_open_of_the_other():
    halves, quarters = np.arange(8) // 4, np.arange(8) // 2
    assert variation(halves, 1 - halves) == pytest.approx(0)
    assert variation(halves, quarters) == pytest.approx(np.log(2))
    assert variation(halves, quarters % 2) == pytest.approx(2 * np.log(2))


def test_the_tries_choose_a_proposal_of_the_links_or_none():
    final, rng, nodes = fitted("nested").final, np.random.default_rng(0), np.arange(144)
    groups, unrelated = (np.tile(own, (4, 1)) for own in (nodes // 12, nodes % 12))
    groups[np.arange(4), np.arange(4)] = 5
    assert variation(chosen_proposal(rng, final, groups, 2), nodes // 12) == pytest.approx(0)
    assert chosen_proposal(rng, final, unrelated, 2) is None


@pytest.mark.parametrize("inside, outside, crumbs", [(0.15, 0.025, 6), (0.08, 0.008, 0)])
def test_loose_groups_are_not_merged_into_a_giant(inside, outside, crumbs):
    rng, truth = np.random.default_rng(0), np.arange(300) % 6
    loose = rng.random((300, 300)) < np.where(truth[:, None] == truth, inside, outside)
    linked = block_diag(loose, *[np.ones((5, 5))] * crumbs) > 0
    linked[np.arange(crumbs), 300 + 5 * np.arange(crumbs)] = True
    found = mains(short_fit(from_dense(linked, "undirected"), chains=4))
    assert adjusted_mutual_info_score(found[:300], truth) > 0.55


def test_roles_that_keep_to_themselves_are_not_said_to_link_to_others(monkeypatch):
    def none(final, old):
        return Hierarchy.of("communities", final.data, [], 0)

    final = fitted("nested").final
    monkeypatch.setattr(finding, "find_communities", none)
    found = finding.find_groups(final, {})
    assert found.leading == "roles" and "too faint" in found.reason
