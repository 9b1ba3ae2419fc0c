"""Read a network from a file: unpack it, find its format, list its links, and assemble them."""

import re
from pathlib import Path

from spp_core.data.network import Network
from spp_core.errors import InputError
from spp_core.reading.assemble import assemble
from spp_core.reading.decoding import decode
from spp_core.reading.findings import Findings
from spp_core.reading.formats.registry import LINK_NAMES, binary_format, text_format
from spp_core.reading.listing import Listing
from spp_core.reading.options import ReadOptions
from spp_core.reading.subsets import top_nodes
from spp_core.reading.tables.layout import from_table, node_columns
from spp_core.reading.tables.splitting import split_text
from spp_core.reading.unpacking import unpack

_NETWORKX_LISTS = re.compile(r"#.*\n# GMT .*\n")


def read_network(path: Path, options: ReadOptions, found: Findings) -> Network:
    network = assemble(_read_listing(path, options, found), options, found)
    return top_nodes(network, options.top) if options.top else network


def _read_listing(path: Path, options: ReadOptions, found: Findings) -> Listing:
    data, name, sheet = unpack(path, options.sheet, LINK_NAMES, found)
    options = options.model_copy(update={"sheet": sheet})
    if row := binary_format(data):
        found.format = row.name
        return row.read(data, options, found)
    if sheet is not None:
        found.notes.append("The file has no sheets, so the choice of one was ignored.")
    text = decode(data, options.encoding, found)
    del data
    if row := text_format(text):
        found.format = row.name
        return row.read(text, options, found)
    found.format = "text"
    options = _with_hints(options, name.lower(), text)
    table = split_text(text, options, found, lambda start: node_columns(start, options))
    del text
    return from_table(table, options, found)


def _with_hints(options: ReadOptions, name: str, text: str) -> ReadOptions:
    """Rows of neighbours can look just like an edge list, so a name or a comment has to tell."""
    if options.layout or options.columns:
        return options
    if name.endswith(".sif"):
        separator = options.separator or ("tab" if "\t" in text else None)
        return options.model_copy(update={"layout": "sif", "separator": separator})
    if name.endswith(".adjlist") or _NETWORKX_LISTS.match(text):
        if re.search(r" \{.*\}$", text[:10_000], re.M):
            raise InputError("A multi-line adjacency list is not read. Use write_edgelist instead.")
        return options.model_copy(update={"layout": "neighbours"})
    return options
