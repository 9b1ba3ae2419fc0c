"""Layers: each patch has a mix of them, and a pair shows the layers of all its events.

So each layer is a network of plain links, whose rates are the patches' times their share of it.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.random import Generator

from spp_core.data.masked import Coding, Data
from spp_core.data.network import Layers, Network
from spp_core.errors import InputError
from spp_core.numerics.arrays import Array, Pairs
from spp_core.values.family import Amounts, Family, Opinion, Seen

MOST_LAYERS = 255
"""An event's channel is one byte."""


class Layered(Family):
    label, treated, noun = "The layers of each link", "as lying in several layers", "layers"
    columns, heading = ("layer",), "Layer"
    broad = True

    def suits(self, network: Network) -> bool:
        return (
            2 <= len(network.layers.names if network.layers else network.type_names) <= MOST_LAYERS
        )

    def coding(self, network: Network, seen: Data | None = None) -> Coding:
        if network.layers is None:
            raise InputError(
                "Layers need the layer of each link, and this network has none. "
                "Name their column as the third of columns."
            )
        count = len(network.layers.names)
        if not self.suits(network) or (count + 1) * network.shape[1] >= 2**31:
            most = min(MOST_LAYERS, 2**31 // network.shape[1] - 2)
            raise InputError(
                f"A fit takes 2 to {most} layers, and this network has {count:,}. Merge the rare "
                "ones, name another column as the third of columns, or choose binary values."
            )
        return Coding(count)

    def draw_events(self, rng: Generator, seen: Seen) -> list[tuple[Array, Array | int]]:
        """Here a link is a cell, and its mean is that of its own layer."""
        ((counts, _),) = super().draw_events(rng, seen)
        return [(counts, seen.values)]

    def predict(self, data: Data, pairs: Pairs, opinions: Iterable[Opinion]) -> Array:
        """[pair, layer]: the probability of a link, by the patches alone."""
        total, count = np.zeros((pairs.size, data.n_types)), 0
        for opinion in opinions:
            total, count = total - np.expm1(-opinion.events[:, None] * opinion.mixes), count + 1
        return np.asarray(total / count * ~data.on_diagonal(pairs)[:, None])

    def records(self, network: Network, predicted: Array) -> list[dict[str, Any]]:
        return [{"layer": _layers(network).names[layer]} for layer in predicted.argmax(axis=1)]

    def heaviness(self, data: Data) -> Array:
        """The number of its layers."""
        return data.link_values.astype(float)

    def ink(self, network: Network, data: Data) -> Amounts:
        most = data.link_values.max(initial=2)
        shades = (data.link_values - 1) / (most - 1)
        return Amounts(
            "Layers of a pair", data.links, shades, lambda at: np.round(1 + at * (most - 1))
        )

    def text(self, network: Network, link: int) -> str:
        links, numbers, names = _layers(network)
        first, end = np.searchsorted(links, [link, link + 1])
        return ", ".join(names[number] for number in numbers[first:end])

    def described(self, network: Network, links: Array) -> dict[str, Any]:
        own = _layers(network)
        return {"layers": np.bincount(own.numbers[np.isin(own.links, links)])}


def _layers(network: Network) -> Layers:
    assert network.layers
    return network.layers
