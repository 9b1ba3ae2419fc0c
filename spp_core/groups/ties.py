"""The links, each weighed by what the fitted chains make of it: the *ties*.

A link's *lift* in a state is the intensity between its ends, over what their fitted degrees alone
would give. It is high inside a group, below 1 for a stray link, and 1 all over a random network.

Here and in all that builds on it, a bipartite network's nodes are its rows and then its columns.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from spp_core.models.interface import State
from spp_core.numerics.arrays import Array, Pairs
from spp_core.numerics.graph import Graph
from spp_core.posterior.boxes import Cells, side_sums, transposed
from spp_core.posterior.chains import Final
from spp_core.posterior.memo import once

MOST_WITNESSES = 32
MOST_WEIGHTS = 40_000_000
BY_CHANCE = 2**-1.5
"""The weight of a link whose lift is 1."""
_LEAST_LIFT = 1e-3


class Readings(NamedTuple):
    """What the `witnesses` say of each link."""

    weights: Array
    """[witness, link]: about the root of a high lift, and the square of a low one."""
    log_lift: Array
    """The median."""
    belief: Array
    """The mean share of its intensity that lies beyond chance."""
    patched: Array
    """The mean share of its intensity that is not the background's."""


def witnesses(final: Final) -> list[State]:
    """Stored states of all chains; only the latest of each for a picture that will soon change."""
    if final.live:
        return [chain.state for chain in final.chains if chain.state]
    draws = final.draws
    count = min(len(draws), MOST_WITNESSES, max(4, MOST_WEIGHTS // max(final.data.ends.size, 1)))
    return [draws[at] for at in np.linspace(0, len(draws) - 1, count).round().astype(int)]


@once
def readings(final: Final) -> Readings:
    states, size = witnesses(final), final.data.ends.size
    lifts, belief, patched = np.empty((len(states), size), np.float32), *np.zeros((2, size))
    for state, lift in zip(states, lifts, strict=True):
        lift[:], share = _lifts_in(final, state)
        belief += (1 - 1 / np.maximum(lift, 1)) / len(states)
        patched += share / len(states)
    log_lift = np.log(np.median(lifts, axis=0))
    for lift in lifts:
        lift *= lift / (1 + lift) ** 1.5
    return Readings(lifts, log_lift, belief, patched)


@once
def mean_weights(final: Final) -> Array:
    return np.asarray(readings(final).weights.mean(axis=0))


@once
def ties(final: Final) -> Graph:
    return graph_of(final, mean_weights(final))


def graph_of(final: Final, weights: Array) -> Graph:
    data = final.data
    return Graph.of(data.kind, data.shape, data.links, weights * heaviness(final))


@once
def heaviness(final: Final) -> Array:
    """What each link counts for by itself: 1, and more for a high count, though never much more."""
    values = final.data.link_values
    return 1 + np.log(values) if final.settings.values == "count" else np.ones(len(values))


def by_axis(members: sparse.csr_array, shift: int) -> tuple[sparse.csr_array, sparse.csr_array]:
    """[group, node] as [group, row node] and [group, column node], with 1 for a member."""
    ones = members.astype(bool).astype(np.int32)
    return (ones[:, :shift], ones[:, shift:]) if shift else (ones, ones)


def _lifts_in(final: Final, state: State) -> Array:
    """Each link's lift, and the patches' share of its intensity."""
    links, mirrored = final.data.links, final.mirrored
    background = max(float(state.parameters.get("background", 0)), 1e-12)
    sent, received, whole = _margins(state, background, mirrored)

    def one_way(pairs: Pairs) -> Array:
        x = background + Cells.of(state, pairs, mirrored).under_boxes(state.boxes, state.rates)
        lift = x * whole / (sent[pairs.rows] * received[pairs.columns])
        return np.array([lift.clip(_LEAST_LIFT), 1 - background / x])

    if final.data.kind == "undirected" and not mirrored:
        return (one_way(links) + one_way(links.mirrored())) / 2
    return one_way(links)


def _margins(state: State, background: float, mirrored: bool) -> tuple[Array, Array, float]:
    """The mean intensity of each node's row, of its column, and of all; weighed by activity."""
    boxes, rates, orders = state.boxes, state.rates, (state.row_order, state.column_order)
    if mirrored:
        # A box, its mirror image, and less the square on the diagonal that both of them cover.
        square = np.column_stack([boxes[:, 2], np.maximum(boxes[:, 1], boxes[:, 2])] * 2)
        boxes = np.vstack([boxes, transposed(boxes), square])
        rates = np.concatenate([rates, rates, -rates])
    shares, sides, margins = [], np.hsplit(boxes, 2), []
    for axis, order, side in zip(("row", "column"), orders, sides, strict=True):
        activity = state.parameters.get(f"{axis}_activity", np.ones(len(order)))
        shares.append(side_sums(order, side, activity) / activity.sum())
    for order, side, across in zip(orders, sides, shares[::-1], strict=True):
        starts, ends = (np.bincount(at, rates * across, len(order) + 1) for at in side.T)
        margin = np.empty(len(order))
        margin[order] = background + np.maximum(np.cumsum(starts - ends)[:-1], 0)
        margins.append(margin)
    return margins[0], margins[1], background + float(rates @ (shares[0] * shares[1]))
