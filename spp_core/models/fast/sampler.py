"""The models spp and spp-dc behind the common interface: one sweep runs each move in turn."""

import threading
from dataclasses import replace
from functools import cached_property
from typing import cast

import numpy as np
from numpy.random import Generator

from spp_core.data.cells import of_cells
from spp_core.data.masked import Data
from spp_core.models.acceptance import new_counters
from spp_core.models.fast.likelihood import marginal
from spp_core.models.fast.likelihood.events import by_node, draw_events
from spp_core.models.fast.likelihood.layout import layout_of, predicting
from spp_core.models.fast.likelihood.links import link_probability
from spp_core.models.fast.likelihood.observations import Lookup, observe
from spp_core.models.fast.likelihood.trials import with_trials
from spp_core.models.fast.node_moves.reinsertion import move_nodes
from spp_core.models.fast.patch_moves.grid import draw_grid
from spp_core.models.fast.patch_moves.mixes import shares_with_spares
from spp_core.models.fast.patch_moves.patches import patches_of, with_patches
from spp_core.models.fast.patch_moves.schedule import move_patches
from spp_core.models.fast.plan import (
    SweepPlan,
    exact_plan,
    warm_plan,
)
from spp_core.models.fast.prior.hyperparameters import (
    expected_patches,
    move_hyperparameters,
    move_reciprocity,
)
from spp_core.models.fast.prior.patch_prior import PatchPrior, single_scale_prior
from spp_core.models.fast.prior.scales import draw_kinds, scaled_prior
from spp_core.models.fast.variant import Hyperpriors, Variant
from spp_core.models.fast.warmup.restarts import price, restarts, rival_of
from spp_core.models.fast.warmup.start import first_state
from spp_core.models.states import PatchState
from spp_core.numerics.arrays import Array, Arrays, Pairs
from spp_core.numerics.draws import any_event
from spp_core.settings import Settings
from spp_core.values.bursts import move_burst
from spp_core.values.family import Opinion


