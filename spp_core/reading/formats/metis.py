"""METIS: the numbers of nodes and links, then one line of neighbours for each node."""

import re
from array import array

import numpy as np

from spp_core.errors import InputError
from spp_core.reading import limits
from spp_core.reading.findings import Findings
from spp_core.reading.listing import Listing
from spp_core.reading.options import ReadOptions
from spp_core.reading.tables.splitting import lines_of

HEAD = r"(?:%.*+\n)*+ *+(\d{1,9})[ \t]+(\d{1,10})(?:[ \t]+([01]{1,3})(?:[ \t]+(\d\d?))?)?[ \t]*\n"


def is_metis(text: str) -> bool:
    """An edge list can begin with two counts too, but its lines do not list each link twice."""
    head = re.match(HEAD, text)
    lines = text.count("\n") - text.count("\n%") - text.startswith("%")
    if not head or not int(head[1]) <= lines <= int(head[1]) + 3:
        return False
    try:
        listing = _listing(text)
    except InputError:
        return False
    ends = listing.sources.astype(np.int64), listing.targets.astype(np.int64)
    there, back = np.sort(ends[0] << 32 | ends[1]), np.sort(ends[1] << 32 | ends[0])
    return len(there) == 2 * int(head[2]) > 0 and np.array_equal(there, back)


def read_metis(text: str, options: ReadOptions, found: Findings) -> Listing:
    found.notes.append("Read as METIS: each line lists the neighbours of a node, numbered from 1.")
    return _listing(text)


def _listing(text: str) -> Listing:
    head = re.match(HEAD, text)
    assert head
    size, (has_size, has_loads, weighted) = int(head[1]), map(int, (head[3] or "").zfill(3))
    limits.check_nodes(size)
    skipped = has_size + has_loads * int(head[4] or 1)
    cells, counts = array("q"), []
    for line in lines_of(text[head.end() :]):
        if not line.startswith("%"):
            try:
                numbers = array("q", map(int, line.split()[skipped:]))
            except (ValueError, OverflowError):
                raise InputError("A METIS file holds only whole numbers.") from None
            cells += numbers
            counts.append(len(numbers) // (1 + weighted))
    entries = np.array(cells)
    sources, targets = np.repeat(np.arange(len(counts)), counts), entries[:: 1 + weighted] - 1
    ends = np.append(sources, targets)
    if len(sources) != len(targets) or ((ends < 0) | (ends >= size)).any():
        raise InputError(f"A METIS file numbers its nodes from 1 to {size:,}.")
    names = [str(node + 1) for node in range(size)]
    weights = entries[1::2].astype(float) if weighted else None
    return Listing(names, sources, targets, weights, kind="undirected", row_nodes=np.arange(size))
