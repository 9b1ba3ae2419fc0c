"""Categories: each patch has a mix of types, and a pair shows the type of its first event."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.random import Generator

from spp_core.data.masked import Coding, Data
from spp_core.data.network import Network
from spp_core.errors import InputError
from spp_core.numerics.arrays import Array, Pairs
from spp_core.values.family import UNTYPED, Amounts, Family, Kinds, Measure, Opinion, Seen

MOST_TYPES = 64


def log_loss(probabilities: Array, truth: Array) -> float:
    """In nats. `truth` is 1 + each link's type."""
    of_truth = probabilities[np.arange(len(truth)), truth - 1]
    return float(-np.log(np.maximum(of_truth, 1e-15)).mean())


def accuracy(probabilities: Array, truth: Array) -> float:
    likeliest = probabilities == probabilities.max(axis=1, keepdims=True)
    return float((likeliest[np.arange(len(truth)), truth - 1] / likeliest.sum(axis=1)).mean())


class Categories(Family):
    label, treated, noun = "The type of each link", "with their types", "types"
    columns: tuple[str, ...] = ("type", "type_probability")
    heading = "Likeliest type"
    measures: tuple[Measure, ...] = (
        Measure(
            "log loss",
            log_loss,
            "Surprise at the true types (log loss)",
            "an error that grows when the true type is given a low chance; 0 is perfect",
        ),
        Measure(
            "accuracy",
            accuracy,
            "Share of types guessed right",
            "the share of hidden links whose type was named rightly",
            higher_is_better=True,
        ),
    )
    naive_predictor = "how common each type is overall"
    one_scale = True  # a type needs a patch that outweighs all others over it, whatever its size

    def suits(self, network: Network) -> bool:
        weights = np.unique([] if network.weights is None else network.weights)
        return 2 <= len(network.type_names or weights) <= MOST_TYPES

    def link_values(self, network: Network, coding: Coding) -> Array:
        if network.types is None:
            raise InputError("Categories need a type for each link, and this network has none.")
        if not 2 <= len(network.type_names) <= MOST_TYPES:
            raise InputError(
                f"Categories need 2 to {MOST_TYPES} types of link, and this network has "
                f"{len(network.type_names):,}. Choose binary or weight values instead."
            )
        return network.types.astype(np.int64) + 1

    def type_names(self, network: Network) -> Sequence[str]:
        return network.type_names

    def draw_events(self, rng: Generator, seen: Seen) -> list[tuple[Array, Array | int]]:
        """The types of all but the first are summed out."""
        ((counts, _),) = super().draw_events(rng, seen)
        return [(counts - 1, UNTYPED), (np.ones_like(counts), seen.values)]

    def log_likelihood(self, seen: Seen, shares: Callable[[], Array]) -> float:
        return super().log_likelihood(seen, shares) + float(np.log(shares()).sum())

    def predict(self, data: Data, pairs: Pairs, opinions: Iterable[Opinion]) -> Array:
        """[pair, type], given that there is a link: a state counts by how well it foresaw one."""
        joint = np.zeros((pairs.size, data.n_types))
        for opinion in opinions:
            joint += np.maximum(opinion.linked, 1e-300)[:, None] * opinion.mixes
        return np.asarray(joint / joint.sum(axis=1, keepdims=True))

    def naive(self, data: Data, pairs: Pairs) -> Array:
        """Each type's share of the training links, with one link added to each."""
        links = np.bincount(data.link_values - 1, minlength=data.n_types) + 1
        return np.tile(links / links.sum(), (pairs.size, 1))

    def records(self, network: Network, predicted: Array) -> list[dict[str, Any]]:
        names = network.type_names
        return [{"type": names[mix.argmax()], "type_probability": mix.max()} for mix in predicted]

    def ink(self, network: Network, data: Data) -> Kinds | Amounts:
        return Kinds("Type of link", data.links, data.link_values - 1, network.type_names)

    def text(self, network: Network, link: int) -> str:
        assert network.types is not None
        return network.type_names[network.types[link]]

    def described(self, network: Network, links: Array) -> dict[str, Any]:
        assert network.types is not None
        return {"types": network.types[links]}
