"""The network with its communities and roles, for Gephi, Cytoscape and networkx."""

import io
import re
from typing import Any

import networkx as nx

from spp_core.errors import InputError
from spp_core.numerics.arrays import positions
from spp_core.reading.graphs import misleads
from spp_core.results.drawing.dots import every_node
from spp_core.results.grouping.node_table import node_columns
from spp_core.results.grouping.trees import kept_groups
from spp_core.results.grouping.view import View
from spp_core.results.outcome import Outcome, family_of
from spp_core.results.pictures.palette import OTHER, rgb
from spp_core.results.pictures.window import orders
from spp_core.results.text import for_xml

MOST_LINKS = 1_000_000
_GEPHI_ROOM = 40
"""Units for each node along a side, which gives dots of the size that Gephi starts with."""
# networkx gives these a meaning in GEXF, or the export itself uses them.
_TAKEN = {"id", "label", "pid", "parents", "viz", "spells", "slices", "start", "end", "side"}
_OF_GROUPS = re.compile(r"level_\d+|role(_\d+|_probability|_name|_support)?")


def gexf(view: View) -> bytes:
    """With the places, sizes and colours of the explorer's drawing."""
    file, graph, dots = io.BytesIO(), as_graph(view), every_node(view.grouping)
    colors = [
        dict(zip("rgb", rgb(color).tolist(), strict=True), a=1)
        for color in (*view.grouping.colors, OTHER)
    ]
    nodes, main = list(graph.nodes.values()), view.grouping.tree.main(view.level)
    side = _GEPHI_ROOM * len(nodes) ** 0.5
    for node, place, radius in zip(dots.items, dots.places * side, dots.radii * side, strict=True):
        # Gephi's y runs upwards.
        position = {"x": round(float(place.real), 2), "y": round(float(-place.imag), 2), "z": 0}
        size = round(float(radius), 2)
        nodes[node]["viz"] = {"position": position, "size": size, "color": colors[main[node]]}
    nx.write_gexf(graph, file)
    return file.getvalue()


def graphml(view: View, lean: bool = False) -> bytes:
    file = io.BytesIO()
    nx.write_graphml(as_graph(view, lean), file, named_key_ids=False)
    return file.getvalue()


def as_graph(view: View, lean: bool = False) -> nx.Graph:
    """A lean one has no attribute for each community."""
    network = view.grouping.fit.network
    if network.n_links > MOST_LINKS:
        raise InputError(
            f"Graph files hold at most {MOST_LINKS:,} links, and this network has "
            f"{network.n_links:,}. Join nodes.csv to your own file instead."
        )
    rows, columns = _node_attributes(view, lean)
    sources, targets = ([node["label"] for node in nodes] for nodes in (rows, columns))
    if network.kind == "bipartite" and set(sources) & set(targets):
        sources, targets = [f"row:{n}" for n in sources], [f"column:{n}" for n in targets]

    graph = nx.DiGraph() if network.kind == "directed" else nx.Graph()
    graph.graph["grouping_reason"] = kept_groups(view.grouping.fit).reason
    graph.add_nodes_from(zip(sources + targets, rows + columns, strict=True))
    values: dict[str, list[Any]] = {}
    if network.weights is not None:
        values["weight"] = network.weights.tolist()
    if network.types is not None:
        values["link_type"] = [for_xml(network.type_names[number]) for number in network.types]
    if view.grouping.fit.data.cells:
        text = family_of(view.grouping.fit).text
        values["layers"] = [for_xml(str(text(network, link))) for link in range(network.n_links)]
    if network.events:
        values["time"] = network.events.first_written(network.n_links)
    graph.add_edges_from(
        (sources[row], targets[column], {name: found[link] for name, found in values.items()})
        for link, (row, column) in enumerate(zip(*network.links, strict=True))
    )
    return graph


def _node_attributes(view: View, lean: bool) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """For each row node and each column node; the same list twice in a one-mode network."""
    (grouping, level, _), fit = view.of("communities"), view.grouping.fit
    network, fitted = fit.network, orders(grouping, "fitted")
    rows = _labelled(fit, "row")
    columns = _labelled(fit, "column") if network.kind == "bipartite" else rows
    for side, nodes, order in (
        ("row", rows, fitted.rows),
        ("column", columns, fitted.columns),
    ):
        for node, position in zip(nodes, positions(order).tolist(), strict=True):
            node[side] = position

    everyone, table = rows if rows is columns else rows + columns, node_columns(view)
    keys = {"community": "community", "probability": "probability", "name": "community_name"}
    keys |= {column: column for column in table if _OF_GROUPS.fullmatch(column)}
    for column, key in keys.items():
        for node, value in zip(everyone, table[column], strict=True):
            if value is not None:
                node[key] = for_xml(value) if isinstance(value, str) else value
    members = grouping.tree.by_node(level).tocoo()
    seats = members.row, grouping.numbers[members.col], members.data
    for at, number, probability in zip(*(each.tolist() for each in seats), strict=True):
        if not lean:
            everyone[at][f"community_{number}"] = probability
        everyone[at]["communities"] = f"{everyone[at].get('communities', '')} {number}".strip()
    for of_kind, at_level, _ in (view.of("communities"), view.of("roles")):
        for node, group in zip(everyone, of_kind.tree.main(at_level).tolist(), strict=True):
            if group >= 0:
                node[f"{of_kind.noun}_support"] = round(float(of_kind.tree.support[group]), 4)
    for nodes, axis in ((rows, network.rows), (columns, network.columns)):
        for node in nodes if network.kind == "bipartite" and axis.heading else ():
            node["side_name"] = for_xml(axis.heading)
    return rows, columns


def _labelled(fit: Outcome, side: str) -> list[dict[str, Any]]:
    nodes = fit.network.rows if side == "row" else fit.network.columns
    start = {"side": side} if fit.network.kind == "bipartite" else {}
    found = [{"label": for_xml(name), "community": 0, **start} for name in nodes.names]
    for name, texts in nodes.labels.items():
        taken = (
            name in _TAKEN
            or name in ("row", "column", "probability", "side_name")
            or name.startswith(("communit", "level_"))
            or _OF_GROUPS.fullmatch(name)
            or misleads(name, texts, nodes.names)
        )
        for node, text in zip(found, texts, strict=True):
            if text:
                node[for_xml(f"given_{name}" if taken else name)] = for_xml(text)
    return found
