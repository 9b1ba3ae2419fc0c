import networkx as nx
import numpy as np
import pytest

from spp_core.data.split import split
from spp_core.scoring import heuristics
from spp_core.settings import Settings
from tests.networks import planted_groups


@pytest.mark.parametrize("kind", ["directed", "undirected"])
def test_scores_are_those_of_networkx_on_the_training_links(kind, monkeypatch):
    monkeypatch.setattr(heuristics, "_PATHS_AT_ONCE", 1000)
    data = split(planted_groups(kind), Settings())
    graph = nx.empty_graph(60, nx.DiGraph if kind == "directed" else nx.Graph)
    graph.add_edges_from(np.column_stack(data.links).tolist())
    pairs, scores = np.column_stack(data.masked).tolist(), heuristics.heuristic_scores(data)
    allocated = nx.resource_allocation_index(graph.to_undirected(), pairs)
    assert scores["resource-allocation"] == pytest.approx([score for *_, score in allocated])
    both = graph.to_directed()
    products = [both.out_degree[source] * both.in_degree[target] for source, target in pairs]
    assert scores["degree-product"].tolist() == products


def test_a_bipartite_network_has_no_common_neighbours():
    data = split(planted_groups("bipartite"), Settings())
    assert list(heuristics.heuristic_scores(data)) == ["degree-product"]
