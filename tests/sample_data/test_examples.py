import ast

import numpy as np
import pytest

from spp_core.data.split import split
from spp_core.settings import Settings
from spp_sample_data import EXAMPLES, make_imports, planted

BY_ID = {example.id: example for example in EXAMPLES}
EXPECTED = {
    "planted": ("directed", 300, ["planted"]),
    "stdlib-imports": ("directed", 582, ["package"]),
    "les-miserables": ("undirected", 77, []),
    "karate": ("undirected", 34, ["club"]),
    "growing-lab": ("undirected", 238, ["project"]),
    "law-firm": ("undirected", 180, ["drink", "interests", "office", "practice", "years"]),
    "davis": ("bipartite", 32, []),
    "les-miserables-counts": ("undirected", 77, []),
    "stdlib-import-types": ("directed", 150, ["package"]),
}


@pytest.mark.parametrize("name", BY_ID)
def test_each_example_suits_its_values(name):
    example = BY_ID[name]
    network = example.load()
    assert (network.kind, network.n_nodes, sorted(network.rows.labels)) == EXPECTED[name]
    data = split(network, Settings(values=example.values))
    assert (data.link_values.max() > 1) == (example.values != "binary")


def test_the_planted_links_lie_in_the_true_patches():
    draw, (network, order, _) = planted.truth()
    position = np.argsort(order)
    chances = draw.link_probabilities()[
        position[network.links.rows], position[network.links.columns]
    ]
    assert (chances > 0.01).mean() > 0.97
    assert network.n_links > 5000


def test_the_planted_labels_name_the_patches_that_hold_a_node():
    graph = planted.graph()
    roles = {node: role.partition("gets") for node, role in graph.nodes(data="planted")}
    senders = [node for node, (sends, _, _) in roles.items() if "A" in sends]
    receivers = [node for node, (_, _, gets) in roles.items() if "A" in gets]
    assert (len(senders), len(receivers)) == (88, 74)
    links = sum(graph.has_edge(a, b) for a in senders for b in receivers)
    assert links / (88 * 74) == pytest.approx(0.65, abs=0.03)


def test_imports_are_resolved_and_typed():
    source = "import os\nfrom . import b\nfrom .b import f\ndef g():\n    import re"
    found = make_imports.imports_in(ast.parse(source), "a", {"a.b"})
    assert [(name, make_imports.TYPES[style]) for name, style in found] == [
        ("os", "whole module"),
        ("a.b", "whole module"),
        ("a.b", "some names"),
        ("re", "inside a function"),
    ]
