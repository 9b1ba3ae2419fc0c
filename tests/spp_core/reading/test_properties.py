"""Any network reads back the same from any form, and any bytes give a network or a clear error."""

import bz2
import csv
import gzip
import io
import json

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from spp_core.reading import examine
from tests.spp_core.reading.forms import pairs_of, workbook, written, zipped


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


NAMES = st.sampled_from(["007", "7", "NA", "null", "1" * 21, "=1+1", "1.5"]) | st.text(
    "abZ09 ,;|#%'\"<&é東", min_size=1, max_size=6
).filter(lambda name: name == name.strip())
PACKINGS = st.sampled_from([bytes, gzip.compress, bz2.compress, lambda data: zipped({"a": data})])


@st.composite
def graphs(draw, names=NAMES):
    """Each has a path through its nodes, so that forms without lone nodes can hold it."""
    nodes = draw(st.lists(names, min_size=3, max_size=7, unique=True))
    graph = nx.path_graph(nodes, draw(st.sampled_from([nx.Graph, nx.DiGraph])))
    graph.add_edges_from(draw(st.lists(st.permutations(nodes).map(lambda n: n[:2]), max_size=9)))
    for _, _, attributes in graph.edges(data=True):
        attributes["weight"] = draw(st.sampled_from([1.0, 2.0, 0.25, -3.0, 1200.5]))
    return graph


def edge_rows(graph):
    return [["source", "target", "weight"], *map(list, graph.edges(data="weight"))]


def matrix_rows(graph):
    cells = nx.to_numpy_array(graph).tolist()
    return [["", *graph], *([name, *row] for name, row in zip(graph, cells, strict=True))]


def assert_reads_back(read, content, graph):
    kind = "directed" if graph.is_directed() else "undirected"
    network = read(content, kind=kind)
    ends = tuple if graph.is_directed() else lambda pair: tuple(sorted(pair))
    expected = {ends((str(a), str(b))): weight for a, b, weight in graph.edges(data="weight")}
    assert network.rows.names == tuple(sorted(map(str, graph)))
    assert dict(zip(pairs_of(network), network.weights, strict=True)) == expected


@seeded(200)
@given(
    graph=graphs(),
    rows_of=st.sampled_from([edge_rows, matrix_rows]),
    separator=st.sampled_from(",;\t| "),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le"]),
    title=st.sampled_from(["", "# saved today\n", "Trees of the wood\n\n"]),
    pack=PACKINGS,
)
def test_tables_read_back(read, graph, rows_of, separator, line_end, encoding, title, pack):
    text = io.StringIO()
    text.write(title)
    quote_all = separator == " " or any(name[0] in "#%" for name in graph)
    quoting = csv.QUOTE_NONNUMERIC if quote_all else csv.QUOTE_MINIMAL
    writer = csv.writer(text, delimiter=separator, lineterminator=line_end, quoting=quoting)
    writer.writerows(rows_of(graph))
    assert_reads_back(read, pack(text.getvalue().encode(encoding)), graph)


GRAPH_WRITERS = {
    "GraphML": lambda file, graph: nx.write_graphml(graph, file),
    "GEXF": lambda file, graph: nx.write_gexf(graph, file),
    "GML": lambda file, graph: nx.write_gml(graph, file),
    "Pajek": lambda file, graph: nx.write_pajek(graph, file),
    "JSON": lambda file, graph: file.write(
        json.dumps(nx.node_link_data(graph, edges="edges")).encode()
    ),
}


@pytest.mark.parametrize("form", GRAPH_WRITERS)
@seeded(25)
@given(data=st.data(), pack=PACKINGS)
def test_graph_formats_read_back(read, form, data, pack):
    # Pajek has no way to write a quote.
    graph = data.draw(graphs(NAMES.filter(lambda name: form != "Pajek" or '"' not in name)))
    graph.add_node("lone")
    assert_reads_back(read, pack(written(GRAPH_WRITERS[form], graph)), graph)


BINARY_WRITERS = {
    "workbook of links": (1, lambda graph: workbook(Sheet=edge_rows(graph))),
    "workbook of a matrix": (1, lambda graph: workbook(Sheet=matrix_rows(graph))),
    "Matrix Market": (1, lambda graph: written(scipy.io.mmwrite, nx.adjacency_matrix(graph))),
    "mat": (1, lambda graph: written(scipy.io.savemat, {"A": nx.to_numpy_array(graph)})),
    "npy": (0, lambda graph: written(np.save, nx.to_numpy_array(graph))),
    "npz": (0, lambda graph: written(scipy.sparse.save_npz, nx.adjacency_matrix(graph))),
}


@pytest.mark.parametrize("form", BINARY_WRITERS)
@seeded(3)
@given(graph=graphs(), pack=PACKINGS)
def test_matrices_and_workbooks_read_back(read, form, graph, pack):
    first, write = BINARY_WRITERS[form]
    graph = nx.convert_node_labels_to_integers(graph, first)
    assert_reads_back(read, pack(write(graph)), graph)


PIECES = [
    *'\n\n\n,,,;\t  |"#%0012ab-.',
    *("source", "target", "weight", "NA", "pp", "1,5", "Total", "{}", "x", "é", "\r", "sep=;\n"),
]
SEEDS = [written(write, nx.path_graph("abc")) for write in GRAPH_WRITERS.values()]
SEEDS += [gzip.compress(b"a,b\n", mtime=0), zipped({"a": "a,b\n"})]


@st.composite
def damaged(draw):
    data = draw(st.sampled_from(SEEDS))
    start = draw(st.integers(0, len(data)))
    return data[:start] + draw(st.binary(max_size=3)) + data[start + draw(st.integers(0, 20)) :]


@seeded(600)
@given(st.binary() | damaged() | st.lists(st.sampled_from(PIECES), max_size=40).map("".join))
def test_any_bytes_give_a_network_or_a_clear_error(saved, content):
    network, shown = examine(saved(content))
    assert shown.error if network is None else shown.n_nodes > 0
    json.loads(shown.model_dump_json())
