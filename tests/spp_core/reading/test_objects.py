"""Frames, pairs and graphs of other libraries."""

import io
import json
import subprocess
import sys

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from arro3.core import Array, DataType, Table
from arro3.io import write_parquet

from spp_core.reading import as_network
from tests.spp_core.reading.forms import pairs_of, spelled

KARATE = nx.karate_club_graph()
NAMED = nx.relabel_nodes(KARATE, lambda node: f"m{node}")
LINKS = {"hours": [2, 3], "to": ["elm", "oak"], "from": ["ash", "elm"]}


@pytest.mark.parametrize(
    ("graph", "convert"),
    [
        (KARATE, lambda graph: list(graph.edges)),
        (KARATE, lambda graph: graph.edges),
        (KARATE, lambda graph: list(nx.MultiGraph(graph).edges)),
        (KARATE, lambda graph: set(graph.edges)),
        (KARATE, lambda graph: graph.edges(data=True)),
        (KARATE, lambda graph: list(graph.edges(data="weight"))),
        (KARATE, lambda graph: list(map(list, graph.edges))),
        (KARATE, lambda graph: np.array(graph.edges)),
        (KARATE, lambda graph: np.array(graph.edges).T),
        (KARATE, lambda graph: pd.DataFrame(graph.edges)),
        (KARATE, nx.to_pandas_edgelist),
        (KARATE, nx.to_pandas_adjacency),
        (KARATE, igraph.Graph.from_networkx),
        (NAMED, lambda graph: iter(graph.edges)),
        (NAMED, lambda graph: np.array(graph.edges)),
        (NAMED, lambda graph: nx.to_pandas_edgelist(graph).to_numpy()),
        (NAMED, lambda graph: nx.to_pandas_adjacency(graph).iloc[::-1]),
        (NAMED, lambda graph: nx.to_pandas_edgelist(graph).set_index("source")),
        (NAMED, lambda graph: nx.to_pandas_edgelist(graph).sample(frac=1, random_state=1)),
        (NAMED, lambda graph: nx.to_pandas_edgelist(graph).groupby(["source", "target"]).size()),
        (NAMED, lambda graph: pl.DataFrame(list(graph.edges), orient="row")),
        (NAMED, lambda graph: pl.DataFrame(nx.to_numpy_array(graph), schema=list(graph))),
        (NAMED, lambda graph: igraph.Graph.TupleList(graph.edges)),
    ],
)
def test_every_form_of_the_karate_club(graph, convert):
    network = as_network(convert(graph), kind="undirected")
    assert pairs_of(network) == pairs_of(as_network(graph))


@pytest.mark.parametrize(
    ("source", "options", "kind", "links"),
    [
        (pd.DataFrame(LINKS), {}, "directed", "ash>elm:2 elm>oak:3"),
        (pl.DataFrame(LINKS), {"columns": "to,from"}, "directed", "elm>ash oak>elm"),
        (pd.DataFrame({"a": [1, 2, 3], "b": [2, 3, None]}), {}, "directed", "1>2 2>3"),
        (pd.crosstab(pd.Series([7, 7, 8]), pd.Series(list("xyx"))), {}, "bipartite", "7>x 7>y 8>x"),
        ([(0, 1), (1, 2)], {}, "directed", "0>1 1>2"),
        ([((0, 0), (0, 1))], {"kind": "directed"}, "directed", "(0, 0)>(0, 1)"),
        (np.array([[0, 2], [3, 3], [0, 0]]), {}, "bipartite", "0>1:2 1>0:3 1>1:3"),
        (igraph.Graph.Bipartite([0, 1, 1], [(0, 1), (2, 0)]), {}, "bipartite", "0>1 0>2"),
        (nx.DiGraph([(1, 2, {"flow": 0}), (2, 3, {"flow": 4})]), {}, "directed", "1>2 2>3"),
        (nx.DiGraph([(1, 2, {"km": 2})]), {"columns": "1,2,km"}, "directed", "1>2:2"),
    ],
)
def test_objects(source, options, kind, links):
    network = as_network(source, **options)
    assert (network.kind, spelled(network)) == (kind, links)


@pytest.mark.parametrize("headings", [["source", "target"], ["u", "v"], ["user", "friend"]])
@pytest.mark.parametrize(
    "index", [pd.date_range("2024-03-01", periods=78), [f"tie {k}" for k in range(78)]]
)
def test_an_index_of_dates_or_text_does_not_make_links_a_matrix(headings, index):
    network = as_network(pd.DataFrame(list(KARATE.edges), index, headings), kind="undirected")
    assert pairs_of(network) == pairs_of(as_network(KARATE))
    assert bool(network.events) == isinstance(index, pd.DatetimeIndex)


def test_a_narrow_frame_of_counts_is_still_a_matrix():
    counts = pd.DataFrame({"north": [3, 0, 2, 5], "south": [1, 4, 7, 0]}, list("abcd"))
    assert spelled(as_network(counts)).startswith("a>north:3 a>south:1 b>south:4 c>north:2")


def test_a_frame_that_could_be_either_says_how_it_was_read():
    frame = pd.DataFrame(list(KARATE.edges), [f"tie {k}" for k in range(78)], ["kto", "komu"])
    assert "set layout to edges" in as_network(frame).notes[0]
    assert as_network(frame, layout="edges").n_nodes == 34


def test_long_ids_stay_apart():
    ids = 2**60 + np.arange(5)
    assert as_network(pd.DataFrame(np.column_stack([ids[:-1], ids[1:]]))).n_nodes == 5


def test_binary_ids_stay_apart():
    ids = [k.to_bytes(2) for k in range(0, 65_000, 65)]
    assert as_network(pl.DataFrame({"from": ids[:-1], "to": ids[1:]})).n_nodes == 1000
    assert (
        spelled(as_network(pl.DataFrame({"from": ["Zoë".encode()], "to": [b"elm"]}))) == "Zoë>elm"
    )


def test_the_index_that_pandas_stores_last_comes_first(read):
    columns = {"helped": ["elm", "oak"], "helper": ["ash", "elm"]}
    table = Table.from_pydict(
        {name: Array(cells, DataType.string()) for name, cells in columns.items()},
        metadata={"pandas": json.dumps({"index_columns": ["helper"]})},
    )
    write_parquet(table, file := io.BytesIO())
    assert spelled(read(file.getvalue())) == spelled(as_network(table)) == "ash>elm elm>oak"


def test_masked_cells_are_unknown():
    network = as_network(np.ma.masked_equal([[9, 1, 9], [1, 9, 1], [9, 1, 0]], 9))
    assert (network.kind, spelled(network)) == ("undirected", "0>1 1>2")
    assert pairs_of(network, network.unknown) == [("0", "2"), ("2", "0")]
    assert "2 masked cells as unknown" in network.cautions[0]


def test_a_graph_needs_none_of_the_libraries_that_read_files():
    script = (
        "import sys, networkx, spp_core; spp_core.fit\n"
        "from spp_core.reading import as_network\n"
        "as_network(networkx.path_graph(3))\n"
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    heavy = {"arro3", "igraph", "pandas", "polars", "python_calamine"}
    assert {*heavy, "scipy.io"}.isdisjoint(loaded)
