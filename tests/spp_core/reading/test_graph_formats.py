"""The dialects of the formats that list nodes and links."""

import json

import networkx as nx
import numpy as np
import polars
import pytest
import scipy.sparse

from spp_core import InputError
from tests.spp_core.reading.forms import said, spelled, written, zipped

PATH = "ash>elm elm>oak"
WEIGHTED = "ash>elm:2 elm>oak:3"
VERTICES = '*Vertices 3\n1 "ash"\n2 "elm"\n3 "oak"\n'
XGMML = """<graph directed="1" xmlns="http://www.cs.rpi.edu/XGMML"><att name="title" value="t"/>
<node id="-7" label="ash"><att name="club" value="red"/></node><node id="8" label="elm"/>
<node id="9" label="oak"/><edge source="-7" target="8" label="x"><att name="weight" value="2"/></edge>
<edge source="8" target="9" label="y" weight="3"/></graph>"""
NAMED = [{"name": name} for name in ("ash", "elm", "oak")]
CSR = scipy.sparse.csr_array([[0, 1, 0], [0, 0, 1], [0, 0, 0]])


def yed(id, name):
    label = f"<y:NodeLabel>{name}<y:LabelModel/></y:NodeLabel>"
    return f'<node id="{id}"><data key="g"><y:ShapeNode>{label}</y:ShapeNode></data></node>'


def links(one="source", other="target", ends=("ash", "elm", "oak")):
    return [{one: ends[0], other: ends[1]}, {one: ends[1], other: ends[2]}]


