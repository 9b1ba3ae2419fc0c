"""Tables with a node and all its neighbours in a row: adjacency lists and Cytoscape's SIF."""

import numpy as np

from spp_core.reading import limits, words
from spp_core.reading.findings import Findings
from spp_core.reading.listing import Coded, Listing
from spp_core.reading.options import ReadOptions
from spp_core.reading.tables.edge_list import names_in
from spp_core.reading.tables.header import Frame
from spp_core.reading.tables.table import Table


def looks_like_sif(table: Table) -> bool:
    middle = set(table.sample(1)) - {""}
    return table.width > 2 and bool(middle) and middle <= words.SIF_TYPES


def from_neighbours(table: Table, typed: bool, options: ReadOptions, found: Findings) -> Listing:
    has_header = options.header
    if has_header is None:
        has_header = words.named_ends(table.row(0)) is not None
    frame = Frame(table.row(0), table.below(1)) if has_header else Frame([], table)
    frame.show(found)
    body = frame.body
    if typed and (body.filled == 2).any():
        raise body.fault(int((body.filled == 2).argmax()), "has a node and a type, but no target.")
    nodes = names_in(body, 0)
    neighbours = body.right_of(2 if typed else 1)
    limits.check_links(int(neighbours.filled.sum()))
    batches = list(neighbours.entries(blank=np.arange(len(body.texts)) == 0))
    rows, _, targets = map(np.concatenate, zip(*batches, strict=True)) if batches else [nodes] * 3
    what = "a node, a type of link" if typed else "a node"
    found.notes.append(f"Read each row as {what} and its neighbours. Set layout if it is not.")
    return Listing(
        body.texts,
        nodes[rows],
        targets,
        types=Coded(body.texts, body.column(1)[rows]) if typed else None,
        row_nodes=nodes[body.filled == 1],
    )
