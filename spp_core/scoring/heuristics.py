"""Simple predictors from the training links, which tell whether a fit's score is good."""

import numpy as np
from scipy import sparse

from spp_core.data.cells import of_cells, side_by_side
from spp_core.data.masked import Data
from spp_core.numerics.arrays import Array, Pairs, find

_PATHS_AT_ONCE = 5_000_000


def heuristic_scores(data: Data) -> dict[str, Array]:
    """Scores of the held-out pairs, by method. They rank pairs, and are no probabilities."""
    if data.cells:  # each rule sees one layer, but for the last
        pairs = of_cells(data.cells.masked.take(data.cells.held_out), data.shape[1])[0]
        scores = heuristic_scores(side_by_side(data)[0])
        product = scores["degree-product"] / (scores["degree-product"].max(initial=0) + 1)
        return scores | {"linked-in-other-layers": data.values_of(pairs) + product}
    pairs, data = data.masked.take(data.held_out), data.visible
    scores = {"degree-product": degree_product(data, pairs)}
    if data.kind != "bipartite":  # a row and a column have no neighbour in common
        scores["resource-allocation"] = resource_allocation(data, pairs)
    if data.kind == "directed":
        scores["returns-a-link"] = returns_a_link(data, pairs)
    return scores


def degree_product(data: Data, pairs: Pairs) -> Array:
    rows, columns = data.axis_degrees
    return rows[pairs.rows].astype(float) * columns[pairs.columns]


def reverse_state(data: Data, pairs: Pairs) -> Array:
    """2 where a directed pair's reverse is a training link, 1 where it is masked, and else 0."""
    width = data.shape[1]
    reverses = pairs.mirrored().codes(width)
    linked, masked = (find(seen.codes(width), reverses) >= 0 for seen in (data.links, data.masked))
    return np.asarray(2 * linked + masked)


def returns_a_link(data: Data, pairs: Pairs) -> Array:
    """Ranks by the reverse, and breaks the ties by the degree product."""
    product = degree_product(data, pairs)
    return np.asarray(reverse_state(data, pairs) + product / (product.max(initial=0) + 1))


def resource_allocation(data: Data, pairs: Pairs) -> Array:
    """The sum of 1 / degree over common neighbours, whatever the direction of the links."""
    links = sparse.csr_array((np.ones(data.links.size), tuple(data.links)), shape=data.shape)
    neighbours = (links + links.T).sign()
    degree = neighbours.sum(axis=1)
    shares = (sparse.diags_array(1 / np.maximum(degree, 1)) @ neighbours).tocsr()
    batch = (np.cumsum(neighbours @ degree) // _PATHS_AT_ONCE)[pairs.rows]
    scores = np.zeros(pairs.size)
    for number in np.unique(batch):
        which = np.flatnonzero(batch == number)
        rows, row_of_pair = np.unique(pairs.rows[which], return_inverse=True)
        scores[which] = (neighbours[rows] @ shares)[row_of_pair, pairs.columns[which]]
    return scores
