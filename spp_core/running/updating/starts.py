"""An update's first state: an old one, less the nodes that have gone, with the new ones seated.

A new node goes beside an old one that it resembles, and so into that one's patches. The first sweep
then moves it to where its links fit best. New nodes that keep to themselves get their own patch.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from spp_core.data.masked import Data
from spp_core.data.network import Network
from spp_core.models.interface import State
from spp_core.models.states import PatchState
from spp_core.numerics.arrays import Array, Arrays, Pairs, positions
from spp_core.running.updating.mapping import Mapping
from spp_core.settings import Settings
from spp_core.storage.checking import Condition, Stored, within
from spp_core.storage.parts import nested
from spp_core.storage.states import states_from_arrays, states_to_arrays

ROUNDS = 6
"""A new node further than this from any old one goes to the end of the order."""
LEAST_COLONY = 4


class Start(NamedTuple):
    state: State
    mapping: Mapping
    types: Array
    """For each of the new network's types of link: its old number, or -1."""


def starts_to_arrays(starts: list[Start]) -> Arrays:
    if not starts:
        return {}
    states = nested("states", states_to_arrays(start.state for start in starts))
    return states | nested("mapping", starts[0].mapping._asdict()) | {"types": starts[0].types}


def starts_from_arrays(
    stored: Stored, network: Network, settings: Settings, data: Data
) -> list[Start]:
    if not stored:
        return []
    once = Condition(lambda new: np.bincount(new + 1)[1:].max(initial=0) == 1, "is no mapping")
    rows, columns = (
        stored.array(f"mapping.{axis}", "i4", [axis], within(-1, size - 1), once)
        for axis, size in zip(Mapping._fields, data.shape, strict=True)
    )
    fitting = len(rows) and len(columns) if data.kind == "bipartite" else len(rows)
    same = data.kind == "bipartite" or np.array_equal(rows, columns)
    stored.require(fitting and same, "mapping", "does not match the network")
    states = states_from_arrays(stored.part("states"), settings, data, stored.sizes)
    known = [len(state.parameters["background_mix"]) for state in states if data.n_types]
    old = within(-1, min(known, default=2**31) - 1)
    types = stored.array("types", "i4", [data.n_types or len(network.type_names)], old)
    return [Start(state, Mapping(rows, columns), types) for state in states]


def carried_over(rng: Generator, start: Start, data: Data, settings: Settings) -> PatchState:
    assert isinstance(start.state, PatchState), "only fits with patches are updated"
    old, colonies = start.state, _colonies(rng, start.mapping, data)
    twins, orders, sides = _twins(rng, start.mapping, data), [], []
    for axis, order in enumerate((old.row_order, old.column_order)):
        # Each colony takes one place after the old order, and the nodes without a twin the last.
        places = np.append(positions(order), len(order) + colonies.number)[twins[axis]]
        places = np.where(colonies.of[axis] >= 0, len(order) + colonies.of[axis], places)
        own = len(order) + np.arange(colonies.number)[:, None] + [0, 1]
        orders.append(np.argsort(places, kind="stable").astype(np.int32))
        ends = np.vstack([old.boxes[:, 2 * axis : 2 * axis + 2], own])
        sides.append(np.searchsorted(places[orders[-1]], ends))
    boxes = np.hstack(sides).astype(np.int32)
    state = replace(old, row_order=orders[0], column_order=orders[1])
    state = _with_node_parameters(state, start.mapping, twins, data)
    rates = np.append(old.rates, colonies.rates(data, state.activities))
    areas = (boxes[:, 1] - boxes[:, 0]) * (boxes[:, 3] - boxes[:, 2]).astype(float)
    kept = np.sort(
        np.argsort(-rates * areas)[: np.count_nonzero(rates * areas)][: settings.patches]
    )
    if settings.gamma and settings.tau and len(kept):  # all patches together have a budget
        rates = rates * min(1, 0.99 * settings.tau / settings.gamma / (rates * areas)[kept].sum())
    state = replace(state, boxes=boxes[kept], rates=rates[kept], n_patches=len(kept))
    state = _with_mixes(state, start.types, colonies.number, kept)
    return _with_first_values(_split(rng, state, data, settings), data, settings)


class _Colonies(NamedTuple):
    """Groups of new nodes with most of their links among themselves."""

    of: list[Array]
    """For each axis: each node's colony, or -1."""
    number: int

    def rates(self, data: Data, activities: tuple[Array, Array]) -> Array:
        own, other = self.of[0][data.links.rows], self.of[1][data.links.columns]
        links = np.bincount(own + 1, own == other, self.number + 1)[1:]
        rows, columns = (
            np.bincount(colony + 1, activity, self.number + 1)[1:]
            for activity, colony in zip(activities, self.of, strict=True)
        )
        return np.asarray(links * (1 + (data.kind == "undirected")) / (rows * columns))


