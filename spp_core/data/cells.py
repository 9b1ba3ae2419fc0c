"""Split a network of layers. What is hidden is a *cell*: a pair in one layer.

A cell is written as a pair whose column is shifted: by the width for the first layer, by twice the
width for the second, and so on. An unshifted pair stands for a link in any layer.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from spp_core.data.masked import Coding, Data
from spp_core.data.network import Network
from spp_core.data.walks import count_pairs, distinct, random_pairs
from spp_core.numerics.arrays import Array, Pairs, find, positions


def as_cells(pairs: Pairs, layers: Array | int, width: int) -> Pairs:
    return Pairs.of(pairs.rows, pairs.columns + (1 + layers) * width)


def of_cells(cells: Pairs, width: int) -> tuple[Pairs, Array]:
    """Their pairs and their layers; -1 for any."""
    channels, columns = np.divmod(cells.columns, width)
    return Pairs(cells.rows, columns), channels - 1


def in_every_layer(pairs: Pairs, n_layers: int, width: int) -> Pairs:
    """Pair by pair."""
    repeated = Pairs(*(ends.repeat(n_layers) for ends in pairs))
    return as_cells(repeated, np.tile(np.arange(n_layers), pairs.size), width)


def cell_width(network: Network) -> int:
    assert network.layers
    return (1 + len(network.layers.names)) * network.shape[1]


def hidden_cells(
    network: Network, share: float, most: int, rng: Generator
) -> tuple[Array, float | None]:
    """Codes of that share of each layer's cells. Of more than `most`, the non-links are a sample.

    Then a non-link's chance of being among them is returned too.
    """
    assert network.layers
    (kind, shape), n_layers = (network.kind, network.shape), len(network.layers.names)
    n_pairs, links = count_pairs(kind, shape), _linked_cells(network)
    each = round(share * n_pairs)
    if sampled := each * n_layers > most:
        each = min(each, max(most // 10, round(share * len(links))) // n_layers)
    drawn = (
        Pairs.from_codes(random_pairs(kind, shape, each, rng), shape[1]) for _ in range(n_layers)
    )
    cells = (as_cells(pairs, layer, shape[1]) for layer, pairs in enumerate(drawn))
    codes = np.concatenate([some.codes(cell_width(network)) for some in cells])
    if not sampled:
        return codes, None
    hidden = rng.choice(links, round(share * len(links)), replace=False)
    return np.append(hidden, codes[find(links, codes) < 0]), each / n_pairs


def masking_cells(network: Network, held_out: Array, chance: float | None = None) -> Data:
    """Mask the cells with these codes, and the unknown ones."""
    assert network.layers
    width, links, unknown = cell_width(network), _linked_cells(network), _unknown_cells(network)
    held_out = np.sort(held_out[find(unknown, held_out) < 0])
    masked = np.sort(np.append(held_out, unknown))
    seen = links[find(masked, links) < 0]
    cells = Data(
        kind="bipartite",
        shape=(network.shape[0], width),
        links=Pairs.from_codes(seen, width),
        link_values=np.ones(len(seen), np.int64),
        coding=Coding(),
        masked=Pairs.from_codes(masked, width),
        held_out=find(masked, held_out),
        truth=(find(links, held_out) >= 0).astype(np.int64),
        sampled=chance is not None,
        chances=np.full(len(masked) * (chance is not None), chance or 0.0),
    )
    none, coding = held_out[:0], Coding(len(network.layers.names))
    bare = Data(network.kind, network.shape, Pairs.of(), none, coding, Pairs.of(), none, none)
    return replace(bare, features=network.features).with_cells(cells)


def layer_of(data: Data, layer: int) -> tuple[Data, Array]:
    """One layer as a network of plain links, and the places of its masked pairs among the cells."""
    assert data.cells
    cells, width = data.cells, data.shape[1]
    (links, theirs), (masked, hidden) = (of_cells(x, width) for x in (cells.links, cells.masked))
    places, own = np.flatnonzero(hidden == layer), hidden[cells.held_out] == layer
    alone = replace(
        cells,
        kind=data.kind,
        shape=data.shape,
        links=links.take(theirs == layer),
        link_values=cells.link_values[theirs == layer],
        masked=masked.take(places),
        held_out=find(places, cells.held_out[own]),
        truth=cells.truth[own],
        chances=cells.chances[places] if cells.sampled else cells.chances,
    )
    return alone, places


class Stack(NamedTuple):
    """The sizes of one layer, and their number."""

    shape: tuple[int, int]
    n_layers: int

    def copies(self, pairs: Pairs, layers: Array) -> Pairs:
        return Pairs.of(
            *(ends + layers * size for ends, size in zip(pairs, self.shape, strict=True))
        )

    def originals(self, copies: Pairs) -> tuple[Pairs, Array]:
        """The pairs, and their layers."""
        layers, rows = np.divmod(copies.rows, self.shape[0])
        return Pairs(rows, copies.columns % self.shape[1]), layers


def side_by_side(data: Data) -> tuple[Data, Stack]:
    """All layers as one network of plain links, in which each node has a copy for each layer."""
    assert data.cells
    stack, cells = Stack(data.shape, data.n_types), data.cells
    shape = data.shape[0] * data.n_types, data.shape[1] * data.n_types
    links, masked = (
        stack.copies(*of_cells(some, data.shape[1])).codes(shape[1])
        for some in (cells.links, cells.masked)
    )
    order = np.argsort(masked)
    copied = replace(
        cells,
        kind=data.kind,
        shape=shape,
        links=Pairs.from_codes(np.sort(links), shape[1]),
        masked=Pairs.from_codes(masked[order], shape[1]),
        held_out=positions(order)[cells.held_out],
    )
    return copied, stack


def _linked_cells(network: Network) -> Array:
    assert network.layers
    pairs = network.links.take(network.layers.links)
    return np.sort(
        as_cells(pairs, network.layers.numbers, network.shape[1]).codes(cell_width(network))
    )


def _unknown_cells(network: Network) -> Array:
    assert network.layers
    pairs = network.unknown.upper() if network.kind == "undirected" else network.unknown
    layers, width = network.layers_of_unknown, network.shape[1]
    proper = (pairs.rows != pairs.columns) | (network.kind == "bipartite")
    whole = in_every_layer(pairs.take(proper & (layers < 0)), len(network.layers.names), width)
    single = as_cells(pairs, layers, width).take(proper & (layers >= 0))
    return distinct(np.append(*(some.codes(cell_width(network)) for some in (whole, single))))[0]
