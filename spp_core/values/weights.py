"""Weights: each patch has its own law of them, as a mix of `grades`.

So a pair shows the grade of its first event, as it would show a type.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from spp_core.data.masked import Coding, Data
from spp_core.data.network import Network
from spp_core.errors import InputError
from spp_core.numerics.arrays import Array, Pairs
from spp_core.values.categories import Categories
from spp_core.values.counts import absolute_error
from spp_core.values.family import Amounts, Measure, Opinion
from spp_core.values.grades import TAILS, Grading, grading_of

_ENDS = np.append(TAILS, 1e-300)
HEAVINESS = np.append(np.diff(_ENDS * (1 - np.log(_ENDS))) / np.diff(_ENDS), 0)
"""A first guess by grade: the mean of -log(the share of links that are higher). 0 if negative."""


def rank_correlation(predicted: Array, truth: Array) -> float:
    """Spearman's. 0 where either does not vary."""

    def ranks(values: Array) -> Array:
        _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
        return np.asarray((counts.cumsum() - counts / 2)[which] - len(values) / 2)

    ours, theirs = ranks(predicted), ranks(truth)
    return float(ours @ theirs / max(np.linalg.norm(ours) * np.linalg.norm(theirs), 1e-9))


class Weights(Categories):
    label, noun = "The weight of each link", "weights"
    treated = "as weighted, by the ranks of their weights beyond what each node usually has"
    columns, heading = ("expected_weight",), "Expected weight"
    measures = (
        Measure(
            "rank correlation",
            rank_correlation,
            "Rank correlation of weights",
            "how well the predictions put the hidden weights in order; 1 is perfect",
            higher_is_better=True,
        ),
        Measure(
            "absolute error",
            absolute_error,
            "Average error of a weight",
            "how far a predicted weight is off on average",
        ),
    )
    naive_predictor = "how heavy the links of each of the two nodes usually are"
    one_scale = False

    def suits(self, network: Network) -> bool:
        return network.weights is not None and len(np.unique(network.weights)) > 1

    def coding(self, network: Network, seen: Data) -> Coding:
        if not self.suits(network):
            has = "none" if network.weights is None else "the same one on every link"
            raise InputError(
                f"Weights need a number for each link, and this network has {has}. "
                "Name their column with columns, or choose binary values."
            )
        grading = grading_of(seen, _weights(network)[network.places_of(seen.links)])
        return Coding(grading.n_grades, grading=grading)

    def link_values(self, network: Network, coding: Coding) -> Array:
        assert coding.grading
        return coding.grading.grades(network.links, _weights(network))

    def type_names(self, network: Network) -> Sequence[str]:
        return ()

    def predict(self, data: Data, pairs: Pairs, opinions: Iterable[Opinion]) -> Array:
        """Each pair's weight, if it has one: at its mean excess, so heavy tails do not pull it."""
        grading, chances, count = _grading(data), np.zeros((pairs.size, data.n_types)), 0
        for opinion in opinions:
            chances += np.maximum(opinion.linked, 1e-300)[:, None] * opinion.mixes
            count += 1
        excess = grading.mean_excess(chances / count)
        return np.asarray(grading.weights(pairs, excess) * ~data.on_diagonal(pairs))

    def naive(self, data: Data, pairs: Pairs) -> Array:
        return _grading(data).weights(pairs, 0)

    def held_out(self, network: Network, data: Data) -> tuple[Pairs, Array]:
        pairs = data.masked.take(data.held_out)
        places = network.places_of(pairs)
        return pairs.take(places >= 0), _weights(network)[places[places >= 0]]

    def records(self, network: Network, predicted: Array) -> list[dict[str, Any]]:
        return [{"expected_weight": weight} for weight in predicted]

    def heaviness(self, data: Data) -> Array:
        return np.asarray(HEAVINESS[data.link_values - 1])

    def ink(self, network: Network, data: Data) -> Amounts:
        """All weights, also those that do not stand out. A shade follows the size's rank."""
        known = data.places_in_masked(network.links) < 0
        weights = _weights(network)[known]
        steps = np.linspace(0, 1, 65)
        sizes = np.quantile(np.append(abs(weights), [0.0] * (not len(weights))), steps)
        # In a full matrix, only the top would otherwise be told from its surroundings.
        full = _grading(data).thins
        shades = steps ** (4 if full else 1)
        found = np.sign(weights) * np.interp(abs(weights), sizes, shades).clip(1e-6)
        links = network.links.take(known)
        return Amounts("Weight", links, found, lambda at: np.interp(at, shades, sizes), full)

    def text(self, network: Network, link: int) -> str:
        return f"{_weights(network)[link]:,.6g}"

    def described(self, network: Network, links: Array) -> dict[str, Any]:
        return {"median_weight": np.median(_weights(network)[links])} if len(links) else {}


def graded(data: Data) -> Data:
    """A fit's counts, as if they were weights. Nothing is left to be scored."""
    grading = grading_of(data, data.link_values.astype(float))
    grades, none = grading.grades(data.links, data.link_values), data.held_out[:0]
    links, coding = data.links.take(grades > 0), Coding(grading.n_grades, grading=grading)
    bare = Data(data.kind, data.shape, links, grades[grades > 0], coding, data.masked, none, none)
    return replace(bare, features=data.features)


def _weights(network: Network) -> Array:
    assert network.weights is not None
    return network.weights


def _grading(data: Data) -> Grading:
    assert data.coding.grading
    return data.coding.grading
