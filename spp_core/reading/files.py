"""Read a network from a file: unpack it, find its format, list its links, and assemble them."""

import re
from pathlib import Path

from spp_core.errors import InputError
from spp_core.network import Network
from spp_core.reading.apart import apart
from spp_core.reading.assemble import assemble
from spp_core.reading.decoding import decode
from spp_core.reading.findings import Findings
from spp_core.reading.formats.arrays import read_mat, read_npy, read_npz
from spp_core.reading.formats.gml import read_gml
from spp_core.reading.formats.matrix_market import read_matrix_market
from spp_core.reading.formats.node_link import read_json
from spp_core.reading.formats.pajek import read_pajek
from spp_core.reading.formats.workbook import read_sheet
from spp_core.reading.formats.xml_graphs import read_xml
from spp_core.reading.listing import Listing
from spp_core.reading.options import ReadOptions
from spp_core.reading.signatures import binary_format, text_format
from spp_core.reading.subsets import top_nodes
from spp_core.reading.tables.layout import from_table
from spp_core.reading.tables.splitting import split_text
from spp_core.reading.unpacking import LINK_NAMES, unpack

_ARRAY_READERS = {"NumPy file": read_npy, "NumPy archive": read_npz, "MATLAB file": read_mat}
_NETWORKX_LISTS = re.compile(r"#.*\n# GMT .*\n")


def read_network(path: Path, options: ReadOptions, found: Findings) -> Network:
    network = assemble(_read_listing(path, options, found), options, found.notes)
    return top_nodes(network, options.top) if options.top else network


def _read_listing(path: Path, options: ReadOptions, found: Findings) -> Listing:
    data, name, sheet = unpack(path, options.sheet, LINK_NAMES, found)
    options = options.model_copy(update={"sheet": sheet})
    found.format = binary_format(data)
    if found.format == "workbook":
        return from_table(apart(read_sheet, found, data, options, LINK_NAMES), options, found)
    if found.format:
        return apart(_ARRAY_READERS[found.format], found, data, options)
    if sheet is not None:
        found.notes.append("The file has no sheets, so the choice of one was ignored.")
    text = decode(data, options.encoding, found)
    del data
    found.format = text_format(text)
    match found.format:
        case "Matrix Market file":
            return apart(read_matrix_market, found, text, options)
        case "XML":
            return read_xml(text.lstrip(), found).listing(options, found)
        case "GML":
            return read_gml(text).listing(options, found)
        case "Pajek":
            return read_pajek(text, options, found)
        case "JSON":
            return read_json(text, options, found)
    options = _with_hints(options, name.lower(), text)
    table = split_text(text, options, found)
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
