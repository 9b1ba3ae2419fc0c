"""The network as dots and lines: its layout, its figure, its GEXF, and the notebook's view."""

import io
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from matplotlib.text import Text
from scipy import sparse
from scipy.spatial import KDTree

from spp_core.results.drawing import dots, forces
from spp_core.results.drawing.figure import network_figure
from spp_core.results.drawing.scene import member_dots, scene
from spp_core.results.exports.graphs import gexf
from spp_core.results.grouping.view import view_of
from spp_core.results.pictures import plotting
from spp_core.results.pictures.picture import picture
from tests.networks import from_dense
from tests.spp_core.results.fits import EVERY_KIND, fit_of, fitted, grouped


def default_level(fit):
    return fit.summary().level


@pytest.mark.parametrize(("grouped", "least", "most"), [(True, 0.99, 1), (False, 0, 0.3)])
def test_groups_stand_apart_at_each_level_although_the_links_are_random(grouped, least, most):
    random = np.random.default_rng(0)
    fine = random.integers(12, size=400)
    groups = np.array([fine // 4, fine])
    ties = sparse.random_array((400, 400), density=0.01, rng=random)
    charges = random.uniform(0.5, 3, 400)
    bodies = forces.Bodies(charges, (ties + ties.T).tocsr(), groups[: 2 * grouped])
    places = forces.arranged(bodies, 1)
    points = np.column_stack([places.real, places.imag])
    gap, nearest = (found[:, 1] for found in KDTree(points).query(points, 2))
    assert least <= (fine[nearest] == fine).mean() <= most
    assert (gap > 0.95 * forces.DOT * (np.sqrt(charges) + np.sqrt(charges[nearest]))).all()


def test_linked_nodes_lie_near_each_other_without_any_group():
    ties = nx.to_scipy_sparse_array(nx.grid_2d_graph(10, 10), dtype=float)
    places = forces.arranged(forces.Bodies(np.ones(100), ties, np.empty((0, 100), int)), -1)
    one, other = ties.nonzero()
    assert np.abs(places[one] - places[other]).mean() < np.abs(places - places[:, None]).mean() / 3


@pytest.mark.parametrize("name", EVERY_KIND)
def test_a_scene_has_every_node_and_link_with_the_listed_communities(name):
    fit = fitted(name)
    level = default_level(fit) or 0
    shown, network = scene(grouped(fit), level), fit.network
    assert len(shown.names) == network.n_nodes
    assert max(np.abs([shown.x, shown.y]).max(axis=0) + shown.radius) == pytest.approx(0.5, 1e-3)
    drawn = {
        (shown.names[i], shown.names[j]) for i, j in zip(shown.sources, shown.targets, strict=True)
    }
    unknown = set(zip(*network.unknown, strict=True))
    assert drawn == {
        (network.rows.names[i], network.columns.names[j])
        for i, j in zip(*network.links, strict=True)
        if (i, j) not in unknown and (network.kind != "undirected" or (j, i) not in unknown)
    }
    for community in fit.communities():
        at = [tag.rank for tag in shown.communities].index(community.rank)
        held = [d for d, main in enumerate(shown.main) if at in (main, *shown.others.get(d, []))]
        assert {shown.names[dot] for dot in held} == {m.node for m in community.members}
        assert member_dots(grouped(fit), community.rank, level) == held


def test_a_large_network_is_drawn_as_communities_which_open(monkeypatch):
    monkeypatch.setattr(dots, "MOST_DOTS", 30)
    fit = fitted("undirected")
    level, listed = default_level(fit), fit.communities()
    whole = scene(grouped(fit), level)
    assert whole.of_communities
    assert (whole.names, whole.size) == ([c.name for c in listed], [c.size for c in listed])
    assert set(zip(whole.sources, whole.targets, strict=True)) == {(0, 1), (0, 2), (1, 2)}
    assert member_dots(grouped(fit), listed[1].rank, level) == [1]
    opened = scene(grouped(fit), level, listed[1].rank)
    assert not opened.of_communities
    assert opened.opened[-1].name == listed[1].name
    assert set(opened.names) == {member.node for member in listed[1].members}


def test_the_figure_names_hubs_and_communities_and_no_two_texts_touch():
    fit = fitted("karate")
    fit.rename(1, "$x^2$ <Officers>")
    figure = network_figure(*view_of(fit, "communities")[:2])
    texts = [text for text in figure.findobj(Text) if text.get_text() and text.axes]
    assert {"0", "33", "$x^2$ <Officers>"} <= {text.get_text() for text in texts}
    assert not any(a.overlaps(b) for a, b in combinations(map(plotting.extent, texts), 2))
    assert plotting.rendered(figure, "svg").count(b"<path") > 78


@pytest.mark.parametrize("name", ["karate", "bipartite"])
def test_the_gexf_has_the_places_and_colours_of_the_drawing(name):
    fit = fitted(name)
    level = default_level(fit)
    shown, graph = (
        scene(grouped(fit), level),
        nx.read_gexf(io.BytesIO(gexf(view_of(fit, "communities", level)))),
    )
    looks = [graph.nodes[node]["viz"] for node in shown.names]
    for axis, sign, drawn in (("x", 1, shown.x), ("y", -1, shown.y)):
        assert sign * np.corrcoef([look["position"][axis] for look in looks], drawn)[0, 1] > 0.9999
    for look, main in zip(looks, shown.main, strict=True):
        if main >= 0:
            assert "#{r:02x}{g:02x}{b:02x}".format(**look["color"]) == shown.communities[main].color


def test_a_notebook_shows_the_pictures_the_score_and_the_communities_as_text():
    fit = fitted("undirected")
    fit.rename(1, "<script>")
    page = fit._repr_html_()
    assert page.count("data:image/png") == 2
    assert "3 communities" in page
    assert f"AUC {fit.auc:.3f}" in page
    assert "&lt;script&gt;" in page
    assert "<script>" not in page


def test_the_matrix_starts_with_what_shows_the_structure():
    group = np.arange(40) % 2
    across = np.random.default_rng(0).random((40, 40)) < 0.7 * (group[:, None] < group)
    fits = fitted("undirected"), fitted("bipartite"), fit_of(from_dense(across), chains=1)
    shown = [*(picture(grouped(fit)) for fit in fits), picture(grouped(fits[2], "roles"))]
    starts = [(each.clearest_order, each.patches_lead) for each in shown]
    assert starts == [
        ("fitted", False),
        ("communities", False),
        ("fitted", True),
        ("communities", False),
    ]
