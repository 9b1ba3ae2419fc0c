"""The pairs that are not plain non-links, arranged as the likelihood reads them."""

from typing import NamedTuple

import numpy as np

from spp_core.data.cells import of_cells
from spp_core.data.masked import Data
from spp_core.models.fast.variant import Variant
from spp_core.numerics.arrays import Array, Pairs, find, joined

MASKED = -1


class Observations(NamedTuple):
    links: Pairs
    values: Array
    """For each link: 1, its count, or 1 + its type."""
    masked: Pairs
    loops: Pairs
    """The diagonal, where two orders scatter it over the grid, so that it must be imputed too."""
    dyads: Pairs
    """With reciprocity: pairs, lower node first, with a link or a mask in both directions.
    They stand in neither `links` nor `masked`."""
    dyad_links: Array
    """[direction, dyad]: whether it is a link, and not masked."""
    masked_layers: Array | None = None
    """With layers, links and masked pairs stand once for each: for the latter, 1 + that layer."""


class Lookup:
    """What the fit may see of any pair: a link's value, 0, or `MASKED`."""

    def __init__(self, data: Data) -> None:
        self._width = data.shape[1]
        codes = np.concatenate([data.links.codes(self._width), data.masked.codes(self._width)])
        values = np.concatenate([data.link_values, np.full(data.masked.size, MASKED)])
        ranked = np.argsort(codes, kind="stable")
        self._codes, self._values = codes[ranked], np.append(values[ranked], 0)

    def __call__(self, pairs: Pairs) -> Array:
        return self._values[find(self._codes, pairs.codes(self._width))]


def observe(data: Data, variant: Variant) -> Observations:
    links, values, masked = data.links, data.link_values, data.masked
    dyads, dyad_links = Pairs.of(), np.zeros((2, 0), bool)
    layers = None
    if data.cells:
        links, own = of_cells(data.cells.links, data.shape[1])
        masked, hidden = of_cells(data.cells.masked, data.shape[1])
        values, layers = 1 + own, np.tile(1 + hidden, 1 + variant.doubled).astype(np.uint8)
    if variant.doubled:
        links, masked = joined(links, links.mirrored()), joined(masked, masked.mirrored())
        values = np.tile(values, 2)
    if variant.reciprocal:
        seen, both = Lookup(data), joined(links, masked)
        paired = seen(both.mirrored()) != 0
        dyads = both.take(paired & (both.rows < both.columns))
        dyad_links = np.array([seen(dyads), seen(dyads.mirrored())]) > 0
        lone_links, lone_masks = np.split(~paired, [links.size])
        links, values, masked = links.take(lone_links), values[lone_links], masked.take(lone_masks)
    diagonal = np.arange(0 if variant.shared or data.kind == "bipartite" else data.shape[0])
    return Observations(
        links, values, masked, Pairs.of(diagonal, diagonal), dyads, dyad_links, layers
    )
