"""Tables with a node and all its neighbours in a row: surveys, adjacency lists and SIF."""

import re
from dataclasses import replace

import numpy as np

from spp_core.reading import headings, words
from spp_core.reading.findings import Findings
from spp_core.reading.listing import Coded, Listing, Rows
from spp_core.reading.numbers import is_missing
from spp_core.reading.options import ReadOptions
from spp_core.reading.tables.cell_lists import likeliest_mark, links_to_lists, links_within_lists
from spp_core.reading.tables.edge_list import names_in
from spp_core.reading.tables.header import Frame
from spp_core.reading.tables.profiles import MOST_COLUMNS, Profile
from spp_core.reading.tables.table import Table
from spp_core.reading.tables.weighing import Weighed
from spp_core.reading.wording import counted, listed, quoted


def looks_like_sif(table: Table) -> bool:
    middle = set(table.sample(1)) - {""}
    return table.width > 2 and bool(middle) and middle <= words.SIF_TYPES


def from_sif(table: Table, options: ReadOptions, found: Findings) -> Listing:
    has_header = options.header
    if has_header is None:
        has_header = headings.named_ends(table.row(0)) is not None
    frame = Frame(table.row(0), table.below(1)) if has_header else Frame([], table)
    frame.show(found)
    body = frame.body
    if (body.filled == 2).any():
        raise body.fault(int((body.filled == 2).argmax()), "has a node and a type, but no target.")
    nodes = names_in(body, 0)
    rows, _, targets = body.right_of(2).links(np.arange(len(body.texts)) == 0)
    found.notes.append("Read each row as a node, a type and its neighbours. If not so, set layout.")
    types = Coded(body.texts, body.column(1)[rows])
    return Listing(body.texts, nodes[rows], targets, types=types, row_nodes=nodes[body.filled == 1])


def from_neighbours(frame: Frame, reading: Weighed, found: Findings) -> Rows:
    body, (source, *run) = frame.body, reading.columns
    found.columns = [source + 1, run[0] + 1]
    nodes = names_in(body, source)
    to_the_end = run == list(range(run[0], min(body.width, MOST_COLUMNS)))
    cells = body.right_of(run[0]) if to_the_end else body.select(run)
    rows, _, targets = cells.links(np.arange(len(body.texts)) == 0)
    named = f"{frame.called(run[0])} to {frame.called(body.width - 1 if to_the_end else run[-1])}"
    found.notes.append(
        f"Read each row as a node, in {frame.called(source)}, and its neighbours, in {named}. If "
        "each row is one link, set layout to edges."
    )
    if frame.header:  # a survey has marks for "nobody"
        strangers = np.setdiff1d(targets, nodes).tolist()
        blanks = [code for code in strangers if is_missing(body.texts[code])]
        blanks += [code for code in strangers if body.texts[code] in words.NOBODY]
        if (blank := np.isin(targets, blanks)).any():
            marks = listed(body.texts[code] for code in blanks)
            found.notes.append(f"Read {marks} as nobody, in {counted(int(blank.sum()), 'cell')}.")
            rows, targets = rows[~blank], targets[~blank]
    listing = Listing(body.texts, nodes[rows], targets, row_nodes=np.setdiff1d(nodes, nodes[rows]))
    series = re.sub(r"[\W_]*\d+$", "", frame.heading(run[0]))
    return replace(listing, headings=(frame.heading(source), series)), rows


def from_lists(frame: Frame, profiles: list[Profile], reading: Weighed, found: Findings) -> Rows:
    body, (source, target) = frame.body, reading.columns
    found.columns = [source + 1, target + 1]
    mark = likeliest_mark(Profile(frame, target), [c for c in profiles if c.place != target])
    note = f"Split the lists in {frame.called(target)} at {quoted(mark)}, and linked "
    if reading.layout == "together":
        listing, rows = links_within_lists(body.texts, body.column(target), mark)
        found.notes.append(note + "the names in each.")
    else:
        nodes = names_in(body, source)
        listing, rows = links_to_lists(body.texts, nodes, body.column(target), mark)
        listing = replace(listing, row_nodes=np.setdiff1d(nodes, listing.sources))
        listing = replace(listing, headings=(frame.heading(source), frame.heading(target)))
        found.notes.append(note + f"{frame.called(source)} to each name.")
    return listing, rows
