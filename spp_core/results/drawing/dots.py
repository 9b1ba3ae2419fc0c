"""What a drawing holds, and where: every node, or in a large network one dot a community."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from spp_core.groups.binding import binding
from spp_core.groups.ties import ties
from spp_core.numerics.arrays import Array
from spp_core.posterior.memo import once
from spp_core.results.drawing.forces import DOT, Bodies, arranged
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.outcome import Outcome

MOST_DOTS = 20_000
MOST_LINES = 200_000
_LINES_A_COMMUNITY = 3


class Dots(NamedTuple):
    """The largest first."""

    items: Array
    """Nodes, a bipartite network's rows before its columns; or the indices of communities."""
    are_communities: bool
    sizes: Array
    """A node's links, or a community's members."""
    places: Array
    """Complex, centred on 0, and with the dots just inside a square of side 1."""
    radii: Array
    lines: Array
    """[2, line]: the dots at its ends, the source first."""
    dots_left_out: int
    lines_left_out: int


def dots_of(grouping: Grouping, level: int, opened: int | None = None) -> Dots:
    """Of the whole network, or of the members of one community."""
    tree = grouping.tree
    if opened is None:
        grouped = grouping.fit.network.n_nodes > MOST_DOTS and level > 0
        return (
            _of_communities(grouping, level, None)
            if grouped
            else _of_nodes(grouping, None, MOST_DOTS)
        )
    if tree.sizes[opened] > MOST_DOTS and len(tree.children(opened)):
        return _of_communities(grouping, int(tree.last[opened]) + 1, opened)
    return _of_nodes(grouping, opened, MOST_DOTS)


def every_node(grouping: Grouping) -> Dots:
    return _of_nodes(grouping, None, max(grouping.fit.network.n_nodes, MOST_DOTS))


@once
def _of_nodes(grouping: Grouping, opened: int | None, most: int) -> Dots:
    """One layout serves all levels, so that a change of level changes only the colours."""
    fit = grouping.fit
    tree, degrees = grouping.tree, fit.data.whole.degrees
    everyone = np.arange(len(degrees)) if opened is None else tree.nodes(opened)
    nodes = everyone[np.argsort(-degrees[everyone], kind="stable")][:most]
    first, emphasis = (1, tree.default - 1) if opened is None else (tree.last[opened] + 1, 0)
    sizes = degrees[nodes]
    charges = 0.5 + 0.5 * (sizes / max(sizes.mean(), 1)) ** 0.8
    bodies = Bodies(
        charges, ties(binding(fit.final)).ties[nodes][:, nodes], tree.mains[first:, nodes]
    )
    lines = np.array(_links(fit)[nodes][:, nodes].nonzero())
    kept = np.sort(np.random.default_rng(0).permutation(lines.shape[1])[:MOST_LINES])
    left_out = len(everyone) - len(nodes), lines.shape[1] - len(kept)
    return Dots(nodes, False, sizes, *_framed(bodies, emphasis), lines[:, kept], *left_out)


@once
def _of_communities(grouping: Grouping, level: int, opened: int | None) -> Dots:
    """Lines join each community to those that it shares the most links with."""
    tree = grouping.tree
    every = tree.at(level) if opened is None else tree.children(opened)
    listed = every[:MOST_DOTS]
    dot = np.full(len(tree) + 1, -1)
    dot[listed] = np.arange(len(listed))
    dot = dot[tree.main(level)]
    links, shape = _links(grouping.fit).tocoo(), (len(listed),) * 2
    own, other = dot[links.row], dot[links.col]
    apart = (own != other) & (own >= 0) & (other >= 0)
    between = sparse.csr_array((np.ones(apart.sum()), (own[apart], other[apart])), shape)
    between += between.T
    a_member = np.zeros(len(listed) + 1, np.intp)
    a_member[dot] = np.arange(len(dot))
    sizes, first = tree.sizes[listed], 1 if opened is None else level
    groups = tree.mains[first:level, a_member[:-1]]
    bodies = Bodies(0.3 + 0.7 * sizes / sizes.mean(), between, groups)
    # The widest gaps go to the first level that is more than one giant and some crumbs.
    largest = [np.bincount(own + 1, sizes).max() / sizes.sum() for own in groups]
    emphasis = next((at for at, share in enumerate(largest) if share < 0.25), len(groups) - 1)
    lines = _strongest(between)
    left_out = len(every) - len(listed), between.nnz // 2 - lines.shape[1]
    return Dots(listed, True, sizes, *_framed(bodies, emphasis), lines, *left_out)


def _strongest(between: sparse.csr_array) -> Array:
    own, other = between.nonzero()
    other = other[np.lexsort((-between.data, own))]
    kept = np.arange(len(own)) - between.indptr[own] < _LINES_A_COMMUNITY
    return np.unique(np.sort([own[kept], other[kept]], axis=0), axis=1)


@once
def _links(fit: Outcome) -> sparse.csr_array:
    ends, size = fit.data.whole.ends, fit.network.n_nodes
    return sparse.csr_array((np.ones(ends.size, bool), tuple(ends)), (size, size))


def _framed(bodies: Bodies, emphasis: int) -> tuple[Array, Array]:
    places, radii = arranged(bodies, emphasis), DOT * np.sqrt(bodies.charges)
    points = np.stack([places.real, places.imag])
    low, high = (points - radii).min(axis=1), (points + radii).max(axis=1)
    side = (high - low).max()
    return (places - complex(*(low + high) / 2)) / side, radii / side
