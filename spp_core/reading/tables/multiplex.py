"""The edge lists of muxViz: `layer node node [weight]`, and `node layer node layer [weight]`."""

from typing import NamedTuple

import numpy as np

from spp_core.numerics.arrays import Array
from spp_core.reading import words
from spp_core.reading.findings import Findings
from spp_core.reading.listing import Listing, Rows
from spp_core.reading.options import ReadOptions
from spp_core.reading.tables.columns import Columns
from spp_core.reading.tables.edge_list import from_edge_list
from spp_core.reading.tables.header import Frame
from spp_core.reading.tables.profiles import Profile
from spp_core.reading.wording import counted
from spp_core.values.layers import MOST_LAYERS


class Multiplex(NamedTuple):
    columns: Columns
    other_layer: int | None
    """The column of the target's layer, where each end has its own."""


def find_multiplex(frame: Frame, profiles: list[Profile]) -> Multiplex | None:
    if frame.header:
        return _by_headings(frame.header)
    if not 3 <= (width := frame.body.width) <= min(5, len(profiles)):
        return None
    first, second, third, *rest = profiles[:width]
    if rest and _is_layer(second, first, third) and np.mean(second.codes == rest[0].codes) >= 0.5:
        return Multiplex(Columns(0, 2, 4 if width == 5 else None, 1), 3)
    if width <= 4 and _is_layer(first, second, third):
        return Multiplex(Columns(1, 2, 3 if width == 4 else None, 0), None)
    return None


def _is_layer(column: Profile, source: Profile, target: Profile) -> bool:
    """It has fewer values than two columns that name much the same nodes."""
    fewest = min(source.variety, target.variety)
    shared = (source.present & target.present).sum()
    return bool(2 <= column.variety < min(fewest, MOST_LAYERS + 1) and 2 * shared >= fewest)


def _by_headings(header: list[str]) -> Multiplex | None:
    """Such as `layerID nodeID nodeID`, or `node.from layer.from node.to layer.to`."""
    headings = [heading.casefold() for heading in header]
    layers = [k for k, heading in enumerate(headings) if "layer" in heading]
    ends = [k for k, heading in enumerate(headings) if "node" in heading and k not in layers]
    ends = ends or [k for k in range(min(len(header), 4)) if k not in layers] * (len(layers) == 2)
    if len(ends) != 2 or len(layers) not in (1, 2):
        return None
    if not set(words.parts(header[ends[0]])).isdisjoint(words.TARGET):
        ends.reverse()
    weight = next(map(header.index, words.ranked(header, words.WEIGHT)), None)
    return Multiplex(
        Columns(ends[0], ends[1], weight, layers[0]), layers[1] if layers[1:] else None
    )


def from_multiplex(frame: Frame, how: Multiplex, options: ReadOptions, found: Findings) -> Rows:
    listing, rows = from_edge_list(frame, how.columns, options, found)
    if how.other_layer is None:
        return listing, rows
    assert listing.types
    within: Array = listing.types.codes == frame.body.column(how.other_layer)[rows]
    if across := len(within) - int(within.sum()):
        found.notes.append(f"Left out {counted(across, 'link')} from one layer to another.")
    kept: Listing = listing.take(within)
    return kept, np.flatnonzero(rows)[within]
