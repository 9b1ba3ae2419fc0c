from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import spp_core as spp
from spp_core.reading import ReadOptions, limits, prepared

LINKS = "a,b\nb,c\nc,d\nd,a\n"
TEAMS = {"a": ["red"], "b": ["red"], "c": ["blue"], "d": ["blue"]}


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(table, links=LINKS, kind="undirected", **more):
    Path("links.csv").write_text(f"source,target\n{links}")
    Path("nodes.csv").write_text(table, encoding="utf-8")
    return spp.read("links.csv", features="nodes.csv", kind=kind, **more)


def of(graph, features):
    return prepared(graph, ReadOptions(), None, None, features)


def held(network):
    names = network.rows.names + network.columns.names * (network.kind == "bipartite")
    rows = network.features.matrix.tolil().rows
    return {n: [network.features.names[k] for k in row] for n, row in zip(names, rows, strict=True)}


def test_each_column_is_read_as_what_it_is():
    rng, n = np.random.default_rng(0), 400
    words = np.array(["law", "sea", "tax", "trade", "court", "ships", "appeal", "ports"])
    table = pd.DataFrame(
        {
            "row": rng.permutation(n),
            "node": [f"n{k}" for k in range(n)],
            "full name": [f"Person Number{k}" for k in range(n)],
            "office": rng.choice(["Boston, MA", "Austin, TX", "NA"], n),
            "age": [*rng.integers(20, 65, n - 1), "unknown"],
            "pay": rng.integers(30, 90, n) * 1000,
            "dorm": rng.choice(np.arange(300, 320), n, p=rng.dirichlet(np.ones(20))),
            "joined": np.datetime64("2015-01-01") + rng.integers(3000, size=n),
            "skills": ["; ".join(rng.choice(words, 2)) for _ in range(n)],
            "bio": [f"The {' and '.join(rng.choice(words, 5))}." for _ in range(n)],
            "planet": "Earth",
        }
    )
    network = read(table.to_csv(index=False), "n0,n1\n")
    assert dict(network.features.columns) == {
        **dict.fromkeys(["office", "dorm"], "category"),
        **dict.fromkeys(["age", "pay", "joined"], "number"),
        "skills": "list",
        "bio": "text",
    }
    features, notes = network.features, " ".join(network.notes)
    assert features.names[features.span(0)] == ("Austin, TX", "Boston, MA")
    assert features.names[features.span(6)] == tuple(sorted(words))
    assert "Left out 'row', 'full name': an id" in notes and "'planet': the same" in notes
    assert "1 cell of 'age' for gaps" in notes and "Added 398 nodes with no links" in notes
    assert list(network.rows.labels) == ["office", "dorm"]
    assert np.allclose(features.weighted.multiply(features.weighted).sum(axis=1), 1)


def test_near_numbers_are_more_alike_than_far_ones():
    table = "node,x\n" + "".join(f"n{k:02},{k * 1.5 - 20}\n" for k in range(64))
    features = read(table, "n00,n01\n").features
    likeness = (features.weighted @ features.weighted.T).toarray()[20]
    assert likeness[21] > likeness[26] > likeness[36] > likeness[63] == 0
    assert np.allclose(features.embedding @ features.embedding[20], likeness, atol=0.01)


@pytest.mark.parametrize(
    "table",
    [
        "node,team\na,red\nb,Red\nc,blue\nd,blue\n",
        "team;id\nblue;d\nblue;c\nred;b\nred;a\n",
        "a\tred\nb\tred\nc\tblue\nd\tblue\n",
        "node,feature,value\na,red,2\na,pink,0\nb,red,1\nb,green,0\nc,blue,1\nd,blue,3\n",
        "value,note,tag,node\n2,x,red,a\n0,y,pink,a\n1,x,red,b\n1,x,blue,c\n3,y,blue,d\n",
        "node,attribute,value\na,team,red\na,x,\nb,team,red\nb,x,\nc,team,blue\nd,team,blue\n",
    ],
)
def test_wide_and_long_tables_agree(table):
    assert held(read(table)) == TEAMS


