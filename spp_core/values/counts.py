"""Counts: a pair shows the sum of its events' sizes. `bursts` has their law."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.random import Generator

from spp_core.data.masked import Coding, Data
from spp_core.data.network import Network
from spp_core.errors import InputError
from spp_core.numerics.arrays import Array, Pairs
from spp_core.values.family import UNTYPED, Amounts, Family, Measure, Opinion, Seen

LARGEST_COUNT = 10**9


def deviance(expected: Array, truth: Array) -> float:
    """It is least, on average, for the true expected count."""
    from scipy.special import kl_div

    return float(2 * kl_div(truth, np.maximum(expected, 1e-15)).mean())


def absolute_error(expected: Array, truth: Array) -> float:
    return float(np.abs(truth - expected).mean())


class Counts(Family):
    label, treated, noun = "The count on each link", "as counts", "counts"
    columns = ("expected_count",)
    heading = "Expected count"
    measures = (
        Measure(
            "Poisson deviance",
            deviance,
            "Misfit of the counts (Poisson deviance)",
            "an error that allows large counts to be further off; 0 is perfect",
        ),
        Measure(
            "mean absolute error",
            absolute_error,
            "Average error of a count",
            "how far a predicted count is off on average",
        ),
    )
    naive_predictor, scored_on = "how busy each of the two nodes is", "pairs"
    bursty = True

    def suits(self, network: Network) -> bool:
        weights = np.unique([] if network.weights is None else network.weights)
        return len(weights) > 1 and bool(_are_counts(weights).all())

    def coding(self, network: Network, seen: Data) -> Coding:
        """A factor that all counts share is their unit: 10, 20 and 50 say what 1, 2 and 5 do."""
        return Coding(unit=int(np.gcd.reduce(self.link_values(network, Coding()))))

    def link_values(self, network: Network, coding: Coding) -> Array:
        weights = network.weights
        if weights is None:
            raise InputError("Counts need a number for each link, and this network has none.")
        if not (fitting := _are_counts(weights)).all():
            link = int(fitting.argmin())
            source = network.rows.names[network.links.rows[link]]
            target = network.columns.names[network.links.columns[link]]
            raise InputError(
                f"Counts are whole numbers from 0 to {LARGEST_COUNT:,}, but the link from "
                f"{source!r} to {target!r} has {weights[link]:g}. Set values to weight, "
                "which takes any numbers."
            )
        return weights.astype(np.int64) // coding.unit

    def draw_events(self, rng: Generator, seen: Seen) -> list[tuple[Array, Array | int]]:
        from spp_core.values.bursts import events_behind

        values, means, burst = seen
        if burst is None:
            return super().draw_events(rng, seen)
        return [(events_behind(rng, values, means, burst), UNTYPED)]

    def log_likelihood(self, seen: Seen, shares: Callable[[], Array]) -> float:
        from spp_core.values.bursts import log_likelihood_of_counts

        return log_likelihood_of_counts(*seen)

    def predict(self, data: Data, pairs: Pairs, opinions: Iterable[Opinion]) -> Array:
        """Each pair's expected count."""
        from spp_core.values.bursts import mean_size

        total, count = np.zeros(pairs.size), 0
        for opinion in opinions:
            total, count = total + opinion.events * mean_size(opinion.burst), count + 1
        return np.asarray(data.coding.unit * total / count * ~data.on_diagonal(pairs))

    def naive(self, data: Data, pairs: Pairs) -> Array:
        """The overall mean, times how far above it the source sends and the target receives.

        One count is added to what each node has and to what it is due, so that none gets zero.
        """
        mean = max(data.link_values.sum(), 1) / max(data.n_pairs - data.masked.size, 1)
        totals = data.sums_by_node(data.links, data.link_values)
        hidden = data.sums_by_node(data.masked)
        expected = np.full(pairs.size, mean * data.coding.unit)
        for axis, nodes in enumerate(pairs):
            seen = data.shape[1 - axis] - (data.kind != "bipartite") - hidden[axis]
            expected *= ((totals[axis] + 1) / (mean * seen + 1))[nodes]
        return expected

    def held_out(self, network: Network, data: Data) -> tuple[Pairs, Array]:
        return data.masked.take(data.held_out), data.truth * data.coding.unit

    def records(self, network: Network, predicted: Array) -> list[dict[str, Any]]:
        return [{"expected_count": count} for count in predicted]

    def heaviness(self, data: Data) -> Array:
        """More for a high count, though never much more."""
        return np.asarray(1 + np.log(data.link_values))

    def ink(self, network: Network, data: Data) -> Amounts:
        top, unit = np.log(data.link_values.max(initial=2)), data.coding.unit
        shades = np.log(data.link_values) / top
        return Amounts("Count", data.links, shades, lambda shade: unit * np.exp(shade * top))

    def text(self, network: Network, link: int) -> str:
        assert network.weights is not None
        return f"{network.weights[link]:,.0f}"

    def described(self, network: Network, links: Array) -> dict[str, Any]:
        assert network.weights is not None
        return {"mean_count": network.weights[links].mean()} if len(links) else {}


def _are_counts(weights: Array) -> Array:
    return np.asarray((weights >= 1) & (weights <= LARGEST_COUNT) & (weights == np.floor(weights)))
