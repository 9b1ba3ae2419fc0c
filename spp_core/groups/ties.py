"""The links, each weighed by what the fitted chains make of it: the *ties*.

A link's *lift* in a state is the intensity between its ends, over what their fitted degrees alone
would give. It is high inside a group, below 1 for a stray link, and 1 all over a random network.

Here and in all that builds on it, a bipartite network's nodes are its rows and then its columns.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from spp_core.groups.hubs import hubs
from spp_core.groups.witnesses import Intensity, witnesses
from spp_core.models.interface import State
from spp_core.numerics.arrays import Array, Kind, Pairs
from spp_core.numerics.graph import Graph
from spp_core.posterior.boxes import Placed
from spp_core.posterior.chains import Final
from spp_core.posterior.memo import once
from spp_core.values import FAMILIES

BY_CHANCE = 2**-1.5
"""The weight of a link whose lift is 1."""
_LEAST_LIFT = 1e-3


class Readings(NamedTuple):
    """What the `witnesses` say of each link."""

    weights: Array
    """[witness, link]: about the root of a high lift, and the square of a low one."""
    log_lift: Array
    """The median."""
    patched: Array
    """The mean share of its intensity that is not the background's."""


@once
def readings(final: Final) -> Readings:
    states, size = witnesses(final), final.data.links.size
    lifts, patched = np.empty((len(states), size), np.float32), np.zeros(size)
    for state, lift in zip(states, lifts, strict=True):
        lift[:], share = _lifts_in(final, state)
        patched += share / len(states)
    log_lift = np.log(np.median(lifts, axis=0))
    for lift in lifts:
        lift *= lift / (1 + lift) ** 1.5
    return Readings(lifts, log_lift, patched)


@once
def mean_weights(final: Final) -> Array:
    return np.asarray(readings(final).weights.mean(axis=0))


@once
def ties(final: Final) -> Graph:
    return graph_of(final, mean_weights(final))


def graph_of(final: Final, weights: Array) -> Graph:
    """From a weight for each link. With several rows of them, as many copies side by side."""
    data, weights = final.data, np.atleast_2d(weights * heaviness(final))
    shifts, used = np.arange(len(weights), dtype=np.int32)[:, None] * data.n_nodes, weights > 0
    ends = Pairs(*((nodes + shifts)[used] for nodes in data.ends))
    kind: Kind = "undirected" if data.kind == "undirected" else "directed"
    return Graph.of(kind, (len(weights) * data.n_nodes,) * 2, ends, weights[used])


@once
def heaviness(final: Final) -> Array:
    """What each link counts for by itself."""
    if final.heaviness is not None:
        return final.heaviness
    return FAMILIES[final.settings.values].heaviness(final.data)


def by_axis(members: sparse.csr_array, shift: int) -> tuple[sparse.csr_array, sparse.csr_array]:
    """[group, node] as [group, row node] and [group, column node], with 1 for a member."""
    ones = members.astype(bool).astype(np.int32)
    return (ones[:, :shift], ones[:, shift:]) if shift else (ones, ones)


def _lifts_in(final: Final, state: State) -> Array:
    """Each link's lift, and the patches' share of its intensity."""
    links, mirrored = final.data.links, final.mirrored
    background = max(state.background_rate, 1e-12)
    sent, received, whole = _margins(final, state, background)

    def one_way(pairs: Pairs) -> Array:
        x = background + Placed.of(state, pairs, mirrored).under_boxes(state.boxes, state.rates)
        lift = x * whole / (sent[pairs.rows] * received[pairs.columns])
        return np.array([lift.clip(_LEAST_LIFT), 1 - background / x])

    if final.data.kind == "undirected" and not mirrored:
        return (one_way(links) + one_way(links.mirrored())) / 2
    return one_way(links)


def _margins(final: Final, state: State, background: float) -> tuple[Array, Array, float]:
    """The mean intensity of each node's row, of its column, and of all; weighed by activity."""
    (rows, columns), usual = state.activities, ~hubs(final.data)
    rows, columns = rows * usual[: len(rows)], columns * usual[-len(columns) :]
    intensity = Intensity.of(state, final.mirrored, state.rates, background)
    sent = intensity.times(columns[:, None] / columns.sum())[:, 0].clip(background)
    received = intensity.transposed().times(rows[:, None] / rows.sum())[:, 0].clip(background)
    return sent, received, float(sent @ rows / rows.sum())
