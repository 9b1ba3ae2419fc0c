"""Link probabilities and the likelihood of a state, with the latent counts summed out.

With reciprocity, node j returns each event i -> j with probability r_j. A dyad then has three
independent Poisson counts: one way, the other way, and returned.
"""

from typing import NamedTuple

import numpy as np

from spp_core.models.fast.likelihood.layout import Layout
from spp_core.models.fast.likelihood.links import charges, link_probability
from spp_core.models.fast.likelihood.observations import MASKED, Observations
from spp_core.models.fast.variant import Variant
from spp_core.numerics.arrays import Array, Pairs
from spp_core.numerics.draws import any_event
from spp_core.values.family import Seen


class DyadMeans(NamedTuple):
    """Each is [direction, dyad]: the events begun that way."""

    one_way: Array
    returned: Array


class Means(NamedTuple):
    """The Poisson means of the `Observations`, under one state."""

    links: Array
    masked: Array
    loops: Array
    dyads: DyadMeans | None


def means_of(layout: Layout, reciprocity: Array | None, seen: Observations) -> Means:
    if seen.masked_layers is not None:
        links = layout.layer_means(seen.links, seen.values)
        masked = layout.layer_means(seen.masked, seen.masked_layers)
        return Means(links, masked, layout.means(seen.loops), None)
    return Means(
        links=one_way_means(layout, reciprocity, seen.links),
        masked=one_way_means(layout, reciprocity, seen.masked),
        loops=layout.means(seen.loops),
        dyads=None if reciprocity is None else dyad_means(layout, reciprocity, seen.dyads),
    )


def one_way_means(layout: Layout, reciprocity: Array | None, pairs: Pairs) -> Array:
    return layout.means(pairs, None if reciprocity is None else 1 - reciprocity)


def dyad_means(layout: Layout, reciprocity: Array, pairs: Pairs) -> DyadMeans:
    means = np.array([layout.means(pairs), layout.means(pairs.mirrored())])
    returned = means * reciprocity.take(pairs.mirrored())
    return DyadMeans(means - returned, returned)


def dyad_chances(means: DyadMeans, linked: Array) -> tuple[Array, Array]:
    """The chance that the directions in `linked` are links with a returned event, and without."""
    forward, backward = np.where(linked, any_event(means.one_way), 1)
    returned = any_event(means.returned[0] + means.returned[1])
    return returned, (1 - returned) * forward * backward


def probability_given_reverse(means: DyadMeans, reverse: Array) -> Array:
    """Of a link forward, where the way back is a link or is masked."""
    returned, unreturned = dyad_chances(means, np.outer([False, True], reverse != MASKED))
    return (returned + unreturned * any_event(means.one_way[0])) / (returned + unreturned)


def log_likelihood(
    layout: Layout, means: Means, seen: Observations, variant: Variant, burst: float | None
) -> float:
    """As if every pair were a non-link, and then corrected for those that are not."""
    total = -_total_charge(layout, variant)
    total += charges(variant.tanh, means.masked).sum() + charges(variant.tanh, means.loops).sum()

    def shares() -> Array:
        x, runs = layout.steps.x, layout.runs(seen.links)
        return np.asarray(x[seen.values, runs] / x[0, runs])

    if variant.tanh:
        total += (
            np.log(link_probability(True, means.links)).sum() + charges(True, means.links).sum()
        )
    else:
        total += variant.family.log_likelihood(Seen(seen.values, means.links, burst), shares)
    if means.dyads:
        total += np.log(np.add(*dyad_chances(means.dyads, seen.dyad_links))).sum()
        total += means.dyads.one_way.sum() + means.dyads.returned.sum()
    return float(total)


def _total_charge(layout: Layout, variant: Variant) -> float:
    rows, columns, steps = layout.rows, layout.columns, layout.steps
    (facing, run), before = steps.runs(), np.append(0, columns.segment_activity().cumsum())
    widths = before[steps.ends(columns.n_segments)[run]] - before[steps.starts[run]]
    total = charges(variant.tanh, steps.x[0, run]) @ (rows.segment_activity()[facing] * widths)
    if variant.shared:
        diagonal = np.arange(rows.n_segments)
        loops = np.bincount(rows.segment, rows.activity * columns.activity)
        total -= loops @ charges(variant.tanh, steps.x[0, steps.at(diagonal, diagonal)])
    return float(total / 2 if variant.folded else total)
