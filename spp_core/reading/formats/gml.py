"""GML. networkx refuses repeated links, repeated labels, and text that is not ASCII."""

import html
import re

from spp_core.errors import InputError
from spp_core.reading import limits
from spp_core.reading.graphs import GraphBuilder
from spp_core.reading.wording import quoted

_TOKEN = re.compile(
    r"""\s*+(?:\#.*+
    | (?P<key>\w++)\s*+(?:(?P<open>\[) | "(?P<text>[^"]*+)" | (?P<word>[^\s\[\]"]++))
    | (?P<close>\])
    | (?P<stray>\S++))""",
    re.X,
)
_YES = ("1", "true")
_ENTITY = re.compile(r"&#?\w{1,10};")


def read_gml(text: str) -> GraphBuilder:
    graph = GraphBuilder(directed=False, name_attributes=("label", "name"))
    path: list[str] = []
    values: dict[str, str] = {}
    graphs = place = 0
    try:
        for token in _TOKEN.finditer(text.rstrip()):
            key, opens, string, word, closes, stray = token.groups()
            place = token.end()
            if opens:
                path.append(key.lower())
                limits.check(len(path), limits.DEEPEST_NESTING, "levels of nesting")
                graphs += path == ["graph"]
                if graphs > 1:
                    raise InputError("a second graph begins here. Save one graph a file.")
                if len(path) == 2:
                    values = {}
            elif key and len(path) == 2:
                values[key] = word or _ENTITY.sub(lambda entity: html.unescape(entity[0]), string)
            elif key == "directed" and path == ["graph"]:
                graph.directed = (word or string).lower() in _YES
            elif stray or (closes and not path):
                raise InputError(f"{quoted(stray or closes)} is not valid GML here.")
            elif closes:
                _add(graph, path, values)
                path.pop()
        if path:
            raise InputError(f"the file is cut off: {quoted(path[-1])} has no closing bracket.")
    except InputError as error:
        line = text.count("\n", 0, place) + 1
        raise InputError(f"Line {line:,}: {error}") from None
    return graph


def _add(graph: GraphBuilder, path: list[str], values: dict[str, str]) -> None:
    try:
        if path == ["graph", "node"]:
            graph.add_node(values.pop("id"), values)
        elif path == ["graph", "edge"]:
            directed = values.pop("directed").lower() in _YES if "directed" in values else None
            graph.add_link(values.pop("source"), values.pop("target"), values, directed)
    except KeyError as missing:
        raise InputError(f"this {path[1]} has no {missing.args[0]}.") from None
