"""JSON with lists of nodes and links, as networkx, D3 and Cytoscape write it."""

import json
from dataclasses import replace
from typing import Any

from spp_core.errors import InputError
from spp_core.reading.findings import Findings
from spp_core.reading.graphs import Graph
from spp_core.reading.listing import Listing
from spp_core.reading.options import ReadOptions

_EXPECTED = 'JSON needs a list "links" or "edges", each with a "source" and a "target".'


def read_json(text: str, options: ReadOptions, found: Findings) -> Listing:
    try:
        top = json.loads(text, parse_int=str, parse_float=str)
    except json.JSONDecodeError as error:
        raise InputError(f"The JSON is broken at line {error.lineno:,}: {error.msg}.") from None
    except RecursionError:
        raise InputError("The JSON is nested too deeply.") from None
    top = {"links": top} if isinstance(top, list) else top
    parts = top["elements"] if isinstance(top.get("elements"), dict) else top
    graph = Graph(directed=top.get("directed") is not False)
    for place, node in enumerate(_records(parts.get("nodes", []))):
        graph.add_node(_name(node.pop("id", str(place))), node)
    links = _records(parts.get("links", parts.get("edges")))
    for link in links:
        graph.add_link(_name(link.pop("source", None)), _name(link.pop("target", None)), link)
    listing = graph.listing(options, found)
    declared = "directed" in top or listing.kind == "bipartite"
    return listing if declared else replace(listing, kind=None)


def _records(items: Any) -> list[dict[str, Any]]:
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise InputError(_EXPECTED)
    records = [item["data"] if isinstance(item.get("data"), dict) else item for item in items]
    try:
        json.dumps(records, ensure_ascii=False).encode()
    except UnicodeEncodeError:
        raise InputError("The JSON holds half a character: a lone surrogate escape.") from None
    return records


def _name(value: Any) -> str:
    if not isinstance(value, str) or not value:
        raise InputError(_EXPECTED)
    return value
