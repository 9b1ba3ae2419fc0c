"""Unknown pairs, labels, the top nodes, conversion, storage and previews."""

import gzip

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

from spp_core import InputError
from spp_core.reading import (
    ReadOptions,
    as_network,
    preview,
)
from spp_core.storage.checking import Stored
from spp_core.storage.networks import network_from_arrays, network_to_arrays
from tests.spp_core.reading.forms import pairs_of, said, spelled, workbook

TREES = "from,to,weight\nelm,oak,2\noak,yew,3\nyew,elm,4\nelm,fir,5\n"


@pytest.mark.parametrize(
    "content",
    [
        "source,target\noak,ash\nfir,elm\noak,ash\n",
        "oak ash\nfir elm\noak ash",
        "To predict\n\n;Target;Source;guess\n0;ash;oak;0\n1;elm;fir;1\n2;ash;oak;0\n".encode(
            "utf-16"
        ),
        gzip.compress(b"oak\tash\nfir\telm\noak\tash\n"),
        workbook(Sheet=[["node1", "node2"], ["oak", "ash"], ["fir", "elm"], ["oak", "ash"]]),
    ],
    ids=["header", "bare", "spreadsheet text", "gzip", "workbook"],
)
def test_unknown_pairs_stay_as_listed_and_bring_their_nodes(read, saved, content):
    network = read(TREES, kind="undirected", unknown=saved(content, "pairs"))
    assert pairs_of(network, network.unknown) == [("oak", "ash"), ("fir", "elm"), ("oak", "ash")]
    assert spelled(network) == "elm>fir:5 elm>oak:2 elm>yew:4 oak>yew:3"
    assert "Added 1 node from the unknown pairs: 'ash'" in said(network)
    assert "will not see 1 link" in said(network)


def test_unknown_pairs_of_a_bipartite_network(read):
    network = read("a,x\nb,y\n", unknown=[("a", "z"), ("x", "b")])
    assert (network.shape, pairs_of(network, network.unknown)) == ((2, 3), [("a", "z"), ("b", "x")])


@pytest.mark.parametrize(
    ("content", "title"),
    [
        ("node,club\nelm,red\noak,blue\nash,red\n", "club"),
        ("ash red\nelm red\noak blue\n", "label"),
        ("Clubs\n;club;Name\n0;red;elm\n1;blue;oak\n2;red;ash\n".encode("utf-16"), "club"),
        ("# node club\nelm red\noak blue\nash red\n", "club"),
    ],
)
def test_labels(read, saved, content, title):
    network = read(TREES, labels=saved(content, "labels"))
    assert network.rows.labels == {title: ("red", "", "blue", "")}
    assert "Skipped 1 row naming no node: 'ash'" in said(network)
    assert "no row for 2 nodes" in said(network)


def test_numbered_labels_are_not_taken_for_the_nodes(read, saved):
    network = read("1,2\n2,3\n", labels=saved(",group,node\n1,3,3\n2,1,2\n3,2,1\n", "labels"))
    assert network.rows.labels == {"group": ("2", "1", "3")}


@pytest.mark.parametrize(
    ("option", "content", "cause"),
    [
        ("labels", "node,club\nash,red\n", "Labels: No column names any node"),
        ("labels", "%PDF-1.4", "Labels: This is a PDF"),
        ("unknown", "elm,oak\nyew\n", "Unknown pairs: Line 2"),
    ],
)
def test_a_fault_names_its_file(read, saved, option, content, cause):
    with pytest.raises(InputError, match=cause):
        read(TREES, **{option: saved(content, "other")})


def test_top_keeps_the_best_connected_with_their_values_and_labels(read, saved):
    network = read(TREES, top=3, labels=saved("fir,red\nyew,blue\n", "labels"))
    assert spelled(network) == "elm>oak:2 oak>yew:3 yew>elm:4"
    assert network.rows.labels == {"label": ("", "", "blue")}
    assert network.rows is network.columns


def test_top_keeps_the_nodes_of_unknown_pairs(read):
    network = read(TREES, top=2, unknown=[("fir", "oak")])
    assert spelled(network) == "elm>fir:5 elm>oak:2"
    assert pairs_of(network, network.unknown) == [("fir", "oak")]


