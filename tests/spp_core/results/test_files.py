import csv
import json
import pickle
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

import spp_core as spp
from spp_core.results.exports.files import FILES, STANDARD
from tests.networks import from_dense
from tests.spp_core.reading.forms import spelled
from tests.spp_core.results.fits import UNKNOWN, fit_of, fitted

AWKWARD = (
    "=1+1",
    "<script>x</script>",
    "$\\broken{$",
    'a,"b"\nc',
    "007",
    "-5",
    "東京",
    "\x01",
    "@x",
)


def rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    fit, folder = fitted("undirected"), tmp_path_factory.mktemp("results")
    fit.export(folder)
    return fit, folder


def test_the_files_hold_what_python_gives(exported):
    fit, folder = exported
    assert {path.name for path in folder.iterdir()} == {*STANDARD, "roles.png", "roles.svg"}
    summary = json.loads((folder / "summary.json").read_text())
    assert (summary["auc"], summary["sweeps"], summary["holdout"]) == (fit.auc, 30, 0.1)
    assert summary["n_patches"] == len(rows(folder / "patches.csv"))
    members = [(int(row["community"]), row["node"]) for row in rows(folder / "communities.csv")]
    assert members == [(c.rank, m.node) for c in fit.communities() for m in c.members]
    first, link = rows(folder / "predictions.csv")[0], fit.missing_links(1)[0]
    assert list(first.values()) == [link.source, link.target, repr(link.probability)]
    place = {row["node"]: int(row["row"]) for row in rows(folder / "order.csv")}
    assert (place[link.source], len(place)) == (link.row, 60)


def test_unknown_pairs_come_back_as_they_were_listed(exported):
    fit, folder = exported
    listed = rows(folder / "unknown.csv")
    assert [(row["source"], row["target"]) for row in listed] == UNKNOWN
    assert [float(row["probability"]) for row in listed] == fit.predict(UNKNOWN).tolist()


@pytest.mark.parametrize("name", ["directed", "bipartite", "category", "irm"])
def test_a_saved_or_pickled_fit_gives_the_same_results(name, tmp_path):
    fit = fitted(name)
    fit.rename(fit.communities()[0].rank, "Sales")
    fit.save(tmp_path / "saved")
    for again in (spp.load(tmp_path / "saved"), pickle.loads(pickle.dumps(fit))):
        assert again.communities() == fit.communities()
        assert again.missing_links(5) == fit.missing_links(5)
        assert again.summary() == fit.summary()


def test_a_missing_file_is_refused_by_name(tmp_path):
    with pytest.raises(spp.InputError, match=r"fit\.npz: No such file"):
        spp.load(tmp_path)


def test_names_stay_text_in_every_file(tmp_path):
    fit = fitted("undirected")
    names = AWKWARD + fit.network.rows.names[len(AWKWARD) :]
    labels = {"label": (*AWKWARD[:3],) * 20, "<i>": ("x",) * 60}
    nodes = replace(fit.network.rows, names=names, labels=labels)
    fit = replace(fit, network=replace(fit.network, rows=nodes, columns=nodes), title=AWKWARD[1])
    fit.rename(fit.communities()[0].rank, "=$\\broken{$<script>")
    fit.rename(fit.roles()[0].rank, "=$\\broken{$--><script>", grouping="roles")
    fit.export(tmp_path, *FILES)

    for path in tmp_path.glob("*.csv"):
        assert not [c for row in rows(path) for c in row.values() if c.startswith(("=", "@"))]
    written = {row["node"] for row in rows(tmp_path / "order.csv")}
    assert written >= {"'=1+1", "'@x", *AWKWARD[1:-1]}
    communities = json.loads((tmp_path / "communities.json").read_bytes())
    assert {m["node"] for c in communities for m in c["members"]} >= set(AWKWARD)
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;x" in report
    assert not any(text in report for text in ("<script", "<i>", 'src="http', 'href="http'))
    for name in ("matrix.svg", "network.svg", "roles.svg"):
        assert not ElementTree.parse(tmp_path / name).findall(".//{*}script")
    for graph in (
        nx.read_gexf(tmp_path / "network.gexf"),
        nx.read_graphml(tmp_path / "network.graphml"),
    ):
        assert set(graph) >= {*AWKWARD[:-2], "\\x01"}
        assert graph.nodes["007"]["given_label"] == AWKWARD[1]


@pytest.mark.parametrize("name", ["category", "bipartite"])
@pytest.mark.parametrize("form", ["gexf", "graphml"])
def test_networkx_reads_back_links_and_memberships(name, form, tmp_path):
    fit = fitted(name)
    (path,) = fit.export(tmp_path, f"network.{form}")
    graph = getattr(nx, f"read_{form}")(path)
    assert (len(graph), graph.size()) == (fit.network.n_nodes, fit.network.n_links)
    assert graph.is_directed() == (name == "category")
    for community in fit.communities():
        found = nx.get_node_attributes(graph, f"community_{community.rank}")
        assert found == {member.node: member.probability for member in community.members}


@pytest.mark.parametrize(
    ("matrix", "settings"),
    [(np.ones((6, 6)), {}), (np.eye(2)[::-1], {"holdout": 0, "sweeps": 1, "chains": 1})],
)
def test_a_fit_with_nothing_to_score_still_writes_every_file(matrix, settings, tmp_path):
    fit_of(from_dense(matrix, "undirected"), **settings).export(tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (summary["auc"], summary["average_precision"]) == (None, None)
    assert summary["score_note"] in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert rows(tmp_path / "predictions.csv") == []


def test_values_reach_the_tables_and_the_report(tmp_path):
    fitted("count").export(tmp_path, "predictions.csv", "report.html")
    assert float(rows(tmp_path / "predictions.csv")[0]["expected_count"]) > 5
    assert "Poisson deviance" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["undirected", "category", "bipartite"])
@pytest.mark.parametrize("form", ["gexf", "graphml"])
def test_an_exported_graph_reads_back_as_the_same_network(name, form, tmp_path):
    fit = fitted(name)
    # Numbers for names: both sides then share some, and a label could pass for the names.
    rows, columns = (
        replace(
            nodes,
            names=tuple(f"{k:03}" for k in range(len(nodes))),
            labels={"name": nodes.names},
        )
        for nodes in (fit.network.rows, fit.network.columns)
    )
    network = replace(fit.network, rows=rows, columns=columns if name == "bipartite" else rows)
    (path,) = replace(fit, network=network).export(tmp_path, f"network.{form}")
    back = spp.read(path)
    assert (back.kind, back.shape, spelled(back)) == (network.kind, network.shape, spelled(network))


def test_a_file_that_is_open_elsewhere_costs_no_result(tmp_path, monkeypatch):
    def locked(draft, path, replace=Path.replace):
        if path.name == "communities.csv":
            raise PermissionError(13, "Access is denied")
        return replace(draft, path)

    (tmp_path / "communities.csv").write_text("old")
    monkeypatch.setattr(Path, "replace", locked)
    with pytest.warns(UserWarning, match=r"communities\.csv is out of date.*communities\.new\.csv"):
        paths = fitted("directed").export(tmp_path, "communities.csv", "order.csv")
    assert [path.name for path in paths] == ["communities.new.csv", "order.csv"]
    assert paths[0].read_text(encoding="utf-8-sig").startswith("community,node")
