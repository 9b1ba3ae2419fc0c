"""Graphviz's DOT, as a stream. pydot builds a whole tree first, and is too slow for large files."""

import re
from itertools import pairwise, product

from spp_core.errors import InputError
from spp_core.reading import limits
from spp_core.reading.graphs import GraphBuilder
from spp_core.reading.numbers import parse_number
from spp_core.reading.wording import quoted

_TOKEN = re.compile(
    r"""(?:\s++ | //.*+ | \#.*+ | /\*(?s:.*?)\*/)*+
    (?: (?P<text>"(?:[^"\\]|\\(?s:.))*+"(?:\s*\+\s*"(?:[^"\\]|\\(?s:.))*+")*+)
      | (?P<html><(?:[^<>]|<[^<>]*+>)*+>)
      | (?P<mark>--|->|[][{};,=:]|\Z)
      | (?P<word>-?[\w.\x80-\U0010ffff]++)
      | (?P<stray>.))""",
    re.X,
)
_STYLE = re.compile(r"font.*|(fill)?color|shape|style|pos|width|height|penwidth|arrow.*|lp|dir")

Attributes = dict[str, str]


def read_dot(text: str) -> GraphBuilder:
    parser = _Parser(text)
    try:
        return parser.read()
    except InputError as error:
        line = text.count("\n", 0, parser.place) + 1
        raise InputError(f"Line {line:,}: {error}") from None


class _Parser:
    """Follows the grammar at graphviz.org/doc/info/lang.html, with one token of look-ahead."""

    def __init__(self, text: str) -> None:
        self.text, self.place = text, 0
        self.sort = self.token = ""
        self.graph = GraphBuilder(directed=False, name_attributes=("label",))
        self.nodes: set[str] = set()
        self.is_strict = False
        self.strict_links: dict[tuple[str, ...], tuple[str, str, Attributes]] = {}

    def read(self) -> GraphBuilder:
        self._advance()
        self.is_strict = self._takes("strict")
        self.graph.directed = self._name().lower() == "digraph"
        self._block({"node": {}, "edge": {}, "graph": {}}, depth=0)
        if self.token:
            raise InputError("a second graph begins here. Save one graph a file.")
        for link in self.strict_links.values():
            self._add_link(*link)
        return self.graph

    def _block(self, outer: dict[str, Attributes], depth: int) -> list[str]:
        """A graph or subgraph from its name on. Gives its nodes."""
        limits.check(depth, limits.DEEPEST_NESTING, "levels of nesting")
        title = "" if self.sort == "mark" else self._name()
        defaults = {owner: dict(attributes) for owner, attributes in outer.items()}
        if depth and title.startswith("cluster"):
            defaults["node"]["cluster"] = title
        self._expect("{")
        nodes = []
        while not self._takes("}"):
            if self.sort == "word" and self.token.lower() in defaults:
                owner = self._name().lower()
                defaults[owner] |= self._attributes()
            elif not self._takes(";"):
                nodes += self._statement(defaults, depth)
        return list(dict.fromkeys(nodes)) if depth else []

    def _statement(self, defaults: dict[str, Attributes], depth: int) -> list[str]:
        groups = [self._end(defaults, depth)]
        while self._takes("--") or self._takes("->"):
            groups.append(self._end(defaults, depth))
        own = self._attributes()
        for sources, targets in pairwise(groups):
            for ends in product(sources, targets):
                link = (*ends, defaults["edge"] | own)
                if self.is_strict:  # a link that is named again only gets more attributes
                    key = ends if self.graph.directed else tuple(sorted(ends))
                    self.strict_links.setdefault(key, link)[2].update(own)
                    limits.check_links(len(self.strict_links))
                else:
                    self._add_link(*link)
        for node in groups[0] if len(groups) == 1 else ():
            self.graph.add_node(node, _meant(own))
        return [node for group in groups for node in group]

    def _add_link(self, source: str, target: str, attributes: Attributes) -> None:
        way, meant = attributes.get("dir"), _meant(attributes)
        if parse_number(meant.get("weight", "1")) == 0:  # it only lets the drawing stretch the link
            del meant["weight"]
        ends = (target, source) if way == "back" else (source, target)
        self.graph.add_link(*ends, meant, False if way in ("none", "both") else None)

    def _end(self, defaults: dict[str, Attributes], depth: int) -> list[str]:
        """The nodes at one end of an arrow; none for a setting of the graph."""
        if self._takes("subgraph") or (self.sort, self.token) == ("mark", "{"):
            return self._block(defaults, depth + 1)
        nodes = [self._name()]
        if self._takes("="):
            self._name()
            return []
        while self.sort == "mark" and self.token in (":", ","):
            is_port = self.token == ":"
            self._advance()
            nodes += [self._name()][is_port:]
        for node in nodes:
            if node not in self.nodes:
                self.nodes.add(node)
                self.graph.add_node(node, _meant(defaults["node"]))
        return nodes

    def _attributes(self) -> Attributes:
        attributes = {}
        while self._takes("["):
            while not self._takes("]"):
                name = self._name()
                attributes[name] = self._name() if self._takes("=") else "true"
                _ = self._takes(",") or self._takes(";")
        return attributes

    def _name(self) -> str:
        name, sort = self.token, self.sort
        if sort in ("mark", "stray"):
            raise self._unexpected()
        self._advance()
        if sort == "text":
            return re.sub(r'(?<!\\)"\s*\+\s*"|\\\n', "", name[1:-1]).replace('\\"', '"')
        return re.sub(r"<[^<>]*>", "", name[1:-1]).strip() if sort == "html" else name

    def _takes(self, token: str) -> bool:
        if self.sort in ("mark", "word") and self.token.lower() == token:
            self._advance()
            return True
        return False

    def _expect(self, token: str) -> None:
        if not self._takes(token):
            raise self._unexpected()

    def _advance(self) -> None:
        match = _TOKEN.match(self.text, self.place)
        assert match and match.lastgroup  # any character is a token, and so is the end
        self.sort, self.token, self.place = match.lastgroup, match[match.lastgroup], match.end()

    def _unexpected(self) -> InputError:
        if not self.token:
            return InputError("the file is cut off: a bracket does not close.")
        return InputError(f"{quoted(self.token)} is not valid DOT here.")


def _meant(attributes: Attributes) -> Attributes:
    """Without what only serves a drawing. The label \\N stands for the node's id."""
    return {n: text for n, text in attributes.items() if not _STYLE.fullmatch(n) and text != "\\N"}
