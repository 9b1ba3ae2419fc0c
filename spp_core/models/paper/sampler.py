"""The paper's sweep (Algorithm 1)."""

import numpy as np
from numpy.random import Generator

from spp_core.data.masked import Data
from spp_core.errors import InputError
from spp_core.models.acceptance import new_counters
from spp_core.models.defaults import area
from spp_core.models.fast.variant import Hyperpriors
from spp_core.models.paper.births import birth_or_death
from spp_core.models.paper.costs import update_budget, update_costs
from spp_core.models.paper.likelihood import BACKGROUND, grid_of, log_likelihood
from spp_core.models.paper.matrix import Matrix, lines_of, ordered
from spp_core.models.paper.particles import update_boxes
from spp_core.models.paper.prior import Prior, draw_box
from spp_core.models.paper.swaps import update_orders
from spp_core.models.states import PatchState
from spp_core.numerics.arrays import Array, Arrays, Pairs
from spp_core.numerics.draws import record
from spp_core.settings import Settings

MOST_NODES = 5_000  # memory is no limit, but a sweep, which cannot be cancelled, grows as N²
LEAST_BUDGET = 1e-100  # far below the background, and yet the times do not round to zero
LEAST_BIRTH_TRIES = 10

MOST_PATCHES = 500
"""Unless more are asked for: this sampler keeps a table of all cells."""


class PaperSampler:
    """The model `spp` with two orders, a constant background, and θ and τ held fixed."""

    def __init__(self, data: Data, settings: Settings, hyper: Hyperpriors | None = None) -> None:
        if max(data.shape) > MOST_NODES:
            raise InputError(
                f"The paper's sampler takes at most {MOST_NODES:,} nodes a side, and this network "
                f"has {max(data.shape):,}. Use the fast sampler, or keep only the top nodes."
            )
        assert settings.theta and settings.tau, "the settings have not been through with_defaults"
        self.data, self.settings, self.tau = data, settings, settings.tau
        self.lines, self.beta_law = lines_of(data), (hyper or Hyperpriors()).beta
        # A learned γ starts where the patches together can explain about all the links.
        links = (data.links.size + 1) * (2 if data.kind == "undirected" else 1)
        budget = max(self.tau / settings.gamma, LEAST_BUDGET) if settings.gamma else 2.0 * links
        expected = self.tau * area(data.shape, settings.theta)
        most = settings.patches or MOST_PATCHES
        beta = 0.0 if settings.gamma else (min(expected, most) + 1) / budget
        self.first_prior = Prior(data.shape, settings.theta, expected, most, budget, beta)

    def start(self, rng: Generator) -> PatchState:
        """Random orders, and patches from the prior."""
        prior = self.first_prior
        count = min(rng.poisson(prior.expected_patches), prior.most_patches)
        boxes = np.array([draw_box(prior, rng) for _ in range(count)], np.int32).reshape(-1, 4)
        masses = np.diff(np.sort(rng.uniform(0, prior.budget, count)), prepend=0)
        matrix = ordered(self.lines, *(rng.permutation(side) for side in prior.shape))
        return self._pack(matrix, prior, boxes, masses)

    def sweep(
        self, state: PatchState, rng: Generator, warming: float | None
    ) -> tuple[PatchState, Arrays]:
        matrix, prior, boxes, masses = self._unpack(state)
        counters = new_counters()
        # The paper tries one birth or death a sweep; a try costs little beside the particles.
        for _ in range(LEAST_BIRTH_TRIES + int(min(prior.expected_patches, prior.most_patches))):
            before, (boxes, masses) = masses, birth_or_death(matrix, prior, boxes, masses, rng)
            record(counters["births_and_deaths"], len(masses) != len(before), 1)
        before = masses.copy()
        update_costs(matrix, prior, boxes, masses, rng)
        record(counters["costs"], int(np.count_nonzero(masses != before)), len(masses))
        if self.settings.gamma is None:
            budget = update_budget(matrix, prior, boxes, masses, rng, counters["gamma"])
            beta = rng.gamma(self.beta_law.shape + len(masses) + 1) / (self.beta_law.rate + budget)
            prior = prior._replace(budget=budget, beta=beta)
        before = boxes.copy()
        update_boxes(matrix, prior, boxes, masses, self.settings.particles, rng)
        record(counters["boxes"], int((boxes != before).any(axis=1).sum()), len(boxes))
        record(counters["swaps"], update_orders(matrix, boxes, masses, rng), sum(prior.shape))
        return self._pack(matrix, prior, boxes, masses), counters

    def score(self, state: PatchState, pairs: Pairs) -> Array:
        matrix, _, boxes, masses = self._unpack(state)
        grid = grid_of(matrix, boxes, masses)
        chances = np.tanh(grid.intensity / 2)
        rows, columns = (grid.segments[axis][matrix.positions[axis]] for axis in (0, 1))
        scores = chances[rows[pairs.rows], columns[pairs.columns]]
        if self.data.kind == "undirected":
            scores = (scores + chances[rows[pairs.columns], columns[pairs.rows]]) / 2
        return np.asarray(scores)

    def log_likelihood(self, state: PatchState) -> float:
        matrix, prior, boxes, masses = self._unpack(state)
        whole = np.array([0, prior.shape[0], 0, prior.shape[1]], np.int32)
        return log_likelihood(matrix, boxes, masses, whole)

    def _unpack(self, state: PatchState) -> tuple[Matrix, Prior, Array, Array]:
        prior = self.first_prior
        if self.settings.gamma is None:
            prior = prior._replace(budget=self.tau / state.gamma, beta=state.beta)
        matrix = ordered(self.lines, state.row_order, state.column_order)
        return matrix, prior, state.boxes.astype(np.int32), state.rates * _areas(state.boxes)

    def _pack(self, matrix: Matrix, prior: Prior, boxes: Array, masses: Array) -> PatchState:
        return PatchState(
            *matrix.orders,
            boxes,
            masses / _areas(boxes),
            len(boxes),
            theta=np.full(2, prior.theta),
            tau=self.tau,
            gamma=self.settings.gamma or self.tau / prior.budget,
            beta=prior.beta,
            background=BACKGROUND,
        )


def _areas(boxes: Array) -> Array:
    return np.asarray((boxes[:, 1] - boxes[:, 0]) * (boxes[:, 3] - boxes[:, 2]))
