"""All that depends on what a link carries. This base is the family of plain links.

Pages and readers import the families too, so their methods import numba only when they run.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from spp_core.data.masked import Coding, Data
from spp_core.data.network import Network
from spp_core.errors import InputError
from spp_core.numerics.arrays import Array, Pairs

UNTYPED = 0
"""The channel of an event whose type is summed out."""


class Seen(NamedTuple):
    """The links as one state of the sampler sees them."""

    values: Array
    means: Array
    """Each link's expected events."""
    burst: float | None


class Opinion(NamedTuple):
    """What one state expects of some pairs."""

    linked: Array
    """The probability of a link."""
    events: Array
    mixes: Array
    """[pair, type]: each type's share of those events."""
    burst: float | None


class Measure(NamedTuple):
    """A held-out score."""

    name: str
    of: Callable[[Array, Array], float]
    """From the predictions and the truth."""
    label: str
    meaning: str
    higher_is_better: bool = False


class Kinds(NamedTuple):
    """Links, to be drawn in a colour for each kind."""

    title: str
    links: Pairs
    codes: Array
    names: Sequence[str]


class Amounts(NamedTuple):
    """Links, to be drawn the darker the larger they are."""

    title: str
    links: Pairs
    shades: Array
    """Up to 1; below 0 for a negative amount."""
    amount_at: Callable[[Array], Array]
    """The inverse, for a legend."""
    full: bool = False
    """Whether most pairs have one."""


class Family:
    label = "Whether there is a link"
    treated = "as present or absent"
    """How a methods paragraph says that links were treated."""
    noun = "links"
    columns: tuple[str, ...] = ()
    """The fields of `records`, which a table of pairs has."""
    heading = ""
    """Above those, where they stand in one column."""
    measures: tuple[Measure, ...] = ()
    """The main one first."""
    naive_predictor = ""
    scored_on = "links"
    bursty = False
    """Whether states have a `burst`."""
    broad = False
    """Whether a patch is as likely to have all types as a few."""
    one_scale = False
    """Whether the default prior is the paper's single process, and not the sum of scales.

    A small network then also starts without patches.
    """

    # Validating

    def suits(self, network: Network) -> bool:
        """Whether it is worth offering for a network that was read as binary."""
        return True

    def coding(self, network: Network, seen: Data) -> Coding:
        """`seen` has the links that the fit may see, without values."""
        return Coding(len(self.type_names(network)))

    def link_values(self, network: Network, coding: Coding) -> Array:
        """One int64 a link, or 0 to leave it out. Raises an `InputError` if they do not fit."""
        return np.ones(network.n_links, dtype=np.int64)

    def type_names(self, network: Network) -> Sequence[str]:
        """Those that the user sees, and links are coloured by."""
        return ()

    # The likelihood

    def draw_events(self, rng: Generator, seen: Seen) -> list[tuple[Array, Array | int]]:
        """The latent events behind the links: for each part, their numbers and their channels."""
        from spp_core.numerics.draws import positive_poisson

        return [(positive_poisson(rng, seen.means), UNTYPED)]

    def log_likelihood(self, seen: Seen, shares: Callable[[], Array]) -> float:
        """Without each link's factor exp(-mean). `shares` gives that of each link's own type."""
        from spp_core.numerics.draws import any_event

        return float(np.log(any_event(seen.means)).sum() + seen.means.sum())

    # Predicting and scoring

    def predict(self, data: Data, pairs: Pairs, opinions: Iterable[Opinion]) -> Array:
        raise InputError("This fit has binary values: it predicts only whether there is a link.")

    def naive(self, data: Data, pairs: Pairs) -> Array:
        """Like `predict`, by a simple rule."""
        raise NotImplementedError

    def held_out(self, network: Network, data: Data) -> tuple[Pairs, Array]:
        """The pairs that predictions are scored on, and their true values."""
        linked = data.truth > 0
        return data.masked.take(data.held_out[linked]), data.truth[linked]

    def records(self, network: Network, predicted: Array) -> list[dict[str, Any]]:
        raise NotImplementedError

    # Grouping and drawing

    def heaviness(self, data: Data) -> Array:
        """What each link counts for, in the search for groups."""
        return np.ones(data.links.size)

    def ink(self, network: Network, data: Data) -> Kinds | Amounts | None:
        """How links are coloured. With None, they are free to take the colours of their groups."""
        return None

    def text(self, network: Network, link: int) -> str | None:
        """What one of the network's links carries."""
        return None

    def described(self, network: Network, links: Array) -> dict[str, Any]:
        """For a patch's record: what some of the network's links carry."""
        return {}
