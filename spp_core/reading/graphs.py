"""Collect the nodes and links of a source that lists them one by one, with attributes."""

import re
from array import array
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from spp_core.errors import InputError
from spp_core.numerics.arrays import Array
from spp_core.reading import limits
from spp_core.reading.findings import Findings
from spp_core.reading.link_attributes import with_attributes
from spp_core.reading.listing import Coded, Listing, Vocabulary, coded, with_directions
from spp_core.reading.options import ReadOptions
from spp_core.reading.wording import counted, listed

DRAWING_ATTRIBUTES = {"x", "y", "z", "r", "g", "b", "size", "suid", "selected", "shared name"}
SIDE_ATTRIBUTES = ("bipartite", "side", "type")  # as networkx, our exports and igraph name it
NAME_ATTRIBUTES = ("name", "label", "Label")
SERIAL_ID = re.compile(r"(n\d+::)*(n|N|node)?-?\d+(\.0)?")
_SIDES = ({"0": False, "1": True}, {"false": False, "true": True}, {"row": False, "column": True})


class GraphBuilder:
    def __init__(self, directed: bool, name_attributes: tuple[str, ...] = NAME_ATTRIBUTES) -> None:
        self.directed = directed
        self.name_attributes = name_attributes
        self.link_defaults: dict[str, str] = {}
        self._ids, self._texts = Vocabulary(), Vocabulary()
        self._declared: dict[str, None] = {}
        self._node_attributes: dict[str, dict[str, str]] = defaultdict(dict)
        self._link_attributes: dict[str, array[int]] = defaultdict(lambda: array("i"))
        self._ends, self._directed = array("i"), array("b")

    @property
    def ids(self) -> list[str]:
        return self._ids.texts

    def add_node(self, node: str, attributes: Mapping[Any, Any]) -> None:
        self._declared[node] = None
        limits.check_nodes(self._ids.numbers[node] + 1)
        for name, value in attributes.items():
            if value is not None and not isinstance(value, dict):
                self._node_attributes[str(name)][node] = str(value).strip()

    def add_link(
        self, source: str, target: str, attributes: Mapping[Any, Any], directed: bool | None = None
    ) -> None:
        link = len(self._directed)
        limits.check_links(link + 1)
        self._ends.extend((self._ids.numbers[source], self._ids.numbers[target]))
        if not link % 1024:
            limits.check_nodes(len(self._ids.numbers))
        self._directed.append(-1 if directed is None else directed)
        for name, value in attributes.items():
            if value is not None:
                self._link_attributes[str(name)].extend((link, self._texts.numbers[str(value)]))

    def listing(self, options: ReadOptions, found: Findings) -> Listing:
        ids = self._ids.texts
        if self._declared and (extra := [node for node in ids if node not in self._declared]):
            added = counted(len(extra), "node")
            found.notes.append(f"Added {added} that only links name: {listed(extra, 3)}.")
        is_one_mode = options.kind in ("directed", "undirected")
        sides = None if is_one_mode else self._sides(ids, options, found)
        names = _without_sides(ids, sides) or self._names(ids, found)
        attributes = [a for a in self._node_attributes if a.lower() not in DRAWING_ATTRIBUTES]
        if len(attributes) > limits.MOST_ATTRIBUTES:
            found.notes.append(f"Kept the first {limits.MOST_ATTRIBUTES} node attributes.")
        name_of = dict(zip(ids, names, strict=True))
        labels = {
            attribute: {name_of[node]: t for node, t in self._node_attributes[attribute].items()}
            for attribute in attributes[: limits.MOST_ATTRIBUTES]
        }
        ends = np.array(self._ends, np.int32)
        distinct, nodes = coded(names)  # a row and a column may share a name
        sources, targets = nodes[ends[::2]], nodes[ends[1::2]]
        listing = Listing(distinct, sources, targets, row_nodes=nodes, labels=labels)
        available = list({**self._link_attributes, **self.link_defaults})
        listing = with_attributes(listing, available, self._link_column, options, found)
        if sides is None and options.kind == "bipartite":
            sides = _two_colours(listing)
        if sides is not None:
            listing = listing.turned(sides[ends[::2]])
            rows, columns = nodes[~sides], nodes[sides]
            return replace(listing, kind="bipartite", row_nodes=rows, column_nodes=columns)
        marks = np.array(self._directed or [-1])
        undirected = np.where(marks < 0, not self.directed, marks == 0)
        return with_directions(listing, undirected, found.notes)

    def _names(self, ids: list[str], found: Findings) -> list[str]:
        """The ids, unless they are serial numbers and an attribute tells the nodes apart."""
        for attribute in self.name_attributes:
            texts = self._node_attributes.get(attribute, {})
            names = [texts.get(node) or node for node in ids]
            if names == ids:
                self._node_attributes.pop(attribute, None)
                continue
            times = Counter(names)
            if len(times) < 0.8 * len(ids) or not all(map(SERIAL_ID.fullmatch, ids)):
                continue
            if len(times) < len(ids):
                found.notes.append(f"Nodes that share a {attribute} have their id added to it.")
            names = [n if times[n] == 1 else f"{n} ({i})" for n, i in zip(names, ids, strict=True)]
            if len(set(names)) == len(ids):
                if found.format not in ("GML", "Pajek"):
                    found.notes.append(f"Nodes are named by their {attribute}, not their id.")
                del self._node_attributes[attribute]
                return names
        return ids

    def _sides(self, ids: list[str], options: ReadOptions, found: Findings) -> Array | None:
        """Which nodes are columns, where an attribute splits them and every link crosses."""
        asked = options.kind == "bipartite"
        ends = np.array(self._ends, np.int32)
        for attribute in (*SIDE_ATTRIBUTES, *(self._node_attributes if asked else ())):
            texts = self._node_attributes.get(attribute, {})
            if len(texts) < len(ids):
                continue
            marks = [texts[node].lower().removesuffix(".0") for node in ids]
            is_column = next((side for side in _SIDES if side.keys() == set(marks)), None)
            if not is_column and len(set(marks)) == 2 and (asked or attribute == "bipartite"):
                first = marks[ends[0] if len(ends) else 0]
                is_column = {mark: mark != first for mark in set(marks)}
            if is_column:
                sides = np.array([is_column[mark] for mark in marks])
                if (sides[ends[::2]] != sides[ends[1::2]]).all():
                    found.notes.append("Read as bipartite, because the nodes are marked by side.")
                    del self._node_attributes[attribute]
                    return sides
        return None

    def _link_column(self, name: str) -> Coded:
        codes = np.full(len(self._directed), self._texts.numbers[self.link_defaults.get(name, "")])
        entries = np.array(self._link_attributes[name], np.int32)
        codes[entries[::2]] = entries[1::2]
        used, codes = np.unique(codes, return_inverse=True)
        texts = self._texts.texts
        return Coded([texts[code].strip() for code in used.tolist()], codes)


