"""Pajek's networks and projects, with the sections that Infomap adds.

networkx misses two-mode networks, lists of arcs, comments and unlisted vertices.
"""

import re
from dataclasses import replace

from spp_core.errors import InputError
from spp_core.reading import limits
from spp_core.reading.findings import Findings
from spp_core.reading.graphs import GraphBuilder
from spp_core.reading.listing import Listing
from spp_core.reading.numbers import is_number, is_whole, parse_number
from spp_core.reading.options import ReadOptions
from spp_core.reading.tables.splitting import lines_of
from spp_core.reading.wording import listed, quoted

_WORD = re.compile(r'"((?:\\"(?!\s|$)|[^"])*)"|(\S+)')
_DECLARING = ("*arcs", "*edges", "*arcslist", "*edgeslist")  # whether links have a direction
# Where a line has its layer, source and target.
_LAYERED = {"*intra": (0, 1, 2), "*multilayer": (0, 1, 3), "*multiplex": (0, 1, 3)}
_LINK_SECTIONS = (*_DECLARING, "*links", "*bipartite", *_LAYERED)
_VALUE_SECTIONS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_OTHER_SECTIONS = ("*network", "*description", "*vertices", "*states", "*matrix")
_SHAPES = ("ellipse", "box", "diamond", "triangle", "cross", "empty")
_DRAWING = {"ic", "bc", "lc", "bw", "x_fact", "y_fact", "s_size", "fos", "lr", "lphi", "la", "phi"}
SECTIONS = (*_LINK_SECTIONS, *_VALUE_SECTIONS, *_OTHER_SECTIONS)


def read_pajek(text: str, options: ReadOptions, found: Findings) -> Listing:
    reader = _PajekReader()
    number = 0
    try:
        for number, line in enumerate(lines_of(text), 1):  # noqa: B007
            words = [a or b for a, b in _WORD.findall(line)] if '"' in line else line.split()
            if words and not words[0].startswith(("%", "#")):
                reader.read(words)
        reader.end_section()
    except _SecondNetwork:
        found.notes.append(f"Read the first network only; another begins at line {number:,}.")
    except InputError as error:
        raise InputError(f"Line {number:,}: {error}") from None
    reader.finish(found.notes, apart=options.values == "layer")
    listing = reader.graph.listing(options, found)
    undeclared = reader.sections.isdisjoint(_DECLARING) and listing.kind != "bipartite"
    return replace(listing, kind=None) if undeclared else listing


class _SecondNetwork(Exception):
    pass


