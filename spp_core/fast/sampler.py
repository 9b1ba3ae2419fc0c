"""The models spp and spp-dc behind the common interface: one sweep runs each move in turn."""

from functools import cached_property

import numpy as np
from numpy.random import Generator

from spp_core.arrays import Array, Pairs
from spp_core.fast import likelihood
from spp_core.fast.births import births_and_deaths
from spp_core.fast.events import Neighbours, by_node, draw_events
from spp_core.fast.greedy import add_patches
from spp_core.fast.grid import draw_grid
from spp_core.fast.hyperparameters import move_hyperparameters, move_reciprocity
from spp_core.fast.layout import layout_of
from spp_core.fast.nodes import move_nodes
from spp_core.fast.observations import Lookup, observe
from spp_core.fast.patch_prior import PatchPrior, patch_prior
from spp_core.fast.patches import patches_of, with_patches
from spp_core.fast.reshape import reshape
from spp_core.fast.start import first_state
from spp_core.fast.variant import Hyperpriors, Variant
from spp_core.model import State
from spp_core.settings import Settings
from spp_core.split import Data

T = dict(births=100, rate_steps=4, greedy=0.6, price=6.0, rounds=150, rivals=2, spare=120)


class FastSampler:
    def __init__(self, data: Data, settings: Settings, hyper: Hyperpriors | None = None) -> None:
        self.data, self.settings, self.hyper = data, settings, hyper or Hyperpriors()
        self.variant = Variant.of(data, settings)
        self.seen = observe(data, self.variant)
        self._last_means: tuple[State | None, likelihood.Means | None] = None, None
        self._last_reverse = Pairs.of(), np.empty(0, int), np.empty(0, int)

    def start(self, rng: Generator) -> State:
        return first_state(rng, self.data, self.settings, self.variant, self.seen)

    def sweep(self, state: State, rng: Generator, warming: float | None) -> State:
        greedy = warming is not None and warming < T["greedy"]
        layout, prior = layout_of(state, self.variant), self.prior(state)
        state, neighbours = self.draw_counts(state, rng)
        if state.n_blocks or not greedy:
            state = move_nodes(rng, state, layout, neighbours, prior, self.variant, not greedy)
        grid, layout = draw_grid(rng, state, neighbours, self.variant, T["spare"] if greedy else 40)
        patches = patches_of(state, layout, prior.most)
        density = (neighbours.counts.sum() / 2 + 1) / self.data.n_pairs
        if greedy:
            add_patches(rng, grid, patches, prior, density, T["price"], T["rounds"], T["rivals"])
        reshape(
            rng,
            grid,
            patches,
            prior,
            rng.permutation(patches.size[0]),
            T["rate_steps"] * (2 if greedy else 1),
        )
        births_and_deaths(rng, grid, patches, prior, density, T["births"])
        state = with_patches(state, patches, layout)
        return move_hyperparameters(rng, state, self.settings, self.variant, self.hyper)

    def prior(self, state: State) -> PatchPrior:
        return patch_prior(state, self.settings, self.variant, self.hyper)

    def draw_counts(self, state: State, rng: Generator) -> tuple[State, Neighbours]:
        """The latent events, and the reciprocities given them."""
        events, returned = draw_events(rng, self._means(state), self.seen, self.variant)
        if self.variant.reciprocal:
            state = move_reciprocity(rng, state, events, returned, self.hyper)
        return state, by_node(events, *self.data.shape, self.variant.folded)

    def score(self, state: State, pairs: Pairs) -> Array:
        """With reciprocity, given what the fit may see of each pair's reverse."""
        layout, reciprocity = layout_of(state, self.variant), state.parameters.get("reciprocity")
        ways = [
            likelihood.one_way_means(layout, reciprocity, way) for way in self._directions(pairs)
        ]
        scores = sum(likelihood.link_probability(self.variant, means) for means in ways) / len(ways)
        if reciprocity is not None:
            places, reverse = self._reverse_of(pairs)
            means = likelihood.dyad_means(layout, reciprocity, pairs.take(places))
            scores[places] = likelihood.probability_given_reverse(means, reverse)
        return scores

    def values(self, state: State, pairs: Pairs) -> Array:
        """Each pair's expected count, or the probabilities of its type given that it is a link."""
        layout, ways = layout_of(state, self.variant), self._directions(pairs)
        if not self.variant.n_types:
            return np.mean([layout.means(way) for way in ways], axis=0)
        cells = [
            layout.x[1:, layout.rows.segment[way.rows], layout.columns.segment[way.columns]]
            for way in ways
        ]
        return np.mean([x / x.sum(axis=0) for x in cells], axis=0).T

    def log_likelihood(self, state: State) -> float:
        layout = layout_of(state, self.variant)
        return likelihood.log_likelihood(layout, self._means(state), self.seen, self.variant)

    def _means(self, state: State) -> likelihood.Means:
        """Kept for the last state: its likelihood is taken, and then it starts the next sweep."""
        last, means = self._last_means
        if last is not state or means is None:
            layout = layout_of(state, self.variant)
            means = likelihood.means_of(layout, state.parameters.get("reciprocity"), self.seen)
            self._last_means = state, means
        return means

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