CASES = {
    "DOT": ('/* x */ strict digraph "a b" { rankdir=LR; node [shape=box]\n'
            'ash:n -> "elm" -> oak // more\n}', "directed", PATH),
    "DOT, labels and defaults": ('graph { edge [weight=2]; 1 [label="ash"]; 2 [label=<<b>elm</b>>]\n'
                                 '3 [label=oak] 1 -- 2; 2 -- 3 [weight=3, color=red] }',
                                 "undirected", WEIGHTED),
    "DOT, subgraphs": ("digraph { subgraph cluster_a { a; b } {a b} -> {c d} }", "directed",
                       "a>c a>d b>c b>d"),
    "DL": ("dl n=3\nlabels:\nash,elm,oak\ndata:\n0 2 0\n2 0 3\n0 3 0\n", "undirected", WEIGHTED),
    "DL, embedded": ("DL N = 3 FORMAT = FULLMATRIX LABELS EMBEDDED DATA:\nash elm oak\n"
                     "ash 0 1 0\nelm 0 0 1\noak 0 0 0", "directed", PATH),
    "DL, half": ("dl n=3 format=lowerhalf diagonal=absent\ndata:\n1\n0 1\n", "undirected", "1>2 2>3"),
    "DL, links": ('dl n=3 format=edgelist1\nlabels embedded:\ndata:\n"ash" elm 2\nelm oak 3\n',
                  "directed", WEIGHTED),
    "DL, neighbours": ("dl n=3, format=nodelist1\nlabels:\nash elm oak\ndata:\n1 2\n2 3\n",
                       "directed", PATH),
    "DL, row labels alone": ("dl n=3\nrow labels:\nash elm oak\ndata:\n0 1 0\n0 0 1\n0 0 0\n", "directed", PATH),
    "DL, column labels alone": ("dl n=3\ncol labels embedded\ndata:\nash elm oak\n0 1 0\n0 0 1\n0 0 0\n",
                                "directed", PATH),
    "DL, row labels embedded": ("dl n=3\nrow labels embedded\ndata:\nash 0 1 0\nelm 0 0 1\noak 0 0 0\n",
                                "directed", PATH),
    "DL, one size, two sets of labels": ("dl n=2\nrow labels:\na b\ncolumn labels:\nx y\ndata:\n1 0\n1 1\n",
                                         "bipartite", "a>x b>x b>y"),
    "DL, two sets embedded": ("dl nr=2 nc=2\nlabels embedded\ndata:\nx y\na 1 0\nb 1 1\n",
                              "bipartite", "a>x b>x b>y"),
    "DOT, strict": ("strict graph { ash -- elm [weight=9]; elm -- ash [weight=2]; ash -- elm\n"
                    "edge [weight=3]; elm -- oak; ash -- elm }", "undirected", WEIGHTED),
    "DOT, strict and directed": ("strict digraph { a -> b; a -> b; b -> a; b -> c }", "directed",
                                 "a>b b>a b>c"),
    "DOT, not strict": ("digraph { a -> b; a -> b }", "directed", "a>b:2"),
    "DOT, a link that may stretch": ("digraph { a -> b [weight=0]; b -> c [weight=3] }", "directed",
                                     "a>b:1 b>c:3"),
    "DL, two modes": ("dl nr=2 nc=3\ndata:\n1 0 0\n0 1 1\n", "bipartite", "1>1 2>2 2>3"),
    "DL, two matrices": ("DL\nN=2 NM=2\nFORMAT = FULLMATRIX DIAGONAL PRESENT\nROW LABELS:\na\nb\n"
                         "COLUMN LABELS:\na\nb\nLEVEL LABELS:\nkin\nfoe\nDATA:\n0 1\n0 0\n0 0\n2 0\n",
                         "undirected", "a>b:3:foe"),
    "METIS, with a lone node": ("% mesh\n4 2\n2\n1 4\n\n2\n", "undirected", "1>2 2>4"),
    "METIS, weighted": ("3 2 011\n9 2 5\n9 1 5 3 6\n9 2 6\n", "undirected", "1>2:5 2>3:6"),
    "counts above links are not METIS": ("3 3\n1 2\n2 3\n3 1\n", "directed", "1>2 2>3 3>1"),
    "XGMML": (XGMML, "directed", WEIGHTED),
    "Cytoscape session": (zipped({"s/networks/1-a.xgmml": XGMML, "s/views/1-a.xgmml": XGMML * 2,
                                  "s/tables/edge.cytable": "a,b\n" * 999}), "directed", WEIGHTED),
    "yEd": ('<graphml xmlns:y="y"><graph edgedefault="directed"><node id="n0" yfiles.foldertype="group">'
            f'<graph>{yed("n0::n0", "ash")}{yed("n0::n1", "elm")}</graph></node>{yed("n1", "oak")}'
            '<edge source="n0::n0" target="n0::n1"/><edge source="n0::n1" target="n1"/></graph></graphml>',
            "directed", PATH),
    "an inner graph's directions": ('<graphml><graph edgedefault="directed"><node id="g">'
                                    '<graph edgedefault="undirected"><edge source="a" target="b"/></graph>'
                                    '</node><edge source="b" target="c"/></graph></graphml>',
                                    "directed", "a>b b>a b>c"),
    "weights over time": ('<gexf><graph><edge source="a" target="b"><attvalues>'
                          '<attvalue for="weight" value="4" start="1"/><attvalue for="weight" value="1" '
                          'start="2"/><attvalue for="weight" value="0" start="3"/></attvalues></edge>'
                          "</graph></gexf>", "undirected", "a>b:5"),
    "GML, mixed": ("graph [ directed 1 edge [ source 1 target 2 directed 0 ] edge [ source 2 target 3 ] ]",
                   "directed", "1>2 2>1 2>3"),
    "sides in words": ('graph [ node [ id 1 bipartite "bee" ] node [ id 2 bipartite "tree" ] '
                       'node [ id 3 bipartite "bee" ] node [ id 4 bipartite "tree" ] '
                       "edge [ source 2 target 1 ] edge [ source 3 target 4 ] ]", "bipartite", "2>1 4>3"),
    "Pajek project": (f"*Vector size\n*Vertices 3\n1\n2\n3\n*Network n\n{VERTICES}*Edges\n1 2\n2 3\n"
                      "*Hierarchy h\n0 0 top\n", "undirected", PATH),
    "Infomap": ('*Vertices\n0 "ash"\n5 "elm"\n9 "oak"\n*Links\n0 5 2\n5 9 3\n', "directed", WEIGHTED),
    "Infomap, bipartite": (f"{VERTICES}*Bipartite 3\n1 3\n3 2\n", "bipartite", "ash>oak elm>oak"),
    "Infomap, layers": (f"{VERTICES}*Multilayer\n1 1 1 2 2\n2 2 2 3 3\n*Inter\n1 2 2 1\n", "directed",
                        "ash>elm:2:1 elm>oak:3:2"),
    "Infomap, states": (f"{VERTICES}*States\n7 1\n8 2\n9 2\n10 3\n*Links\n7 8\n9 10\n", "directed", PATH),
    "Fortran's exponents": ("%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 0.5D+01\n",
                            "directed", "1>2:-5 2>1:5"),
    "Parquet": (written(polars.DataFrame({"n": [2, 3], "to": ["elm", "oak"], "from": ["ash", "elm"]})
                        .write_parquet), "directed", WEIGHTED),
    "npz in parts": (written(np.savez, attr_matrix=np.ones((3, 3)), adj_data=CSR.data,
                             adj_indices=CSR.indices, adj_indptr=CSR.indptr, adj_shape=CSR.shape),
                     "directed", "0>1 1>2"),
    "npz of two ends": (written(np.savez, features=np.ones((3, 5)), src=[0, 1], dst=[1, 2]),
                        "directed", "0>1 1>2"),
}  # fmt: skip
JSON = {
    "D3, by name": ({"nodes": NAMED, "links": links()}, "directed", PATH),
    "D3, by place": ({"nodes": [{"id": node["name"]} for node in NAMED], "links": links(ends=(0, 1, 2))},
                     "directed", PATH),
    "vis.js": ({"nodes": [{"id": k, "label": node["name"]} for k, node in enumerate(NAMED)],
                "edges": links("from", "to", (0, 1, 2))}, "directed", PATH),
    "graphology": ({"options": {"type": "undirected"}, "nodes": [{"key": "a"}, {"key": "b"}],
                    "edges": [{"source": "a", "target": "b", "attributes": {"weight": 2}}]},
                   "undirected", "a>b:2"),
    "VOSviewer": ({"network": {"items": [{"id": k, "label": n["name"]} for k, n in enumerate(NAMED)],
                               "links": links("source_id", "target_id", (0, 1, 2))}}, "undirected", PATH),
    "Cytoscape, flat": ([{"data": {"id": "ash"}}, *({"data": link} for link in links())], "directed", PATH),
    "tuples": (nx.node_link_data(nx.grid_2d_graph(1, 2), edges="edges"), "undirected", "(0, 0)>(0, 1)"),
    "adjacency": (nx.adjacency_data(nx.path_graph(["ash", "elm", "oak"])), "undirected", PATH),
    "lists of neighbours": ({"ash": ["elm"], "elm": ["oak"]}, "directed", PATH),
    "records": (links("who", "whom"), "directed", PATH),
    "pairs": ([["ash", "elm", 2], ["elm", "oak", 3]], "directed", WEIGHTED),
    "CX": ([{"numberVerification": []}, {"nodes": [{"@id": 0, "n": "ash"}, {"@id": 1, "n": "elm"}]},
            {"edges": [{"@id": 2, "s": 0, "t": 1, "i": "binds"}]},
            {"edgeAttributes": [{"po": 2, "n": "weight", "v": "4"}]}], "directed", "ash>elm:4"),
    "CX2": ([{"CXVersion": "2.0", "hasFragments": False},
             {"attributeDeclarations": [{"nodes": {"name": {"a": "n"}}, "edges": {"weight": {"v": 4}}}]},
             {"nodes": [{"id": 0, "v": {"n": "ash"}}, {"id": 1, "v": {"n": "elm"}}]},
             {"edges": [{"id": 0, "s": 0, "t": 1}]}], "directed", "ash>elm:4"),
}  # fmt: skip
CASES |= {name: (json.dumps(top), *expected) for name, (top, *expected) in JSON.items()}