def test_top_counts_both_sides(read):
    assert spelled(read("a,x\na,y\nb,x\nb,y\nc,x\n", top=3)) == "a>x b>x"


@pytest.mark.parametrize(
    ("source", "options", "kind", "links"),
    [
        (nx.MultiGraph([(2, 1), (1, 2), (2, 3)]), {}, "undirected", "1>2:2 2>3:1"),
        (nx.Graph([(2, 1)]), {"kind": "directed"}, "directed", "1>2 2>1"),
        (nx.DiGraph([("a", "b", {"sign": "foe"})]), {}, "directed", "a>b"),
        (nx.complete_bipartite_graph(1, 2), {}, "bipartite", "0>1 0>2"),
        (nx.path_graph(3), {"kind": "bipartite"}, "bipartite", "0>1 2>1"),
        (np.array([[0, 3], [3, 0]]), {"values": "category"}, "undirected", "0>1:3:3"),
        (np.array([[False, True], [False, True]]), {}, "directed", "0>1"),
        (scipy.sparse.csr_array([[0, 2, 0], [1, 0, 0]]), {}, "bipartite", "0>1:2 1>0:1"),
        (as_network([[0, 2], [2, 0]]), {"kind": "directed"}, "directed", "0>1:2 1>0:2"),
        (as_network([[0, 2], [0, 0]]), {"values": "category"}, "directed", "0>1:2:2"),
    ],
)
def test_python_objects(source, options, kind, links):
    network = as_network(source, **options)
    assert (network.kind, spelled(network)) == (kind, links)


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        (nx.Graph([(1, "1")]), {}, "same name"),
        (nx.Graph(), {}, "no nodes"),
        (nx.cycle_graph(3), {"kind": "bipartite"}, "not bipartite"),
        (np.zeros(3), {}, "rows and columns"),
        ([[0, 1], [1]], {}, "differ in length"),
        (np.full((2, 2), np.inf), {}, "infinite"),
        ({"a": "b"}, {}, "not a dict"),
        ("no/such/file", {}, "Cannot open"),
    ],
)
def test_python_objects_that_are_no_network(source, options, cause):
    with pytest.raises(InputError, match=cause):
        as_network(source, **options)


@pytest.mark.parametrize("kind", ["directed", "bipartite"])
def test_arrays_keep_everything(tmp_path, kind):
    graph = nx.DiGraph([("a\0", "é ", {"weight": 2, "type": "x"}), ("b", "é ", {"type": "y"})])
    graph.nodes["b"]["club"] = "red"
    network = as_network(graph, kind=kind)
    np.savez(tmp_path / "n.npz", **network_to_arrays(network))
    back = network_from_arrays(Stored("n.npz", dict(np.load(tmp_path / "n.npz"))))
    assert (back.kind, spelled(back), back.notes) == (kind, spelled(network), network.notes)
    assert back.rows.labels == {"club": ("", "red", "")[: back.shape[0]]}
    assert back.rows.file_order.tolist() == network.rows.file_order.tolist()
    assert (back.rows is back.columns) == (kind == "directed")


def test_preview(saved):
    shown = preview(saved(TREES))
    assert (shown.kind, shown.n_nodes, shown.n_links, shown.error) == ("directed", 4, 4, None)
    assert (shown.column_names, shown.columns) == (["from", "to", "weight"], [1, 2, 3])
    assert shown.rows[0] == ["elm", "oak", "2"]
    assert [(each.degree, each.nodes) for each in shown.degrees] == [(1, 1), (2, 2), (3, 1)]
    assert shown.possible_values == ["binary", "count", "category", "weight"]


def test_a_refused_file_still_shows_its_rows_and_choices(saved):
    book = workbook(One=[["p", "q"], [1, 2]], Two=[["a", "b"]])
    shown = preview(saved(book), ReadOptions(columns="p,r"))
    assert "no column 'r'" in shown.error
    assert (shown.sheets, shown.column_names, shown.rows) == (
        ["One", "Two"],
        ["p", "q"],
        [["1", "2"]],
    )
