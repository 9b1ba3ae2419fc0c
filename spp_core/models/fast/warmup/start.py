"""A chain's first state: nested patches on a tree of partitions, and moments for the rest."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from spp_core.data.masked import Data
from spp_core.models.defaults import area, default_patch_count, default_theta
from spp_core.models.fast.likelihood.observations import Observations
from spp_core.models.fast.prior.patch_prior import masses
from spp_core.models.fast.prior.scales import with_scales
from spp_core.models.fast.variant import Variant
from spp_core.models.fast.warmup.nesting import Nest, nested_patches
from spp_core.models.fast.warmup.restarts import MOST_NODES
from spp_core.models.fast.warmup.seriation import first_orders
from spp_core.models.states import PatchState
from spp_core.numerics.arrays import Array
from spp_core.settings import Settings
from spp_core.values.bursts import first_burst


def first_state(
    rng: Generator, data: Data, settings: Settings, variant: Variant, seen: Observations
) -> PatchState:
    theta = settings.theta or default_theta(max(data.shape))
    expected = default_patch_count(data.shape)
    tau = settings.tau or expected / area(data.shape, theta)
    weights = variant.family.heaviness(data).clip(0.01)  # a negative link has none
    total = float(weights.sum()) + 1
    orders = first_orders(rng, data)
    state = PatchState(
        *orders,
        boxes=np.empty((0, 4), np.int32),
        rates=np.empty(0),
        n_patches=0,
        theta=np.array([theta, theta]),
        tau=tau,
        gamma=settings.gamma or tau / total,
        beta=expected / total,
        # Low, so that the first patches have links left to explain.
        background=0.3 * total / max(data.n_pairs, 1),
    )
    if variant.corrected:
        state = _with_activities(state, data, weights)
    if variant.reciprocal:
        mutual = 2 * np.count_nonzero(seen.dyad_links.all(axis=0)) / total
        chance = float(np.clip(mutual / (2 - mutual), 0.02, 0.9))
        shape = 5 * np.array([chance, 1 - chance])
        state = replace(state, reciprocity=np.full(data.shape[0], chance), reciprocity_shape=shape)
    # Squares on the communities would hold apart the nodes that draw one type, such as distrust.
    if not (variant.family.one_scale and max(data.shape) <= MOST_NODES):
        nest = nested_patches(rng, data, weights, list(state.activities), orders)
        # An undirected link stands for two ordered pairs, and the paper's link has half the slope.
        factor = (2 if data.kind == "undirected" else 1) * (2 if variant.tanh else 1)
        state = _with_nest(state, nest, factor, settings.patches)
    if variant.n_types:
        state = _with_own_mixes(state, seen, variant.n_types)
    if settings.gamma and state.n_patches:
        affordable = 0.9 * tau / settings.gamma / masses(state).sum()
        state = replace(state, rates=state.rates * min(1, affordable))
    if variant.family.bursty:
        state = replace(state, burst=first_burst(seen.values))
    return with_scales(state, variant) if variant.scaled else state


def _with_nest(state: PatchState, nest: Nest, factor: float, most: int | None) -> PatchState:
    best = np.argsort(-nest.gains, kind="stable")[:most]
    return replace(
        state,
        row_order=nest.orders[0],
        column_order=nest.orders[1],
        boxes=nest.boxes[best],
        rates=factor * nest.rates[best],
        n_patches=len(best),
        background=factor * nest.background if len(best) else state.background,
    )


def _with_own_mixes(state: PatchState, seen: Observations, n_types: int) -> PatchState:
    """A link counts for the smallest patch of its ends, if that is one, or for the background."""
    smallest = np.full((2, max(len(state.row_order), len(state.column_order))), state.n_patches)
    for patch in np.argsort(state.boxes[:, 0] - state.boxes[:, 1], kind="stable").tolist():
        top, bottom, left, right = state.boxes[patch]
        smallest[0, state.row_order[top:bottom]] = patch
        smallest[1, state.column_order[left:right]] = patch
    own, other = smallest[0, seen.links.rows], smallest[1, seen.links.columns]
    counts = np.zeros((state.n_patches + 1, n_types))
    np.add.at(counts, (np.where(own == other, own, state.n_patches), seen.values - 1), 1)
    counts += (counts.sum(axis=0) + 1) / (counts.sum() + n_types)
    mixes = counts / counts.sum(axis=1, keepdims=True)
    return replace(state, mixes=mixes[:-1], background_mix=mixes[-1])


def _with_activities(state: PatchState, data: Data, weights: Array) -> PatchState:
    degrees = [
        np.bincount(ends, weights, size) + 1.0
        for ends, size in zip(data.links, data.shape, strict=True)
    ]
    if data.kind == "undirected":
        degrees = [degrees[0] + degrees[1]] * 2
    rows, columns = (degree / degree.mean() for degree in degrees)
    alpha = np.clip([1 / (rows.var() + 0.1), 1 / (columns.var() + 0.1)], 1, None)
    return replace(state, row_activity=rows, column_activity=columns, alpha=alpha)
