"""Read a network from a file."""

import csv
import gzip
from pathlib import Path

from spp_core.errors import InputError
from spp_core.network import Network
from spp_core.reading.assemble import assemble
from spp_core.reading.findings import Findings
from spp_core.reading.formats.xml_graphs import read_xml
from spp_core.reading.graphs import Graph
from spp_core.reading.options import ReadOptions
from spp_core.reading.subsets import top_nodes
from dataclasses import replace


def read_rows(path: Path) -> tuple[list[str], list[list[str]]]:
    try:
        data = path.read_bytes()
        text = (gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data).decode("utf-8-sig")
    except (OSError, EOFError, ValueError) as error:
        raise InputError(f"Cannot read {path.name}: {error}") from None
    lines = [line for line in text.splitlines() if line.strip() and line[0] not in "#%"]
    rows = list(csv.reader(lines)) if "," in text else [line.split() for line in lines]
    if not rows or min(map(len, rows)) < 2:
        raise InputError("Each row needs two names.")
    return (rows[0], rows[1:]) if rows[0][0].lower() in ("source", "node") else ([], rows)


def read_network(path: Path, options: ReadOptions, found: Findings) -> Network:
    if path.is_file() and path.read_bytes().startswith(b"<?xml"):
        listing = read_xml(path.read_text("utf-8"), found).listing(options, found)
        network = assemble(listing, options, found.notes)
        return top_nodes(network, options.top) if options.top else network
    found.column_names, rows = read_rows(path)
    found.rows = rows[:10]
    graph = Graph(directed=True)
    for row in rows:
        graph.add_link(row[0], row[1], {"value": row[2]} if len(row) > 2 else {})
    listing = graph.listing(options.model_copy(update={"kind": None}), found)
    network = assemble(
        replace(listing, kind=None, row_nodes=listing.column_nodes), options, found.notes
    )
    return top_nodes(network, options.top) if options.top else network