@pytest.mark.parametrize("case", CASES)
def test_dialects(read, case):
    content, kind, expected = CASES[case]
    network = read(content)
    assert (network.kind, spelled(network)) == (kind, expected)
    if expected in (PATH, WEIGHTED):
        assert network.n_nodes == 3


def test_a_partition_goes_to_the_mode_of_its_size(read):
    partitions = "*Partition sort\n*Vertices 2\n7\n8\n*Partition other\n*Vertices 4\n1\n1\n1\n1\n"
    network = read(VERTICES.replace("3", "3 1", 1) + "*Edges\n1 2\n1 3\n" + partitions)
    assert network.columns.labels == {"sort": ("7", "8")}
    assert "Skipped the partition 'other'" in said(network)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("digraph {\na -> ;\n}", "Line 2: ';' is not valid DOT"),
        ("graph " + "{" * 99, "levels of nesting"),
        ("dl n=3\ndata:\n0 1 0\n", "cut off"),
        ("dl n=2 format=edgelist1\ndata:\n1 3\n", "'3' is not a node from 1 to 2"),
        ("dl n=2000000000\ndata:\n", "nodes, and the limit"),
        ('[{"nodes": [{"n": "ash"}]}]', "a node needs an id"),
        (b"PAR1\0\0\0PAR1", "Parquet or Arrow file is damaged"),
        (written(np.savez, features=np.ones((3, 5))), "describes nodes and holds no links"),
    ],
)
def test_refusals_name_the_cause(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)