class FastSampler:
    def __init__(self, data: Data, settings: Settings, hyper: Hyperpriors | None = None) -> None:
        self.data, self.settings, self.hyper = data, settings, hyper or Hyperpriors()
        self.variant = Variant.of(data, settings)
        self.seen = observe(data, self.variant)
        self._last_means = threading.local()
        self._last_reverse = Pairs.of(), np.empty(0, int), np.empty(0, int)

    def start(self, rng: Generator) -> PatchState:
        return first_state(rng, self.data, self.settings, self.variant, self.seen)

    def sweep(
        self, state: PatchState, rng: Generator, warming: float | None
    ) -> tuple[PatchState, Arrays]:
        n_nodes, warmup = max(self.data.shape), self.settings.warmup or 0
        if warming is None:
            expected = expected_patches(state, self.variant, self.hyper)
            return self.step(state, rng, exact_plan(n_nodes, expected))
        done = round(warming * warmup)
        plan = warm_plan(n_nodes, state.n_patches, done, warmup)
        state, counters = self.step(state, rng, plan)
        if restarts(state, self.data, done, warmup):
            rival = rival_of(state, self.variant, done, lambda now: self.step(now, rng, plan)[0])
            state = max(state, rival, key=self._worth)
        return state, counters

    def step(self, state: PatchState, rng: Generator, plan: SweepPlan) -> tuple[PatchState, Arrays]:
        variant, layout, seen = self.variant, layout_of(state, self.variant), self.seen
        (prior, kinds), counters = self.prior_and_kinds(rng, state), new_counters()
        events, returned = draw_events(rng, self._means(state), seen, variant, state.burst)
        if variant.reciprocal:
            state = move_reciprocity(
                rng, state, events, returned, self.hyper, counters["reciprocity"]
            )
        if state.burst is not None:
            behind = events.counts[: seen.links.size].sum()
            burst = move_burst(rng, state.burst, seen.values, behind, counters["burst"])
            state = replace(state, burst=burst)
        neighbours = by_node(events, self.data.shape, variant.folded)
        if plan.nodes:
            state = move_nodes(
                rng, state, layout, neighbours, prior, kinds, variant, plan, counters["nodes"]
            )
        if not plan.patches:
            return state, counters
        density = (events.counts.sum() + 1) / self.data.n_pairs
        if variant.tanh:
            events = with_trials(rng, state, events, variant)
            neighbours = by_node(events, self.data.shape, variant.folded)

        shares = shares_with_spares(
            rng, state, self.hyper.mix, variant.family.broad, plan.most_seeds
        )
        grid, sides = draw_grid(rng, state, layout, neighbours, variant, plan.spare_cuts, shares)
        patches = patches_of(state, grid, sides, kinds, plan.most_seeds)
        move_patches(rng, grid, patches, prior, self.hyper, density, plan, counters)
        state = with_patches(state, patches, grid)

        if plan.hyperparameters:
            state = move_hyperparameters(
                rng, state, patches.kinds, self.settings, variant, self.hyper, counters
            )
        return state, counters

    def prior_and_kinds(self, rng: Generator, state: PatchState) -> tuple[PatchPrior, Array]:
        if not self.variant.scaled:
            return single_scale_prior(state, self.settings), np.zeros(state.n_patches, np.int64)
        prior = scaled_prior(state, self.variant, self.settings.patches)
        return prior, draw_kinds(rng, state, prior)

    def score(self, state: PatchState, pairs: Pairs) -> Array:
        """With reciprocity, given what the fit may see of each pair's reverse.

        With layers, the pairs may be `cells`.
        """
        if self.data.cells:
            pairs, layers = of_cells(pairs, self.data.shape[1])
            means_of = predicting(state, self.variant, pairs).layer_means
            chances = [any_event(means_of(way, 1 + layers)) for way in self._directions(pairs)]
            return np.asarray(sum(chances) / len(chances))
        layout = predicting(state, self.variant, pairs)
        reciprocity = state.reciprocity
        ways = [marginal.one_way_means(layout, reciprocity, way) for way in self._directions(pairs)]
        scores, *mirrored = (link_probability(self.variant.tanh, means) for means in ways)
        if mirrored:
            scores = (scores + mirrored[0]) / 2
        if reciprocity is not None:
            places, reverse = self._reverse_of(pairs)
            means = marginal.dyad_means(layout, reciprocity, pairs.take(places))
            scores[places] = marginal.probability_given_reverse(means, reverse)
        return scores

    def opinion(self, state: PatchState, pairs: Pairs) -> Opinion:
        """What a family predicts these pairs' values from."""
        layout, ways = predicting(state, self.variant, pairs), self._directions(pairs)
        means = [layout.means(way) for way in ways]
        cells = [layout.steps.x[1:, layout.runs(way)] for way in ways]
        return Opinion(
            linked=np.mean([link_probability(self.variant.tanh, each) for each in means], axis=0),
            events=np.mean(means, axis=0),
            mixes=np.mean([x / x.sum(axis=0) for x in cells], axis=0).T,
            burst=state.burst,
        )

    def log_likelihood(self, state: PatchState) -> float:
        layout, burst = layout_of(state, self.variant), state.burst
        return marginal.log_likelihood(layout, self._means(state), self.seen, self.variant, burst)

    def _worth(self, state: PatchState) -> float:
        return self.log_likelihood(state) - price(state, self.data, self.variant)

    def _means(self, state: PatchState) -> marginal.Means:
        """Kept for the last state: its likelihood is taken, and then it starts the next sweep."""
        last = self._last_means
        if getattr(last, "state", None) is not state:
            layout = layout_of(state, self.variant)
            last.state, last.means = state, marginal.means_of(layout, state.reciprocity, self.seen)
        return cast(marginal.Means, last.means)

    @cached_property
    def _lookup(self) -> Lookup:
        return Lookup(self.data)

    def _directions(self, pairs: Pairs) -> list[Pairs]:
        return [pairs, pairs.mirrored()] if self.variant.doubled else [pairs]

    def _reverse_of(self, pairs: Pairs) -> tuple[Array, Array]:
        """Which pairs have a link or a mask for a reverse, and which of the two.

        The same pairs are scored under state after state, so the last answer is kept.
        """
        last, places, reverse = self._last_reverse
        if last is not pairs:
            seen = self._lookup(pairs.mirrored())
            places = np.flatnonzero(seen)
            reverse = seen[places]
            self._last_reverse = pairs, places, reverse
        return places, reverse
