"""JSON with nodes and links: networkx, D3, Cytoscape and its CX, graphology, VOSviewer, vis.js."""

import json
from dataclasses import replace
from typing import Any

from spp_core.errors import InputError
from spp_core.reading.findings import Findings
from spp_core.reading.formats.cx import from_cx, is_cx
from spp_core.reading.graphs import NAME_ATTRIBUTES, GraphBuilder
from spp_core.reading.listing import Listing
from spp_core.reading.options import ReadOptions
from spp_core.reading.tables.typed import from_columns, from_rows

Record = dict[str, Any]

_EXPECTED = 'JSON needs a list "links" or "edges", each with a "source" and a "target".'
_ENDS = (("source", "target"), ("from", "to"), ("source_id", "target_id"))
_IDS = ("id", "key")
_PLACE = "its place in the list"


def read_json(text: str, options: ReadOptions, found: Findings) -> Listing:
    top = _parsed(text)
    if is_cx(top):
        found.format = "CX"
        return from_cx(top).listing(options, found)
    top = _unwrapped(top)
    links = top.get("links", top.get("edges"))
    if "nodes" not in top and isinstance(links, list) and links and not _ends_in(links[0]):
        return _from_plain_list(links, options, found)
    directed = _is_directed(top)
    graph = GraphBuilder(directed is not False, name_attributes=(*NAME_ATTRIBUTES, "id"))
    records = _records(links)
    ends = [[_name(link.pop(key, None)) for key in _ends_in(link) or "??"] for link in records]
    _add_nodes(graph, _records(top.get("nodes", [])), {name for pair in ends for name in pair})
    for (source, target), link in zip(ends, records, strict=True):
        graph.add_link(source, target, link, False if link.pop("undirected", None) else None)
    listing = graph.listing(options, found)
    declared = directed is not None or listing.kind != "directed"
    return listing if declared else replace(listing, kind=None)


def _parsed(text: str) -> Any:
    try:
        top = json.loads(text, parse_int=str, parse_float=str)
        if "\\ud" in text or "\\uD" in text:
            json.dumps(top, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        raise InputError(f"The JSON is broken at line {error.lineno:,}: {error.msg}.") from None
    except RecursionError:
        raise InputError("The JSON is nested too deeply.") from None
    except UnicodeEncodeError:
        raise InputError("The JSON holds half a character: a lone surrogate escape.") from None
    return top


def _unwrapped(top: Any) -> Record:
    """As one object with "nodes" and "links" or "edges"."""
    top = {"elements": top} if isinstance(top, list) else top
    for wrapper in ("network", "graph", "elements"):
        if isinstance(top.get(wrapper), dict) and "links" not in top and "edges" not in top:
            top = top | top[wrapper]
    if isinstance(elements := top.get("elements"), list):  # Cytoscape's nodes and links, mixed
        if not any(isinstance(item, dict) and "data" in item for item in elements):
            return top | {"links": elements}
        nodes = [item for item in _records(elements) if not _ends_in(item)]
        return top | {"nodes": nodes, "links": list(filter(_ends_in, _records(elements)))}
    if "items" in top and "links" in top:  # VOSviewer
        return {"directed": False, "nodes": top["items"], "links": top["links"]}
    if isinstance(top.get("nodes"), dict):  # JSON Graph Format
        top["nodes"] = [{**_records([node])[0], "id": id} for id, node in top["nodes"].items()]
    if isinstance(top.get("adjacency"), list):
        top["links"] = _from_adjacency(top)
    elif all(isinstance(names, list) for names in top.values()) and _ends_are_keys(top):
        links = [{"source": node, "target": name} for node in top for name in top[node]]
        return {"nodes": [{"id": node} for node in top], "links": links}
    return top


def _ends_are_keys(top: Record) -> bool:
    """Whether this maps each node to its neighbours."""
    names = [name for names in top.values() for name in names]
    return all(isinstance(name, str) for name in names) and any(name in top for name in names)


def _from_adjacency(top: Record) -> list[Record]:
    return [
        {**link, "source": node.get("id"), "target": link.get("id")}
        for node, links in zip(_records(top.get("nodes")), top["adjacency"], strict=False)
        for link in _records(links)
    ]


def _is_directed(top: Record) -> bool | None:
    if "directed" in top:
        return top["directed"] is not False
    settings = top.get("options")
    sort = settings.get("type") if isinstance(settings, dict) else None
    return {"directed": True, "undirected": False}.get(str(sort))


def _from_plain_list(links: list[Any], options: ReadOptions, found: Findings) -> Listing:
    """Lists, or records with keys of their own, are the rows of a table."""
    if all(isinstance(link, list) for link in links):
        return from_rows(links, options, found)
    records = _records(links)
    keys = list(dict.fromkeys(key for record in records[:1000] for key in record))
    if len(keys) < 2:
        raise InputError(_EXPECTED)
    return from_columns(keys, ([r.get(key) for r in records] for key in keys), options, found)


def _add_nodes(graph: GraphBuilder, nodes: list[Record], ends: set[str]) -> None:
    """Links refer to a node by its id, its name or its place: by whichever fits the most."""
    keys = [key for key in (*_IDS, "name", "label") if all(node.get(key) for node in nodes)]
    ways = {key: [_name(node[key]) for node in nodes] for key in keys}
    places = {_PLACE: [str(node.get("id") or place) for place, node in enumerate(nodes)]}
    if ways.keys() & _IDS:
        ways[_PLACE] = [str(place) for place in range(len(nodes))]
    else:
        ways = places | ways
    way = max(ways, key=lambda way: len(ends.intersection(ways[way])))
    for id, node in zip(ways[way], nodes, strict=True):
        graph.add_node(id, {key: value for key, value in node.items() if key != way})


def _ends_in(link: Any) -> tuple[str, str] | None:
    if isinstance(link, dict):
        link = link["data"] if isinstance(link.get("data"), dict) else link
        return next((ends for ends in _ENDS if ends[0] in link and ends[1] in link), None)
    return None


def _records(items: Any) -> list[Record]:
    if not isinstance(items, list):
        raise InputError(_EXPECTED)
    return [_flat(item) if isinstance(item, dict) else {"id": _name(item)} for item in items]


def _flat(item: Record) -> Record:
    if isinstance(item.get("data"), dict):
        return item["data"]
    for inner in ("attributes", "metadata"):
        if isinstance(item.get(inner), dict):
            item = item.pop(inner) | item
    return item


def _name(value: Any) -> str:
    if isinstance(value, dict):  # D3 puts the node itself in the place of its id
        value = value.get("id", value.get("name"))
    if isinstance(value, list) and all(isinstance(part, str) for part in value):
        return f"({', '.join(value)})"  # a tuple of networkx
    if not isinstance(value, str) or not value:
        raise InputError(_EXPECTED)
    return value
