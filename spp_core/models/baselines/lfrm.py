"""The latent feature relational model: P(link from i to j) = σ(z_i W z_jᵀ).

A node has the same features as a row and as a column. Feature 0 belongs to every node, so its
weights are the bias and the other features' main effects.
"""

import math

import numpy as np
from numpy.random import Generator
from scipy.special import logit

from spp_core.data.masked import Data
from spp_core.models.baselines.baseline import Baseline, grid_boxes, pattern_groups
from spp_core.models.baselines.features import Partners, update_features
from spp_core.models.baselines.first_features import first_features
from spp_core.models.baselines.observed import AxisView, Lists, Observed
from spp_core.models.baselines.odds import moments
from spp_core.models.baselines.weights import pair_odds, update_weights
from spp_core.models.states import LfrmState
from spp_core.numerics.arrays import Array, Arrays, Pairs, joined
from spp_core.numerics.compiled import kernel
from spp_core.settings import Settings

MOST_FEATURES = 64
FEATURES_DRAWN = 4
SHARE_OF_WEIGHTS = 0.35
"""A sweep updates only some weights, as they cost more than the features and settle sooner."""


class Lfrm(Baseline[LfrmState]):
    def __init__(self, data: Data, settings: Settings) -> None:
        super().__init__(data, settings)
        n_rows, n_columns = data.shape
        first_column = 0 if self.observed.one_mode else n_rows
        self.n_nodes = first_column + n_columns
        self.rows, self.columns = slice(n_rows), slice(first_column, None)
        self.partners = _partners(self.observed, first_column)

    def start(self, rng: Generator) -> LfrmState:
        states = [self._settled(features, rng) for features in first_features(self.observed, rng)]
        return max(states, key=self._merit) if len(states) > 1 else states[0]

    def sweep(
        self, state: LfrmState, rng: Generator, warming: float | None
    ) -> tuple[LfrmState, Arrays]:
        spare = MOST_FEATURES + 1 - len(state.weights)
        features = np.pad(state.features, ((0, 0), (0, spare)))
        weights = np.pad(state.weights, (0, spare))
        update_features(features, weights, self.partners, state.concentration, rng)
        features, weights = _kept(features, weights, np.flatnonzero(features.any(axis=0)))
        sources = rng.permutation(len(weights))
        self._update_weights(
            features, weights, sources[: math.ceil(SHARE_OF_WEIGHTS * len(weights))], rng
        )
        concentration = draw_concentration(len(weights) - 1, self.n_nodes, rng)
        return self.state_of(features, weights, concentration), {}

    def score_cells(self, state: LfrmState, cells: Pairs) -> Array:
        features, weights = state.features, state.weights
        logits = _dots(features[self.rows] @ weights, features[self.columns].astype(float), cells)
        return np.asarray(1 / (1 + np.exp(-logits)))

    def log_likelihood(self, state: LfrmState) -> float:
        features, weights = state.features, state.weights
        rows, columns = features[self.rows], features[self.columns]
        odds, _ = pair_odds(rows, columns, weights, self.observed.axes[0], np.arange(len(rows)))
        logits = _dots(rows @ weights, columns.astype(float), self.observed.links)
        return float(logits.sum() - moments(odds, np.arange(len(odds)), 1.0)[0])

    def state_of(self, features: Array, weights: Array, concentration: float) -> LfrmState:
        """The boxes are the plaid of the few features that matter most, with its densities."""
        shares = features.mean(axis=0)
        influence = shares * (1 - shares) * ((weights**2 + weights.T**2) @ shares)
        ranked = np.append(0, 1 + np.argsort(-influence[1:], kind="stable"))
        features, weights = _kept(features, weights, ranked)
        sides = [features[nodes, 1:] for nodes in (self.rows, self.columns)]
        sides = [side[:, side.any(axis=0)] for side in sides]
        orders = [np.argsort(pattern_groups(side), kind="stable") for side in sides]
        stripes = [pattern_groups(side[:, :FEATURES_DRAWN]) for side in sides]
        links, non_links = self.observed.count_blocks(*stripes)
        return LfrmState(
            row_order=orders[0].astype(np.int32),
            column_order=orders[1].astype(np.int32),
            boxes=grid_boxes(*stripes),
            rates=((links + self.observed.density) / (links + non_links + 1)).ravel(),
            n_patches=sides[0].shape[1] * sides[1].shape[1],
            features=features,
            weights=weights,
            concentration=concentration,
        )

    def _settled(self, features: Array, rng: Generator) -> LfrmState:
        features = np.insert(features[:, features.any(axis=0)], 0, True, axis=1)
        weights = np.zeros((features.shape[1], features.shape[1]))
        weights[0, 0] = logit(self.observed.density)
        for _ in range(4):
            self._update_weights(features, weights, np.arange(len(weights))[::-1], rng)
        return self.sweep(self.state_of(features, weights, 2.0), rng, 0.0)[0]

    def _merit(self, state: LfrmState) -> float:
        """Akaike's criterion: each weight must earn one nat."""
        return float(self.log_likelihood(state) - state.weights.size)

    def _update_weights(
        self, features: Array, weights: Array, sources: Array, rng: Generator
    ) -> None:
        rows, columns = features[self.rows], features[self.columns]
        update_weights(rows, columns, weights, self.observed.axes[0], sources, rng)


def draw_concentration(n_features: int, n_nodes: int, rng: Generator) -> float:
    """Gibbs under a Gamma(2, 1) prior: there are Poisson(concentration × Σ 1/n) features."""
    return float(rng.gamma(2 + n_features) / (1 + (1 / np.arange(1, n_nodes + 1)).sum()))


def _kept(features: Array, weights: Array, slots: Array) -> tuple[Array, Array]:
    return np.ascontiguousarray(features[:, slots]), weights[np.ix_(slots, slots)]


def _partners(observed: Observed, first_column: int) -> Partners:
    n_rows, n_columns = observed.shape
    n_nodes = first_column + n_columns
    lists = [
        Lists.of(
            joined(pairs, Pairs(pairs.columns + first_column, pairs.rows + n_columns)), n_nodes
        )
        for pairs in (observed.links, observed.hidden)
    ]
    reach = np.full((n_nodes, 2), n_columns)
    reach[:n_rows, 0], reach[first_column:, 1] = 0, n_columns + n_rows
    nodes = np.append(np.arange(n_columns) + first_column, np.arange(n_rows))
    return Partners(AxisView(*lists), reach, nodes, n_columns)


@kernel
def _dots(left: Array, right: Array, cells: Pairs) -> Array:
    dots = np.empty(len(cells.rows))
    for cell in range(len(dots)):
        first, second, total = left[cells.rows[cell]], right[cells.columns[cell]], 0.0
        for feature in range(len(first)):
            total += first[feature] * second[feature]
        dots[cell] = total
    return dots
