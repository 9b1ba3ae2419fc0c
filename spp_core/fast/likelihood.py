"""Link probabilities and the likelihood of a state, with the latent counts summed out.

With reciprocity, node j returns each event i -> j with probability r_j. A dyad then has three
independent Poisson counts: one way, the other way, and returned.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from spp_core.arrays import Array, Pairs
from spp_core.fast.cell import charges
from spp_core.fast.layout import Layout
from spp_core.fast.observations import MASKED, Observations
from spp_core.fast.variant import Variant


class DyadMeans(NamedTuple):
    forward: Array
    backward: Array
    returned: Array


def one_way_means(layout: Layout, reciprocity: Array | None, pairs: Pairs) -> Array:
    means = layout.means(pairs)
    if reciprocity is not None:
        means *= (1 - reciprocity).take(pairs.columns)
    return means


def dyad_means(layout: Layout, reciprocity: Array, pairs: Pairs) -> DyadMeans:
    forward, backward = layout.means(pairs), layout.means(pairs.mirrored())
    there, back = reciprocity.take(pairs.columns), reciprocity.take(pairs.rows)
    return DyadMeans(
        forward * (1 - there), backward * (1 - back), forward * there + backward * back
    )


def link_probability(variant: Variant, means: Array) -> Array:
    return np.tanh(means / 2) if variant.tanh else _any(means)


def probability_given_reverse(means: DyadMeans, reverse: Array) -> Array:
    """Of a link forward, where the way back is a link or is masked."""
    returned = _any(means.returned)
    backward = np.where(reverse == MASKED, 1, _any(means.backward))
    unreturned = (1 - returned) * backward
    return (returned + unreturned * _any(means.forward)) / (returned + unreturned)


def log_likelihood(
    layout: Layout, reciprocity: Array | None, seen: Observations, variant: Variant
) -> float:
    """As if every pair were a non-link, and then corrected for those that are not."""
    total = -_total_charge(layout, variant)
    total += charges(variant.tanh, one_way_means(layout, reciprocity, seen.masked)).sum()
    total += charges(variant.tanh, layout.means(seen.loops)).sum()
    means = one_way_means(layout, reciprocity, seen.links)
    if variant.counted:
        total += (seen.values * np.log(means) - gammaln(seen.values + 1)).sum()
    else:
        total += (np.log(link_probability(variant, means)) + charges(variant.tanh, means)).sum()
    if variant.n_types:
        cells = layout.rows.segment[seen.links.rows], layout.columns.segment[seen.links.columns]
        total += np.log(layout.x[(seen.values, *cells)] / layout.x[(0, *cells)]).sum()
    if reciprocity is not None:
        dyads = dyad_means(layout, reciprocity, seen.dyads)
        forward, backward = np.where(seen.dyad_links, _any(np.array(dyads[:2])), 1)
        returned = _any(dyads.returned)
        total += (np.log(returned + (1 - returned) * forward * backward) + sum(dyads)).sum()
    return float(total)


def _any(means: Array) -> Array:
    """The chance that a Poisson count is positive."""
    return -np.expm1(-means)


def _total_charge(layout: Layout, variant: Variant) -> float:
    rows, columns = layout.rows, layout.columns
    charge = charges(variant.tanh, layout.x[0])
    total = np.bincount(rows.segment, rows.activity) @ charge
    total = total @ np.bincount(columns.segment, columns.activity)
    if variant.shared:
        total -= (rows.activity * columns.activity) @ charge.diagonal()[rows.segment]
    return float(total / 2 if variant.folded else total)
