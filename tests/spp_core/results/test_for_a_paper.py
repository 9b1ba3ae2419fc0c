import csv
import re
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import spp_core as spp
from spp_core.groups.modularity import modularity
from spp_core.results.drawing.figure import network_figure
from spp_core.results.grouping.view import view_of
from spp_core.results.patches.catalogue import Catalogue
from spp_core.results.pictures import plotting
from spp_core.results.pictures.figure import matrix_figure
from spp_core.results.pictures.marks import blocks
from spp_core.results.pictures.window import Window
from tests.networks import from_dense
from tests.spp_core.results.fits import fit_of, fitted


def written(fit, name, folder, **view):
    return fit.export(folder, name, **view)[0].read_text(encoding="utf-8")


def with_headings(rows, columns):
    fit = fitted("bipartite")
    sides = replace(fit.network.rows, heading=rows), replace(fit.network.columns, heading=columns)
    return replace(fit, network=replace(fit.network, rows=sides[0], columns=sides[1]))


@pytest.mark.parametrize("name", ["nested", "directed", "bipartite", "count"])
def test_each_level_has_the_modularity_that_networkx_gives(name, tmp_path):
    fit = fitted(name)
    # Barber's is the directed one, with every link from a row to a column.
    graph = nx.Graph() if fit.network.kind == "undirected" else nx.DiGraph()
    rows, columns = fit.network.rows.names, fit.network.columns.names
    graph.add_edges_from((rows[a], columns[b]) for a, b in zip(*fit.network.links, strict=True))
    table = csv.DictReader(written(fit, "levels.csv", tmp_path).splitlines())
    exported = {int(row["level"]): float(row["modularity"]) for row in table}
    for level in fit.levels():
        main = {row["node"]: row[f"level_{level.level}"] or row["node"] for row in fit.nodes()}
        expected = nx.community.modularity(graph, nx.utils.groups(main).values())
        assert level.modularity == exported[level.level] == pytest.approx(expected)
    assert exported


def test_nodes_without_a_community_are_not_one_more_community():
    data = fitted("karate").data.whole
    alone = nx.community.modularity(nx.karate_club_graph(), [{n} for n in range(34)], weight=None)
    assert modularity(data, np.full(34, -1)) == pytest.approx(alone)


def test_the_methods_give_this_fit_and_list_just_what_they_cite(tmp_path):
    fit = fitted("directed")
    text, references = written(fit, "methods.md", tmp_path).split("## References")
    level = fit.levels()[fit.summary().level - 1]
    for fact in (
        f"a directed network of 60 nodes and {fit.network.n_links} links",
        f"SPP Explorer {spp.__version__}",
        "3 chains of 30 sweeps",
        "seed 0",
        f"an AUC of {fit.auc:.3f}",
        "We report 3 communities",
        f"a modularity of {level.modularity:.3f} (Leicht and Newman 2008)",
    ):
        assert fact in text
    cited = re.findall(r"\((?:compare )?([A-Z][a-z]+)[^()]*\d{4}\)", text)
    assert sorted(set(cited)) == re.findall(r"^- (\w+)", references, re.M)
    assert text.split("\n")[2][:200] in written(fit, "report.html", tmp_path)
    asked = written(fit, "methods.md", tmp_path, groups=2)
    assert "2 communities (the number that we asked for" in asked


def test_a_baseline_is_cited(tmp_path):
    text, references = written(fitted("irm"), "methods.md", tmp_path).split("## References")
    assert "infinite relational model (Kemp et al. 2006)" in text
    assert "Kemp, C." in references


def test_a_role_with_few_links_has_its_heaviest_tie():
    group = np.repeat([0, 1, 2], 25)
    chance = np.array([[0.9, 0.8, 0], [0.8, 0.02, 0], [0.12, 0, 0]])[np.ix_(group, group)]
    linked = np.random.default_rng(0).random(chance.shape) < chance
    fit = fit_of(from_dense(linked), join=False, grouping="roles")
    roles, (grouping, level, _) = fit.roles(groups=3), view_of(fit, "roles", groups=3)
    rank = {group[int(role.members[0].node[1:])]: role.rank for role in roles}
    (tie,) = next(role.ties for role in roles if role.rank == rank[2])
    assert (tie.from_role, tie.to_role, tie.strong) == (rank[2], rank[0], False)
    framed, _, _ = blocks(catalogue := Catalogue(grouping), Window(order="communities"), level)
    assert rank[2] in {catalogue.tag(entry).rank for entry in framed}


