"""Pajek. networkx misses two-mode networks, lists of arcs, comments and unlisted vertices."""

import re
from dataclasses import replace

from spp_core.errors import InputError
from spp_core.reading import limits
from spp_core.reading.findings import Findings
from spp_core.reading.graphs import Graph
from spp_core.reading.listing import Listing
from spp_core.reading.numbers import is_number, is_whole, parse_number
from spp_core.reading.options import ReadOptions
from spp_core.reading.tables.splitting import lines_of
from spp_core.reading.wording import quoted

_WORD = re.compile(r'"((?:\\"(?!\s|$)|[^"])*)"|(\S+)')
_LINK_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
_VALUE_SECTIONS = ("*partition", "*vector", "*permutation", "*cluster")
_SHAPES = ("ellipse", "box", "diamond", "triangle", "cross", "empty")
_DRAWING = {"ic", "bc", "lc", "bw", "x_fact", "y_fact", "s_size", "fos", "lr", "lphi", "la", "phi"}


def read_pajek(text: str, options: ReadOptions, found: Findings) -> Listing:
    reader = _Reader()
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
    listing = reader.graph.listing(options, found)
    # A matrix does not say whether it has directions.
    undeclared = reader.link_sections == {"*matrix"} and listing.kind != "bipartite"
    return replace(listing, kind=None) if undeclared else listing


class _SecondNetwork(Exception):
    pass


class _Reader:
    def __init__(self) -> None:
        self.graph = Graph(directed=True, name_attributes=("label",))
        self.size = self.n_rows = self.place = 0
        self.section = self.title = ""
        self.link_sections: set[str] = set()

    def read(self, words: list[str]) -> None:
        if words[0].startswith("*"):
            self._begin(words[0].lower(), words[1:])
        elif self.section == "*vertices":
            self._vertex(words)
        elif self.section == "*matrix":
            self._matrix_cells(words)
        elif self.section in _LINK_SECTIONS:
            self._links(words)
        elif self.section == "*partition" and self.place < self.size:
            self.place += 1
            self.graph.add_node(str(self.place), {self.title or "partition": words[0]})

    def end_section(self) -> None:
        expected = self.n_rows * (self.size - self.n_rows) or self.size**2
        if self.section == "*matrix" and self.place != expected:
            raise InputError(f"the matrix has {self.place:,} values, and needs {expected:,}.")

    def _begin(self, section: str, rest: list[str]) -> None:
        if section == "*vertices" and self.section in _VALUE_SECTIONS:
            return
        self.end_section()
        if section in ("*network", "*vertices") and self.size:
            raise _SecondNetwork
        if section not in (
            "*network",
            "*vertices",
            "*description",
            *_LINK_SECTIONS,
            *_VALUE_SECTIONS,
        ):
            raise InputError(f"the section {quoted(section)} is not one that can be read.")
        is_relation = bool(rest) and rest[0].startswith(":")
        self.title = rest[-1] if is_relation else " ".join(rest) * (section == "*partition")
        self.section, self.place = section, 0
        if section == "*vertices":
            self._declare(rest)

    def _declare(self, counts: list[str]) -> None:
        if not counts or not is_whole(counts[0]):
            raise InputError("*Vertices must be followed by their number.")
        self.size = int(counts[0])
        limits.check_nodes(self.size)
        if counts[1:] and is_whole(counts[1]) and int(counts[1]) < self.size:
            self.n_rows = int(counts[1])
        for node in range(1, self.size + 1):
            side = {"bipartite": int(node > self.n_rows)} if self.n_rows else {}
            self.graph.add_node(str(node), side)

    def _node(self, word: str) -> str:
        if not is_whole(word) or not 1 <= int(word) <= self.size:
            raise InputError(f"{quoted(word)} is not a vertex number from 1 to {self.size:,}.")
        return word.lstrip("0")

    def _vertex(self, words: list[str]) -> None:
        shape = next((k for k, word in enumerate(words) if word in _SHAPES and k > 1), len(words))
        pairs = zip(words[shape + 1 :: 2], words[shape + 2 :: 2], strict=False)
        attributes = {name: value for name, value in pairs if name not in _DRAWING}
        self.graph.add_node(
            self._node(words[0]), attributes | dict(zip(["label"], words[1:2], strict=False))
        )

    def _links(self, words: list[str]) -> None:
        relation = words.pop(0)[:-1] if words[0].endswith(":") else self.title
        values = {"type": relation or None}
        is_list = self.section.endswith("list")
        if len(words) < 2 - is_list:
            raise InputError("a link needs two vertex numbers.")
        if not is_list and words[2:] and is_number(words[2]):
            values["weight"] = words[2].replace(",", ".")
        self.link_sections.add(self.section)
        source, directed = self._node(words[0]), self.section.startswith("*arcs")
        for target in words[1:] if is_list else words[1:2]:
            self.graph.add_link(source, self._node(target), values, directed)

    def _matrix_cells(self, words: list[str]) -> None:
        self.link_sections.add(self.section)
        for place, word in enumerate(words, self.place):
            if word != "0" and parse_number(word) != 0:
                if not is_number(word) or not self.size:
                    raise InputError(f"{quoted(word)} cannot be a value of the matrix.")
                row, column = divmod(place, self.size - self.n_rows)
                values = {"weight": word, "type": self.title or None}
                self.graph.add_link(str(row + 1), str(self.n_rows + column + 1), values)
        self.place += len(words)
