"""A chain's first state: nested patches on a tree of partitions, and moments for the rest."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from spp_core.data.split import Data
from spp_core.models.defaults import area, default_patch_count, default_theta
from spp_core.models.fast.likelihood.bursts import first_burst
from spp_core.models.fast.likelihood.observations import Observations
from spp_core.models.fast.prior.patch_prior import masses
from spp_core.models.fast.prior.scales import with_scales
from spp_core.models.fast.variant import Variant
from spp_core.models.fast.warmup.nesting import Nest, nested_patches
from spp_core.models.fast.warmup.seriation import first_orders
from spp_core.models.interface import State
from spp_core.numerics.arrays import Array, Arrays
from spp_core.settings import Settings


def first_state(
    rng: Generator, data: Data, settings: Settings, variant: Variant, seen: Observations
) -> State:
    theta = settings.theta or default_theta(max(data.shape))
    expected = default_patch_count(data.shape)
    tau = settings.tau or expected / area(data.shape, theta)
    weights = 1 + np.log(data.link_values) if variant.counted else np.ones(data.links.size)
    total = float(weights.sum()) + 1
    parameters = {
        "theta": np.array([theta, theta]),
        "tau": np.array(tau),
        "gamma": np.array(settings.gamma or tau / total),
        "beta": np.array(expected / total),
        # Low, so that the first patches have links left to explain.
        "background": np.array(0.3 * total / max(data.n_pairs, 1)),
    }
    if variant.corrected:
        parameters |= _activities(data, weights)
    if variant.reciprocal:
        mutual = 2 * np.count_nonzero(seen.dyad_links.all(axis=0)) / total
        chance = float(np.clip(mutual / (2 - mutual), 0.02, 0.9))
        parameters["reciprocity"] = np.full(data.shape[0], chance)
        parameters["reciprocity_shape"] = 5 * np.array([chance, 1 - chance])
    if variant.n_types:
        counts = np.bincount(data.link_values - 1, minlength=variant.n_types) + 1
        parameters["background_mix"] = counts / counts.sum()
    activities = [
        parameters.get("row_activity", np.ones(data.shape[0])),
        parameters.get("column_activity", np.ones(data.shape[1])),
    ]
    nest = nested_patches(rng, data, weights, activities, first_orders(rng, data))
    # An undirected link stands for two ordered pairs, and the paper's link has half the slope.
    factor = (2 if data.kind == "undirected" else 1) * (2 if variant.tanh else 1)
    state = _with_nest(parameters, nest, factor, settings.patches)
    if settings.gamma and state.n_blocks:
        affordable = 0.9 * tau / settings.gamma / masses(state).sum()
        state = replace(state, rates=state.rates * min(1, affordable))
    return completed(state, variant, seen)


def _with_nest(parameters: Arrays, nest: Nest, factor: float, most: int | None) -> State:
    best, changed = np.argsort(-nest.gains, kind="stable")[:most], {}
    if len(best):
        changed["background"] = np.array(factor * nest.background)
    if "background_mix" in parameters:
        changed["mixes"] = np.tile(parameters["background_mix"], (len(best), 1))
    rates = factor * nest.rates[best]
    return State(*nest.orders, nest.boxes[best], rates, len(best), parameters | changed)


def completed(state: State, variant: Variant, seen: Observations) -> State:
    """With first values for the parameters that it lacks, as a state of an earlier release does."""
    added = with_scales(state, variant) if variant.scaled else {}
    if variant.counted and "burst" not in state.parameters:
        added["burst"] = np.array(first_burst(seen.values))
    return replace(state, parameters=state.parameters | added) if added else state


def _activities(data: Data, weights: Array) -> Arrays:
    degrees = [
        np.bincount(ends, weights, size) + 1.0
        for ends, size in zip(data.links, data.shape, strict=True)
    ]
    if data.kind == "undirected":
        degrees = [degrees[0] + degrees[1]] * 2
    rows, columns = (degree / degree.mean() for degree in degrees)
    alpha = np.clip([1 / (rows.var() + 0.1), 1 / (columns.var() + 0.1)], 1, None)
    return {"row_activity": rows, "column_activity": columns, "alpha": alpha}