def _colonies(rng: Generator, mapping: Mapping, data: Data) -> _Colonies:
    from spp_core.numerics.graph import Graph  # numba is slow to import
    from spp_core.numerics.louvain import louvain

    new, shift = mapping.newcomers(data.shape), data.shape[0] * (data.kind == "bipartite")
    graph = Graph.of(data.kind, data.shape, data.links, np.ones(data.links.size))
    is_new = np.append(new[0][:shift], new[1])
    groups = louvain(rng, graph.within(np.where(is_new, -1, np.arange(graph.size))), 1.0)
    own, other = groups[data.links.rows], groups[data.links.columns + shift]
    sizes = np.bincount(groups)
    inside = np.bincount(own, own == other, len(sizes))
    ends = np.bincount(np.append(own, other), minlength=len(sizes))
    apart = (sizes >= LEAST_COLONY) & (inside >= sizes) & (4 * inside > ends)
    colony = np.where(apart, apart.cumsum() - 1, -1)[groups]
    return _Colonies([colony[: data.shape[0]], colony[shift:]], int(apart.sum()))


def _twins(rng: Generator, mapping: Mapping, data: Data) -> list[Array]:
    """For each axis and node, an old node: itself, a neighbour or, if bipartite, a neighbour's."""
    twins = [np.full(size, -1) for size in data.shape]
    for twin, known in zip(twins, mapping, strict=True):
        twin[known[known >= 0]] = np.flatnonzero(known >= 0)
    links = data.links.take(rng.permutation(data.links.size))
    for _ in range(ROUNDS):
        if data.kind != "bipartite":
            both = Pairs(np.concatenate(links), np.concatenate(links[::-1]))
            twins = [_handed_on(twins[0], twins[0], both)] * 2
            continue
        for axis, way in enumerate((links, links.mirrored())):
            across = _handed_on(np.full(data.shape[1 - axis], -1), twins[axis], way.mirrored())
            twins[axis] = _handed_on(twins[axis], across, way)
    return twins


def _handed_on(have: Array, offered: Array, links: Pairs) -> Array:
    """Each row that has -1 takes what one of its columns offers."""
    useful = links.take((have[links.rows] < 0) & (offered[links.columns] >= 0))
    taken = have.copy()
    taken[useful.rows] = offered[useful.columns]
    return taken


def _with_node_parameters(
    state: PatchState, mapping: Mapping, twins: list[Array], data: Data
) -> PatchState:
    """A new node's activity is in proportion to its links, and the rest is its twin's."""
    if state.alpha is not None:
        axes = zip(
            mapping.newcomers(data.shape), data.axis_degrees, state.activities, twins, strict=True
        )
        rows, columns = (
            np.where(new, (links + 1.0) / (links[~new] + 1.0).mean(), old[twin])
            for new, links, old, twin in axes
        )
        state = replace(state, row_activity=rows, column_activity=columns)
    reciprocity = None if state.reciprocity is None else state.reciprocity[twins[0]]
    return replace(state, reciprocity=reciprocity, row_expected=None, column_expected=None)


def _with_mixes(state: PatchState, types: Array, colonies: int, kept: Array) -> PatchState:
    """A type that is new gets a small share everywhere."""
    if state.mixes is None or state.background_mix is None:
        return state
    mixes = np.vstack([state.mixes, np.tile(state.background_mix, (colonies + 1, 1))])
    mixes = np.where(types >= 0, mixes[:, types], 0.1 / len(types)) + 1e-9
    mixes /= mixes.sum(axis=1, keepdims=True)
    return replace(state, mixes=mixes[kept], background_mix=mixes[-1])


def _split(rng: Generator, state: PatchState, data: Data, settings: Settings) -> PatchState:
    from spp_core.models.fast.variant import Variant
    from spp_core.running.updating.splits import with_splits  # numba is slow to import

    variant = Variant.of(data, settings)
    split = with_splits(rng, state, data, variant.tanh) if variant.shared else state
    return state if settings.patches and split.n_patches > settings.patches else split


def _with_first_values(state: PatchState, data: Data, settings: Settings) -> PatchState:
    """A longer axis may have more scales, which then start anew. Poisson counts get bursts."""
    from spp_core.models.fast.prior.scales import mean_sides, with_scales
    from spp_core.models.fast.variant import Variant
    from spp_core.values.bursts import first_burst

    variant = Variant.of(data, settings)
    if variant.family.bursty and state.burst is None:
        state = replace(state, burst=first_burst(data.link_values))
    if state.kind_counts is None or len(state.kind_counts) == len(mean_sides(state, variant)):
        return state
    state = replace(state, kind_counts=None, kind_beta=None)
    return with_scales(state, variant) if variant.scaled else state