@pytest.mark.parametrize("heading, remark", [("", ""), (",remark", ",checked")])
def test_a_long_list_minds_neither_spelling_nor_a_constant_remark(heading, remark):
    rows = "a,café", "a,tea", "b,CAFÉ", "b,tea", "c,cafe\u0301", "c,Tea", "d,milk", "a,milk"
    network = read(f"node,tag{heading}\n" + "".join(f"{row}{remark}\n" for row in rows))
    assert [column.kind for column in network.features.columns] == ["list"]
    assert held(network)["b"] == held(network)["c"] == ["café", "tea"]


def test_a_table_of_names_alone_is_not_told_what_a_link_needs():
    with pytest.raises(spp.InputError, match=r"only one column\.$"):
        read("node\na\nb\n")


def test_python_objects_agree():
    graph = nx.cycle_graph("abcd")
    nx.set_node_attributes(graph, {node: own[0] for node, own in TEAMS.items()}, "team")
    frame = pd.DataFrame.from_dict(dict(graph.nodes(data=True)), orient="index")
    for given in (True, "team", ["team"], graph, frame, frame.reset_index(), frame.team, TEAMS):
        assert held(of(graph, given)) == TEAMS
    assert of(graph, None).features is None


def test_the_rows_of_a_matrix_go_by_number_or_else_by_order():
    matrix = sparse.csr_array(np.eye(30)[[0, 0, 1, 1, 1]])
    by_number = held(of([(3, 2), (2, 1), (1, 0)], matrix))
    assert [by_number[str(node)] for node in (0, 3, 4)] == [["feature 0"], *[["feature 1"]] * 2]
    assert held(of(nx.path_graph("edcba"), matrix))["e"] == ["feature 0"]
    vectors = np.random.default_rng(0).normal(5, 2, (5, 30))
    features = of(nx.path_graph(5), vectors).features
    assert features.columns[0].kind == "vector"
    assert np.allclose(features.matrix.sum(axis=0), 0, atol=1e-5)
    with pytest.raises(spp.InputError, match="has 5 rows, and the network 3 nodes"):
        of(nx.path_graph("abc"), matrix)


def test_they_follow_their_nodes_into_a_subset():
    table = "node,team\na,red\nb,blue\nc,red\nd,blue\n"
    network = read(table, "d,c\nd,b\nc,b\na,d\n", top=3)
    assert held(network) == {"b": ["blue"], "c": ["red"], "d": ["blue"]}


def test_a_bipartite_table_finds_its_side():
    links = "u,x\nv,x\nv,y\n"
    network = read("node,genre\nx,jazz\ny,folk\nz,jazz\n", links, "bipartite")
    assert network.columns.names == ("x", "y", "z") and held(network)["u"] == []
    table = "node,side,tag\n1,column,jazz\n2,column,jazz\n1,row,folk\n"
    assert read(table, "1,1\n2,2\n", "bipartite").features.known.tolist() == [0, 0, 1, 1]
    assert (
        "both sides" in read("node,t\n1,x\n2,x\n3,y\n", "1,1\n2,2\n3,3\n", "bipartite").cautions[0]
    )


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("", "empty"),
        ("node,team\nx,red\ny,red\n", "No column names any node"),
        ("node,name\na,Ash\nb,Bay\n", "Left out 'name'"),
        ("node,feature\na,x\na,y\nb,z\nb,w\n", "No two nodes have anything in common"),
        ("node,feature,value\na,x,1e40\na,y,1\nb,z,1\nb,w,1\n", "too large"),
        ("node,feature,value\na,x,0\na,y,0\nb,z,0\nb,w,0\n", "the same for all nodes"),
        ("node,tags\na,p;q;r\nb,p;s;t;u\n", "different features"),
    ],
)
def test_a_useless_table_is_refused_with_its_cause(table, cause, monkeypatch):
    monkeypatch.setattr(limits, "MOST_FEATURES", 5)
    with pytest.raises(spp.InputError, match=f"^Attributes: .*{cause}"):
        read(table)
