"""GraphML, GEXF and XGMML, as a stream.

networkx builds the whole tree first, expands entities, and refuses mixed directions.
"""

from xml.parsers import expat

from spp_core.errors import InputError
from spp_core.reading import limits
from spp_core.reading.findings import Findings
from spp_core.reading.graphs import GraphBuilder
from spp_core.reading.numbers import is_number, parse_number
from spp_core.reading.wording import counted, quoted

Attributes = dict[str, str]


def read_xml(text: str, found: Findings) -> GraphBuilder:
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    reader = _XmlReader(found)
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler = reader.text.append
    parser.EntityDeclHandler = parser.AttlistDeclHandler = _refuse_declarations
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        place = f"line {error.lineno:,}: {expat.ErrorString(error.code)}"
        raise InputError(f"The XML is broken or cut off at {place}.") from None
    except InputError as error:
        raise InputError(f"Line {parser.CurrentLineNumber:,}: {error}") from None
    return reader.finish()


def _refuse_declarations(*_: object) -> None:
    raise InputError("XML that declares entities or attribute lists is not read. Remove its DTD.")


class _XmlReader:
    """The three formats are close enough to share their handlers."""

    def __init__(self, found: Findings) -> None:
        self.found = found
        self.graph = GraphBuilder(directed=False)
        self.text: list[str] = []
        self.open: list[tuple[str, Attributes]] = []
        self.values: list[Attributes] = []  # of the nodes and links that are open
        self.key_names: dict[tuple[str, str], str] = {}
        self.node_defaults: Attributes = {}
        self.graphs = self.periods = 0
        self.total = 0.0  # of the weights that the open link has over time
        self.inner_directions: list[bool | None] = []  # of the graphs that are open
        self.groups: list[tuple[str, Attributes]] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = tag.rpartition(":")[2]
        if not self.open:
            self._root(tag)
        limits.check(len(self.open) + 1, limits.DEEPEST_NESTING, "levels of nesting")
        if self.open and self.open[-1][0] == "NodeLabel":  # yEd puts more elements after the text
            self._label("".join(self.text).strip())
        self.text.clear()
        if tag in ("node", "edge"):
            self.total = 0
            own = {name: attributes[name] for name in _OWN_VALUES if name in attributes}
            if self.found.format == "XGMML" and tag == "edge":
                own.pop("label", None)  # it repeats the two names
            self.values.append({**self.node_defaults, **own} if tag == "node" else own)
        elif tag == "attvalue":
            self._set_for_a_period(attributes)
        elif tag == "att" and "value" in attributes and self.open[-1][0] in ("node", "edge"):
            self._set(attributes.get("name", ""), attributes["value"])
        elif tag == "key":
            self._declare(attributes.get("for", "all"), attributes)
        elif tag == "attribute":
            self._declare(self.open[-1][1].get("class", "node"), attributes)
        elif tag == "graph":
            self._begin_graph(attributes)
        elif tag == "hyperedge":
            raise InputError("a hyperedge joins more than two nodes, and cannot be read as a link.")
        self.open.append((tag, attributes))
        if self.found.format == "GEXF" and not _TIMES.isdisjoint(attributes):
            self._set_time(attributes)

    def end(self, _: str) -> None:
        tag, attributes = self.open.pop()
        text = "".join(self.text).strip()
        self.text.clear()
        if tag in ("node", "edge") and "xlink:href" in attributes:  # listed before, in XGMML
            self.values.pop()
        elif tag == "node" and "yfiles.foldertype" in attributes:
            self.groups.append((_required(tag, attributes, "id"), self.values.pop()))
        elif tag == "node":
            self.graph.add_node(_required(tag, attributes, "id"), self.values.pop())
        elif tag == "edge":
            ends = _required(tag, attributes, "source"), _required(tag, attributes, "target")
            inherited = self.inner_directions[-1] if self.inner_directions else None
            directed = _direction(attributes, "directed", "cy:directed", "type")
            directed = inherited if directed is None else directed
            self.graph.add_link(*ends, self.values.pop(), directed)
        elif tag == "graph":
            self.inner_directions.pop()
        elif tag == "data" and text:
            self._set(attributes.get("key", ""), text)
        elif tag == "NodeLabel":
            self._label(text)
        elif tag == "default" and text:
            self._default(text)

    def finish(self) -> GraphBuilder:
        """yEd's box round a group is a node only if a link ends at it."""
        linked = set(self.graph.ids) if self.groups else ()
        for group, values in self.groups:
            if group in linked:
                self.graph.add_node(group, values)
        if boxes := sum(group not in linked for group, _ in self.groups):
            self.found.notes.append(f"Left out {counted(boxes, 'box', 'boxes')} round groups.")
        if self.periods:
            self.found.notes.append("A weight that changes over time is the sum of its values.")
        return self.graph

    def _label(self, text: str) -> None:
        if text and self.values:
            self.values[-1].setdefault("label", text)

    def _set_for_a_period(self, attributes: Attributes) -> None:
        key, value = attributes.get("for", attributes.get("id", "")), attributes.get("value", "")
        name = self._name("edge", key)
        is_timed = not {"start", "end", "timestamp"}.isdisjoint(attributes)
        if is_timed and name.lower() == "weight" and self.values and is_number(value):
            self.periods += self.total != 0
            self.total += parse_number(value)
            value = repr(self.total)
            self.values[-1].pop("weight", None)
        self._set(key, value)

    def _set_time(self, attributes: Attributes) -> None:
        """A link begins with the first of its own times, or of its spells or its values."""
        if any(tag == "edge" for tag, _ in self.open):
            name = min(_TIMES.intersection(attributes))
            first = attributes[name].strip("<[( ").split(",")[0].rstrip("])> ")  # <[2004, 2007]>
            self.values[-1].setdefault("timestamp" if "stamp" in name else "start", first)

    def _root(self, tag: str) -> None:
        self.found.format = _ROOTS.get(tag.lower())
        if tag.lower() == "html":
            raise InputError("this is a web page, not a network. Download the raw file.")
        if self.found.format is None:
            raise InputError(f"this XML is not GraphML, GEXF or XGMML: its root is {quoted(tag)}.")

    def _begin_graph(self, attributes: Attributes) -> None:
        directed = _direction(attributes, "edgedefault", "defaultedgetype", "directed")
        self.inner_directions.append(directed)
        if len(self.inner_directions) > 1:
            return
        self.graphs += 1
        if self.graphs > 1:
            raise InputError("a second graph begins here. Save one graph a file.")
        self.graph.directed = bool(directed)
        if directed is None and self.found.format != "XGMML":
            self.found.notes.append("The file does not say whether links are directed.")

    def _declare(self, owner: str, attributes: Attributes) -> None:
        key = attributes.get("id", "")
        self.key_names[owner, key] = attributes.get("attr.name", attributes.get("title", key))

    def _name(self, owner: str, key: str) -> str:
        return self.key_names.get((owner, key)) or self.key_names.get(("all", key), key)

    def _set(self, key: str, value: str) -> None:
        owners = [tag for tag, _ in self.open if tag in ("node", "edge", "graph")]
        if owners and owners[-1] != "graph":
            self.values[-1][self._name(owners[-1], key)] = value

    def _default(self, text: str) -> None:
        if len(self.open) < 2:
            return
        (_, group), (_, key) = self.open[-2:]
        owner = key.get("for") or group.get("class", "all")
        name = self._name(owner, key.get("id", ""))
        if owner in ("node", "all") and len(self.node_defaults) < limits.MOST_ATTRIBUTES:
            self.node_defaults[name] = text
        if owner in ("edge", "all"):
            self.graph.link_defaults[name] = text


_OWN_VALUES = ("label", "weight", "kind")
_TIMES = {"start", "startopen", "intervals", "timestamp", "timestamps"}
_ROOTS = {"graphml": "GraphML", "gexf": "GEXF", "graph": "XGMML"}
_DIRECTED = dict.fromkeys(("true", "1", "directed"), True)
_DIRECTED |= dict.fromkeys(("false", "0", "undirected", "mutual"), False)


def _direction(attributes: Attributes, *names: str) -> bool | None:
    return next((_DIRECTED.get(attributes[n].lower()) for n in names if n in attributes), None)


def _required(tag: str, attributes: Attributes, name: str) -> str:
    if not attributes.get(name):
        raise InputError(f"this {tag} has no {name}.")
    return attributes[name]
