"""The relational model: from patches to link probabilities, and to a network."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from spp_core.data.network import Network, Nodes
from spp_core.errors import InputError
from spp_core.numerics.arrays import Array, Kind, Pairs

BACKGROUND = math.exp(-6)
MOST_CELLS = 100_000_000
MOST_LINKS = 20_000_000
_BAND_CELLS = 1 << 18
_SATURATED = 50.0  # tanh(x / 2) is 1 from here on; larger rates would only ruin the running sums
_LINK_STREAM, _ORDER_STREAM = (1, 0), (1, 1)


class Planted(NamedTuple):
    """A sampled network, and its truth: the node at each position of the draw."""

    network: Network
    row_order: Array
    column_order: Array


def box_sums(shape: tuple[int, ...], starts: Array, ends: Array, weights: Array) -> Array:
    """For each cell, the sum of the weights of the boxes over it: corners, then running sums."""
    if math.prod(side + 1 for side in shape) > MOST_CELLS:
        raise InputError(f"An array of shape {shape} is too large to hold: restrict the draw.")
    sums = np.zeros([side + 1 for side in shape])
    for far in itertools.product((False, True), repeat=len(shape)):
        np.add.at(sums, tuple(np.where(far, ends, starts).T), (-1) ** sum(far) * weights)
    for axis in range(len(shape)):
        np.cumsum(sums, axis=axis, out=sums)
    return sums[tuple(map(slice, shape))]


def probabilities(shape: tuple[int, ...], starts: Array, ends: Array, rates: Array) -> Array:
    intensity = BACKGROUND + box_sums(shape, starts, ends, np.minimum(rates, _SATURATED))
    return np.asarray(np.tanh(intensity / 2))


def require_matrix(shape: tuple[int, ...]) -> None:
    if len(shape) != 2:
        raise InputError(f"A network needs an array of two dimensions, not {len(shape)}.")


def sample(shape: tuple[int, ...], starts: Array, ends: Array, rates: Array, seed: int) -> Pairs:
    """The linked cells, a band of rows at a time.

    Each cell has its own uniform number, so that a smaller γ only adds links.
    """
    require_matrix(shape)
    floor = math.prod(shape) * math.tanh(BACKGROUND / 2)
    within = (ends - starts).prod(axis=1, dtype=float) @ np.tanh(rates / 2)
    if min(math.prod(shape), floor + within) > MOST_LINKS:
        raise InputError(
            f"This draw could give more than {MOST_LINKS:,} links. "
            "Try a smaller array or a larger gamma."
        )
    rng, (n_rows, n_columns) = _generator(seed, _LINK_STREAM), shape
    height, codes = max(1, _BAND_CELLS // n_columns), []
    for top in range(0, n_rows, height):
        band = min(height, n_rows - top), n_columns
        first, last = (np.clip(corner - (top, 0), 0, band) for corner in (starts, ends))
        inside = first[:, 0] < last[:, 0]
        chance = probabilities(band, first[inside], last[inside], rates[inside])
        codes.append(top * n_columns + np.flatnonzero(rng.random(band) < chance))
    return Pairs.from_codes(np.concatenate(codes), n_columns)


def shuffled(
    shape: tuple[int, ...], cells: Pairs, kind: Kind | None, order: str | None, seed: int
) -> Planted:
    """Hand the positions to nodes at random, so that their names give nothing away."""
    kind = kind or ("directed" if shape[0] == shape[1] else "bipartite")
    order = order or ("shared" if kind == "undirected" else "separate")
    if kind != "bipartite" and shape[0] != shape[1]:
        raise InputError(f"kind {kind} needs a square array, not one of shape {shape}.")
    if (kind, order) in (("bipartite", "shared"), ("undirected", "separate")):
        raise InputError(f"order {order} does not suit kind {kind}.")
    rng = _generator(seed, _ORDER_STREAM)
    row_order, column_order = (rng.permutation(side).astype(np.int32) for side in shape)
    if order == "shared":
        column_order = row_order
    if kind == "undirected":
        cells = cells.take(cells.rows < cells.columns)
    links = Pairs(row_order[cells.rows], column_order[cells.columns])
    if kind == "bipartite":
        rows, columns = _nodes("r", shape[0]), _nodes("c", shape[1])
    else:
        rows = columns = _nodes("n", shape[0])
        links = links.upper() if kind == "undirected" else links.take(links.rows != links.columns)
    links = Pairs.from_codes(np.sort(links.codes(shape[1])), shape[1])
    return Planted(Network(kind, rows, columns, links), row_order, column_order)


def _nodes(prefix: str, count: int) -> Nodes:
    digits = len(str(count - 1))
    names = tuple(f"{prefix}{number:0{digits}}" for number in range(count))
    return Nodes(names, np.arange(count, dtype=np.int32))


def _generator(seed: int, stream: tuple[int, int]) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=stream))
