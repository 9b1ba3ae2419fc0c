"""The links of a fit, in the forms that its views need."""

import numpy as np

from spp_core.numerics.arrays import Array, Pairs, find, joined
from spp_core.results.outcome import Outcome, once
from spp_core.scoring.heuristics import degrees


def both_ways(fit: Outcome, pairs: Pairs) -> Pairs:
    """The cells of these pairs: an undirected pair has two."""
    return joined(pairs, pairs.mirrored()) if fit.data.kind == "undirected" else pairs


def stored_codes(fit: Outcome, pairs: Pairs) -> Array:
    return (pairs.upper() if fit.data.kind == "undirected" else pairs).codes(fit.data.shape[1])


def known_links(fit: Outcome) -> tuple[Pairs, Array]:
    """Training and held-out links, sorted, with their values. An unknown pair is not one."""
    return fit.data.whole.links, fit.data.whole.link_values


def known_values(fit: Outcome, pairs: Pairs) -> Array:
    """Each pair's value as in `Data`, and 0 where no link is known."""
    codes, values = _known_codes(fit)
    return np.asarray(values[find(codes, stored_codes(fit, pairs))])


def place_in_masked(fit: Outcome, pairs: Pairs) -> Array:
    return find(_masked_codes(fit), stored_codes(fit, pairs))


@once
def training_degrees(fit: Outcome) -> tuple[Array, Array]:
    return degrees(fit.data)


@once
def _known_codes(fit: Outcome) -> tuple[Array, Array]:
    links, values = known_links(fit)
    return links.codes(fit.data.shape[1]), np.append(values, 0)


@once
def _masked_codes(fit: Outcome) -> Array:
    return fit.data.masked.codes(fit.data.shape[1])