class _PajekReader:
    def __init__(self) -> None:
        self.graph = GraphBuilder(directed=True, name_attributes=("label",))
        self.size = self.n_rows = self.place = 0
        self.first_column: int | None = None
        self.section = self.title = ""
        self.sections: set[str] = set()  # that have lines
        self.vertices: dict[str, dict[str, str]] = {}
        self.states: dict[str, str] = {}
        self.partitions: list[tuple[str, list[str]]] = []

    def read(self, words: list[str]) -> None:
        if words[0].startswith("*"):
            return self._begin(words[0].lower(), words[1:])
        self.sections.add(self.section)
        if self.section == "*vertices":
            self._vertex(words)
        elif self.section == "*states" and words[1:]:
            self.states[words[0]] = self._node(words[1])
        elif self.section == "*matrix":
            self._matrix_cells(words)
        elif self.section in _LINK_SECTIONS:
            self._links(words)
        elif self.section == "*partition":
            self.partitions[-1][1].extend(words)

    def end_section(self) -> None:
        expected = self.n_rows * (self.size - self.n_rows) or self.size**2
        if self.section == "*matrix" and self.place != expected:
            raise InputError(f"the matrix has {self.place:,} values, and needs {expected:,}.")
        if self.section == "*vertices":
            # Pajek leaves out vertices that have no name. Infomap lists all, under any numbers.
            for node in range(1, self.size + 1) if len(self.vertices) < self.size else ():
                self.vertices.setdefault(str(node), {})
            for name in sorted(self.vertices, key=int):
                self.graph.add_node(name, self.vertices[name])

    def finish(self, notes: list[str], apart: bool) -> None:
        nodes = sorted(self.graph.ids, key=int)
        if self.first_column is not None:
            for node in nodes:
                self.graph.add_node(node, {"bipartite": int(int(node) >= self.first_column)})
        # A partition is of all the nodes, or of one of two modes.
        by_size = {len(part): part for part in (nodes[self.n_rows :], nodes[: self.n_rows], nodes)}
        for title, classes in self.partitions:
            if len(classes) not in by_size:
                notes.append(f"Skipped the partition {quoted(title)}: it is of another size.")
            for node, text in zip(by_size.get(len(classes), ()), classes, strict=False):
                self.graph.add_node(node, {title: text})
        if not (apart or self.sections.isdisjoint(_LAYERED)):
            notes.append("Joined the layers into one network. A link's type is its layer.")
        if self.states:
            notes.append("Joined the states of each node.")
        if skipped := sorted(self.sections - {*SECTIONS, ""}):
            notes.append(f"Skipped the sections {listed(skipped)}.")

    def _begin(self, section: str, rest: list[str]) -> None:
        if section == "*vertices" and self.section in _VALUE_SECTIONS:
            self.place += 1
            if self.place == 1:  # the size of that section, and no network
                return
        self.end_section()
        if section in ("*network", "*vertices") and self.vertices:
            raise _SecondNetwork
        is_relation = bool(rest) and rest[0].startswith(":")
        self.section, self.place, self.title = section, 0, rest[-1] * is_relation if rest else ""
        counts = [int(word) for word in rest[:2] if is_whole(word)]
        if section == "*partition":
            self.partitions.append((" ".join(rest) or "partition", []))
        elif section == "*bipartite" and counts:
            self.first_column = counts[0]
        elif section == "*vertices" and counts:
            self.size = counts[0]
            limits.check_nodes(self.size)
            if counts[1:] and 0 < counts[1] < self.size:
                self.n_rows, self.first_column = counts[1], counts[1] + 1

    def _node(self, word: str) -> str:
        node = word.lstrip("0") or "0"
        if not is_whole(word) or (self.size and node not in self.vertices):
            raise InputError(f"{quoted(word)} is not a vertex number from 1 to {self.size:,}.")
        return node

    def _vertex(self, words: list[str]) -> None:
        if not is_whole(words[0]):
            raise InputError(f"{quoted(words[0])} is not a vertex number.")
        limits.check_nodes(len(self.vertices) + 1)
        shape = next((k for k, word in enumerate(words) if word in _SHAPES and k > 1), len(words))
        pairs = zip(words[shape + 1 :: 2], words[shape + 2 :: 2], strict=False)
        attributes = {name: value for name, value in pairs if name not in _DRAWING}
        label = dict(zip(["label"], words[1:2], strict=False))
        self.vertices[str(int(words[0]))] = attributes | label

    def _links(self, words: list[str]) -> None:
        relation = words.pop(0)[:-1] if words[0].endswith(":") else self.title
        if places := _LAYERED.get(self.section):
            if len(words) <= places[-1]:
                raise InputError("a link needs its layer and two vertex numbers.")
            relation, *words = [words[k] for k in places] + words[places[-1] + 1 :]
        elif self.states:
            words[:2] = [self.states.get(word, word) for word in words[:2]]
        values = {"type": relation or None}
        is_list = self.section.endswith("list")
        if len(words) < 2 - is_list:
            raise InputError("a link needs two vertex numbers.")
        if not is_list and words[2:] and is_number(words[2]):
            values["weight"] = words[2].replace(",", ".")
        source, directed = self._node(words[0]), not self.section.startswith("*edges")
        for target in words[1:] if is_list else words[1:2]:
            self.graph.add_link(source, self._node(target), values, directed)

    def _matrix_cells(self, words: list[str]) -> None:
        for place, word in enumerate(words, self.place):
            if word != "0" and parse_number(word) != 0:
                if not is_number(word) or not self.size:
                    raise InputError(f"{quoted(word)} cannot be a value of the matrix.")
                row, column = divmod(place, self.size - self.n_rows)
                values = {"weight": word, "type": self.title or None}
                self.graph.add_link(str(row + 1), str(self.n_rows + column + 1), values)
        self.place += len(words)
