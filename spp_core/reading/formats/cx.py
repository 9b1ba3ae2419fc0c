"""CX and CX2, the JSON of Cytoscape and NDEx: a list of aspects, each with a list of records."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from spp_core.errors import InputError
from spp_core.reading.graphs import GraphBuilder

Aspects = dict[str, list[dict[str, Any]]]


def is_cx(top: Any) -> bool:
    return isinstance(top, list) and any(
        isinstance(part, dict) and len(part) == 1 and isinstance(part.get("nodes"), list)
        for part in top[:1000]
    )


def from_cx(parts: list[Any]) -> GraphBuilder:
    aspects: Aspects = defaultdict(list)
    graph = GraphBuilder(directed=True)
    try:
        for part in parts:
            for aspect, records in part.items():
                aspects[aspect] += records if isinstance(records, list) else []
        for node, attributes in _with_attributes(aspects, "node"):
            graph.add_node(str(node.get("@id") or node["id"]), attributes)
        for link, attributes in _with_attributes(aspects, "edge"):
            graph.add_link(str(link["s"]), str(link["t"]), attributes)
    except (KeyError, TypeError, AttributeError):
        raise InputError('This CX is broken: a node needs an id, an edge "s" and "t".') from None
    return graph


def _with_attributes(aspects: Aspects, owner: str) -> Iterator[tuple[Any, dict[str, Any]]]:
    """CX lists attributes apart. CX2 keeps them in the record, with short names and defaults."""
    apart: dict[str, dict[str, Any]] = defaultdict(dict)
    for entry in aspects[f"{owner}Attributes"]:
        for id in entry["po"] if isinstance(entry["po"], list) else [entry["po"]]:
            apart[id][entry["n"]] = entry.get("v")
    names, defaults = {}, {}
    for declarations in aspects["attributeDeclarations"]:
        for name, declared in declarations.get(f"{owner}s", {}).items():
            names[declared.get("a", name)] = name
            defaults[name] = declared.get("v")
    short, meant = ("n", "name") if owner == "node" else ("i", "interaction")
    for record in aspects[f"{owner}s"]:
        own = {names.get(key, key): value for key, value in record.get("v", {}).items()}
        listed_apart = apart.get(record.get("@id", ""), {})
        yield record, {meant: record.get(short)} | defaults | listed_apart | own