def test_the_methods_claim_no_score_and_no_groups_where_there_are_none(tmp_path):
    fit = fit_of(from_dense(np.ones((12, 12)), "undirected"), holdout=0)
    text = written(fit, "methods.md", tmp_path)
    assert "was not scored" in text
    assert not any(word in text for word in ("AUC", "We report", "Louvain"))


def test_sides_go_by_their_headings_which_stay_text(tmp_path):
    fit = with_headings("<b>*bee*", "$\\plant{$")
    assert r"(\<b\>\*bee\*: 60; \$\\plant{\$: 60)" in written(fit, "methods.md", tmp_path)
    assert "&lt;b&gt;*bee*:</span>" in written(fit, "report.html", tmp_path, grouping="roles")
    (path,) = fit.export(tmp_path, "network_lean.graphml")
    sides = nx.get_node_attributes(nx.read_graphml(path), "side_name")
    assert (sides["n00000"], sides["c00000"]) == ("<b>*bee*", "$\\plant{$")
    back = spp.read(path)
    assert (back.kind, back.shape, back.n_links) == ("bipartite", (60, 60), fit.network.n_links)


def test_the_lean_graph_lacks_only_the_column_for_each_community(tmp_path):
    fit = fitted("undirected")
    full, lean = map(
        nx.read_graphml, fit.export(tmp_path, "network.graphml", "network_lean.graphml")
    )
    assert list(full.edges) == list(lean.edges)
    for node, values in full.nodes.items():
        kept = {key: value for key, value in values.items() if not re.match(r"community_\d", key)}
        assert lean.nodes[node] == kept != values
    first = fit.communities()[0]
    assert lean.nodes[first.members[0].node]["community_support"] == round(first.support, 4)


@pytest.mark.parametrize(
    ("heading", "label", "name"),
    [
        ("community", "6{}", "given community 60"),
        ("known", "Cluster_6{}", "given Cluster_60"),
        ("year", "200{}", "year 2000"),
    ],
)
def test_a_numeric_label_is_not_taken_for_a_groups_own_number(heading, label, name):
    fit = fitted("undirected")
    nodes = replace(
        fit.network.rows, labels={heading: tuple(label.format(n % 3) for n in range(60))}
    )
    fit = replace(fit, network=replace(fit.network, rows=nodes, columns=nodes))
    assert fit.nodes()[0]["name"] == name


def test_where_roles_lead_the_figures_the_report_and_the_notebook_speak_of_them(tmp_path):
    fit = fitted("stages")
    view, reason = view_of(fit, "auto"), fit.summary().grouping_reason
    for figure in (matrix_figure(view.grouping, order="communities"), network_figure(*view[:2])):
        words = " ".join(text.get_text() for axes in figure.axes for text in axes.texts)
        assert reason in words
        assert "3 roles" in words
        assert "communit" not in words.replace(reason, "")
    report = written(fit, "report.html", tmp_path)
    assert re.findall("<h2>(.*?)</h2>", report)[1] == "Roles"
    assert reason in report
    assert 'alt="The roles and their strong ties"' in report
    assert "<b>3 roles</b>" in fit._repr_html_()


@pytest.mark.parametrize("name", ["nested", "karate"])
def test_no_name_on_a_slide_lies_on_a_dot(name):
    axes = network_figure(*view_of(fitted(name), "communities")[:2]).axes[0]
    dots, names = axes.collections[1], [text for text in axes.texts if text.get_path_effects()]
    centres = axes.transData.transform(dots.get_offsets())
    radii = np.sqrt(dots.get_sizes()) / 2 * axes.figure.dpi / 72
    assert len(names) >= 15
    for box in map(plotting.extent, names):
        assert (np.hypot(*(centres - centres.clip(box.min, box.max)).T) >= radii).all()
