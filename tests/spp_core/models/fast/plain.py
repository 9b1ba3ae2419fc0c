"""The model in plain NumPy on dense matrices: the twin of everything in spp_core.models.fast."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy import stats

from spp_core.models.defaults import with_defaults
from spp_core.models.fast.sampler import FastSampler
from spp_core.models.fast.variant import Gamma, Hyperpriors, Variant
from spp_core.models.interface import State
from spp_core.models.states import restored
from spp_core.settings import Settings
from tests.exactness.definition import MASKED, areas, data_of, intensity, sides

HYPER = Hyperpriors(
    beta=Gamma(6.0, 12.0),
    expected_patches=Gamma(6.0, 2.0),
    expected_of_kind=Gamma(3.0, 4.0),
    background=Gamma(2.0, 15.0),
    alpha=Gamma(6.0, 2.0),
    reciprocity=Gamma(4.0, 2.0),
    mix=2.4,
)
SPARSE_HYPER = replace(
    HYPER, beta=Gamma(20.0, 2.0), expected_of_kind=Gamma(8.0, 2.0), background=Gamma(4.0, 1000.0)
)
FIXED_GAMMA = {"theta": 0.7, "tau": 0.5, "gamma": 0.03}


def gamma(rng, law, size=None):
    return np.asarray(rng.gamma(law.shape, 1 / law.rate, size))


@dataclass
class Plain:
    kind: str
    given: dict = field(default_factory=dict)
    size: int = 6
    sparse: bool = False

    @cached_property
    def hyper(self):
        return SPARSE_HYPER if self.sparse else HYPER

    @cached_property
    def shape(self):
        return (self.size, self.size - 2 if self.kind == "bipartite" else self.size)

    @cached_property
    def n_types(self):
        return {"category": 3, "weight": 4, "layer": 3}.get(self.given.get("values"), 0)

    @cached_property
    def settings(self):
        return with_defaults(Settings(**self.given), self.data(np.zeros(self.shape)))

    @cached_property
    def variant(self):
        return Variant.of(self.data(np.zeros(self.shape)), self.settings)

    @cached_property
    def pairs(self):
        """The pairs that the likelihood has a term for."""
        every = np.ones(self.shape, bool)
        if self.variant.folded:
            return np.triu(every, 1)
        return every if self.kind == "bipartite" else ~np.eye(self.size, dtype=bool)

    def data(self, matrix):
        return data_of(matrix, self.kind, self.n_types)

    def sampler(self, matrix):
        return FastSampler(self.data(matrix), self.settings, self.hyper)

    def draw_prior(self, rng):
        draw = self._draw_scales if self.variant.scaled else self._draw_one_scale
        boxes, masses, parameters = draw(rng)
        if self.variant.folded:
            boxes = np.sort(boxes.reshape(-1, 2, 2), axis=1).reshape(-1, 4)
        orders = [rng.permutation(side).astype(np.int32) for side in self.shape]
        shared = State(
            orders[0],
            orders[0 if self.variant.shared else 1],
            boxes.astype(np.int32),
            masses / areas(boxes),
            len(boxes),
        )
        return restored(
            shared, UNUSED_WITH_SCALES | parameters | self._draw_extras(rng, len(boxes))
        )

    def _draw_sides(self, rng, axis, theta, count):
        ends, chances = sides(self.shape[axis], float(theta))
        return ends[chances.cumsum().searchsorted(rng.random(count))]

    def _draw_scales(self, rng):
        means = [3, 12, 48, 192][: 2 + (self.size > 24) + (self.size > 96)]
        kinds = [(mean, square) for square in range(1 + self.variant.shared) for mean in means]
        expected = gamma(rng, self.hyper.expected_of_kind, len(kinds))
        beta = gamma(rng, self.hyper.beta, len(kinds)) / [mean for mean, _ in kinds]
        boxes, masses = [], []
        for (mean, square), count, rate in zip(kinds, rng.poisson(expected), beta, strict=True):
            rows, columns = (self._draw_sides(rng, axis, 1 - 1 / mean, count) for axis in (0, 1))
            boxes.append(np.hstack([rows, rows if square else columns]))
            masses.append(rng.exponential(1 / rate, count))
        return np.vstack(boxes), np.hstack(masses), {"kind_counts": expected, "kind_beta": beta}

    def _draw_one_scale(self, rng):
        settings, variant = self.settings, self.variant
        theta = np.full(2, settings.theta) if settings.theta else rng.random(2)
        theta[1] = theta[0 if variant.folded else 1]
        area = np.prod(theta + (1 - theta) * self.shape)
        tau = settings.tau or gamma(rng, self.hyper.expected_patches) / area
        count, beta = rng.poisson(tau * area), gamma(rng, self.hyper.beta)
        masses = rng.exponential(1 / beta, count + 1)
        if settings.gamma:
            masses *= tau / settings.gamma / masses.sum()
        boxes = np.hstack([self._draw_sides(rng, axis, theta[axis], count) for axis in (0, 1)])
        gamma_drawn = np.asarray(tau / masses.sum())
        return (
            boxes,
            masses[:-1],
            {"theta": theta, "tau": np.asarray(tau), "beta": beta, "gamma": gamma_drawn},
        )

    def _draw_extras(self, rng, count):
        drawn, second = (
            {"background": gamma(rng, self.hyper.background)},
            int(not self.variant.folded),
        )
        if self.variant.family.bursty:
            chance = rng.random()
            drawn["burst"] = np.asarray(chance / (1 - chance))
        if self.variant.corrected:
            alpha = gamma(rng, self.hyper.alpha, 2)[[0, second]]
            both = [rng.gamma(a, 1 / a, side) for a, side in zip(alpha, self.shape, strict=True)]
            drawn |= {"alpha": alpha, "row_activity": both[0], "column_activity": both[second]}
        if self.variant.reciprocal:
            shape = gamma(rng, self.hyper.reciprocity, 2)
            drawn |= {"reciprocity_shape": shape, "reciprocity": rng.beta(*shape, self.size)}
        if self.n_types:
            drawn["mixes"] = rng.dirichlet([self.hyper.mix / self.n_types] * self.n_types, count)
            if self.variant.family.broad:
                uniform = rng.random(count) < 0.5
                drawn["mixes"][uniform] = rng.dirichlet([1] * self.n_types, uniform.sum())
            drawn["background_mix"] = rng.dirichlet([1] * self.n_types)
        return drawn

    def x(self, state, channel=0):
        rates, background = state.rates, state.background
        if channel:
            rates = rates * state.mixes[:, channel - 1]
            background = background * state.background_mix[channel - 1]
        x = intensity((state.row_order, state.column_order), state.boxes, rates, background)
        place = state.row_order.argsort()
        return np.where(place[:, None] < place, x, x.T) if self.variant.folded else x

    def means(self, state):
        return np.outer(*state.activities) * self.x(state)

    def count_law(self, state):
        """The two parameters of a negative binomial."""
        burst = state.burst
        return self.means(state) / np.log1p(burst), 1 / (1 + burst)

    def type_chances(self, state):
        return np.array([self.x(state, 1 + t) for t in range(self.n_types)]) / self.x(state)

    def simulate(self, state, rng):
        """With a quarter of the pairs masked."""
        means = self.means(state)
        counts = rng.poisson(means)
        if self.variant.family.bursty:
            counts = rng.negative_binomial(*self.count_law(state))
        if self.variant.tanh:
            counts = rng.random(self.shape) < np.tanh(means / 2)
        if self.variant.reciprocal:
            counts = counts + rng.binomial(counts, state.reciprocity).T
        matrix = counts if self.variant.family.bursty else (counts > 0).astype(int)
        if self.n_types:
            matrix *= 1 + (rng.random(self.shape) > self.type_chances(state).cumsum(0)).sum(0)
        matrix[rng.random(self.shape) < 0.25] = MASKED
        if self.kind == "undirected":
            matrix = np.triu(matrix, 1) + np.triu(matrix, 1).T
        return matrix

    def dyad_chances(self, state):
        """[i -> j is a link, j -> i is a link, i, j]"""
        means, returning = self.means(state), state.reciprocity
        none_back = np.exp(-(means * returning + (means * returning).T))
        none = np.exp(-means * (1 - returning))
        forward = np.array([none, 1 - none])
        chances = none_back * forward[:, None] * forward.mT[None]
        chances[1, 1] += 1 - none_back
        return chances

    def log_likelihood(self, state, matrix):
        means = self.means(state)
        if self.variant.reciprocal:
            fits = np.array([matrix <= 0, matrix != 0])
            chance = (self.dyad_chances(state) * fits[:, None] * fits.mT[None]).sum(axis=(0, 1))
            return np.log(chance[self.pairs]).sum() / 2
        if self.variant.family.bursty:
            terms = stats.nbinom.logpmf(matrix.clip(0), *self.count_law(state))
        elif self.variant.tanh:
            terms = np.where(
                matrix > 0, np.log(np.tanh(means / 2)), np.log(2 / (np.exp(means) + 1))
            )
        else:
            terms = np.where(matrix > 0, np.log(-np.expm1(-means)), -means)
        if self.n_types:
            chances = np.take_along_axis(self.type_chances(state), matrix.clip(1)[None] - 1, 0)
            terms += (matrix > 0) * np.log(chances[0])
        return terms[self.pairs & (matrix != MASKED)].sum()


class PlainLayers(Plain):
    """A pair's number has a digit in base 3 for each layer: no link, a link, or masked."""

    hyper = replace(HYPER, mix=0.9)  # far from the uniform prior

    def tensor(self, matrix):
        """[layer, row, column]"""
        return (matrix.astype(int) // 3 ** np.arange(self.n_types)[:, None, None] % 3) * self.listed

    @cached_property
    def listed(self):
        every = np.ones(self.shape, bool)
        return (
            np.triu(every, 1)
            if self.kind == "undirected"
            else every ^ np.eye(*self.shape, dtype=bool) * (self.kind == "directed")
        )

    def data(self, matrix):
        none = np.zeros(self.shape)
        digits = np.hstack([none, *self.tensor(matrix)])
        cells = data_of(np.where(digits == 2, MASKED, digits))
        return data_of(none, self.kind, self.n_types).with_cells(cells)

    def chances(self, state):
        return -np.expm1(-self.means(state) * self.type_chances(state))

    def simulate(self, state, rng):
        linked = rng.random((self.n_types, *self.shape)) < self.chances(state)
        digits = np.where(rng.random(linked.shape) < 0.25, 2, linked) * self.listed
        return np.tensordot(3 ** np.arange(self.n_types), digits, 1)

    def log_likelihood(self, state, matrix):
        digits, means = self.tensor(matrix), self.means(state) * self.type_chances(state)
        terms = np.where(digits == 1, np.log(self.chances(state)), -means)
        return terms[self.listed & (digits != 2)].sum()


SEPARATE, SPP = {"order": "separate"}, {"model": "spp"}
UNUSED_WITH_SCALES = dict.fromkeys(["tau", "gamma", "beta"], np.array(1.0)) | {"theta": np.ones(2)}
VARIANTS = {
    "spp, two orders": ("directed", SPP | SEPARATE),
    "spp, two orders, gamma fixed": ("bipartite", SPP | FIXED_GAMMA),
    "spp, one order, gamma fixed": ("directed", SPP | FIXED_GAMMA),
    "spp, folded": ("undirected", SPP),
    "spp-dc, two orders, reciprocity": ("directed", SEPARATE),
    "spp-dc, two orders, gamma fixed": ("bipartite", FIXED_GAMMA),
    "spp-dc, one order, reciprocity": ("directed", {}),
    "spp-dc, folded": ("undirected", {}),
    "spp-dc, folded, one scale": ("undirected", {"theta": 0.7}),
    "spp-dc, folded, gamma fixed": ("undirected", FIXED_GAMMA),
    "counts, one order": ("directed", {"values": "count"}),
    "categories, two orders": ("bipartite", {"values": "category"}),
    "categories, folded": ("undirected", {"values": "category"}),
    "grades of weights, folded": ("undirected", {"values": "weight"}),
}