def misleads(attribute: str, texts: Sequence[str], ids: Sequence[str]) -> bool:
    """Whether a node attribute, written to a file, could be read back as names or as sides."""
    if attribute in NAME_ATTRIBUTES:
        return all(map(SERIAL_ID.fullmatch, ids))
    marks = {text.lower().removesuffix(".0") for text in texts}
    is_side = any(side.keys() == marks for side in _SIDES) or attribute == "bipartite"
    return attribute in SIDE_ATTRIBUTES and is_side


def _without_sides(ids: list[str], sides: Array | None) -> list[str] | None:
    """Where a row and a column can share a name, ids are "row:name" and "column:name"."""
    if sides is None:
        return None
    parts = [node.partition(":") for node in ids]
    is_marked = [part[0] for part in parts] == np.where(sides, "column", "row").tolist()
    return [name for _, _, name in parts] if is_marked else None


def _two_colours(listing: Listing) -> Array:
    """Which nodes are columns, for a graph that does not say."""
    size = len(listing.names)
    sides = np.zeros(size, bool)
    sides[listing.targets] = True
    if not sides[listing.sources].any():
        return sides
    import networkx as nx

    graph = nx.empty_graph(size)
    graph.add_edges_from(zip(listing.sources.tolist(), listing.targets.tolist(), strict=True))
    try:
        colours = nx.bipartite.color(graph)
    except nx.NetworkXError:
        raise InputError(
            "This graph is not bipartite: its nodes do not fall into two sets with links only "
            "between them. Set kind to directed or undirected."
        ) from None
    return np.array([colours[node] == 0 for node in range(size)])
