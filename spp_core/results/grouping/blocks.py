"""Where the communities stand in a picture, and how densely they are linked."""

import numpy as np
from scipy import sparse

from spp_core.groups.hierarchy import Hierarchy
from spp_core.numerics.arrays import Array, Pairs, positions
from spp_core.numerics.compiled import kernel
from spp_core.posterior.chains import Final
from spp_core.posterior.memo import once
from spp_core.posterior.shown import shown_state, snapshot_at
from spp_core.results.grouping.trees import kept_groups
from spp_core.results.outcome import Outcome


@once
def inner_links(final: Final, tree: Hierarchy) -> tuple[Array, Array]:
    """For each community: the links among its members, and the pairs whose state is known."""
    data, (rows, columns) = final.data, tree.on_axes()

    def inside(pairs: Pairs) -> Array:
        matrix = sparse.csr_array((np.ones(pairs.size, np.int32), tuple(pairs)), data.shape)
        return np.asarray((rows @ matrix).multiply(columns).sum(axis=1))

    heights, widths = (np.diff(side.indptr).astype(np.int64) for side in (rows, columns))
    pairs = heights * (widths - (data.kind != "bipartite")) // (1 + (data.kind == "undirected"))
    return inside(data.links), pairs - inside(data.masked)


@once
def fitted_orders(fit: Outcome, sweep: int) -> tuple[Array, Array]:
    """A state's orders. In the last, nodes in just the same patches are sorted by group.

    The model cannot tell such nodes' places apart, so this changes no patch.
    """
    final, state = fit.final, shown_state(fit.final, sweep)
    if final.live or sweep != snapshot_at(final) or not final.settings.has_patches:
        return state.row_order, state.column_order
    sides = [state.boxes] * 2 if final.settings.order == "shared" else np.hsplit(state.boxes, 2)
    kept = kept_groups(fit)
    return _sorted_by_tree(
        final, kept.trees[kept.leading].tree, [np.unique(ends) for ends in sides]
    )


@once
def fitted_blocks(fit: Outcome, tree: Hierarchy, sweep: int) -> Array:
    """A box for each community: on each axis, the stretch where its members outnumber others most.

    Communities come from all chains and the order from one, so a few members may lie outside.
    """
    boxes = np.zeros((2, len(tree), 2), np.int64)
    for members, order, sides in zip(tree.on_axes(), fitted_orders(fit, sweep), boxes, strict=True):
        placed = members[:, order].sorted_indices()
        _best_stretches(placed.indptr.astype(np.int64), placed.indices.astype(np.int64), sides)
    return np.hstack(list(boxes))


@once
def tree_orders(final: Final, tree: Hierarchy) -> tuple[Array, Array]:
    """Rows and columns sorted by the tree, so that each community's main members are in one piece.

    Siblings, and the nodes within them, keep to the fitted order as far as they can.
    """
    return _sorted_by_tree(final, tree, [np.empty(0)] * 2)


@once
def tree_blocks(final: Final, tree: Hierarchy) -> Array:
    """A box for each community, round its main members in `tree_orders`."""
    sides = np.zeros((2, len(tree) + 1, 2), np.int64)
    for order, shift, side in zip(
        tree_orders(final, tree), (0, tree.column_shift), sides, strict=True
    ):
        for main in tree.mains:
            found, starts, counts = np.unique(main[order + shift], True, return_counts=True)
            side[found] = np.column_stack([starts, starts + counts])
    return np.hstack(list(sides[:, :-1]))


def _sorted_by_tree(final: Final, tree: Hierarchy, cuts: list[Array]) -> tuple[Array, Array]:
    """No node passes one of its axis's `cuts`."""
    state, mains, orders = shown_state(final), tree.mains, []
    axes = (state.row_order, state.column_order), (0, tree.column_shift), cuts
    for order, shift, ends in zip(*axes, strict=True):
        keys = [_mean_places(final, tree)[main[order + shift]] for main in mains[::-1]]
        orders.append(
            order[np.lexsort([*keys, np.searchsorted(ends, np.arange(len(order)), "right")])]
        )
    return orders[0], orders[1]


@once
def _mean_places(final: Final, tree: Hierarchy) -> Array:
    """Each group's turn among all, by its members' mean row, or else column. Then no group's."""
    state, means = shown_state(final), np.zeros(len(tree))
    for members, order in zip(
        tree.on_axes()[::-1], (state.column_order, state.row_order), strict=True
    ):
        sizes = np.diff(members.indptr)
        means = np.where(sizes, members @ positions(order).astype(float) / sizes.clip(1), means)
    return positions(np.argsort(np.append(means, np.inf), kind="stable"))


@kernel
def _best_stretches(offsets: Array, places: Array, sides: Array) -> None:
    """The stretch from one member to a later one has a worth: members, less half of the others."""
    for community in range(len(sides)):
        start, best = offsets[community], -1
        for member in range(offsets[community], offsets[community + 1]):
            worth = 3 * (member - start) - (places[member] - places[start])
            if worth < 0:
                start, worth = member, 0
            if worth > best:
                best, sides[community, 0], sides[community, 1] = (
                    worth,
                    places[start],
                    places[member] + 1,
                )
