"""What the fitted chains say of a partition. Any network can be partitioned, even a random one.

A group's inner links *show* a lift: their number, over what the degrees would give. Chance alone
can do that, for a group picked to that end. The chains *bear it out* if the lift that they fit to
those links is at least half of that, in logarithms.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import entr

from spp_core.numerics.arrays import Array
from spp_core.results.communities.boxes import likeness_to
from spp_core.results.communities.layout import layout, overall_density
from spp_core.results.communities.membership import likely_members
from spp_core.results.communities.ties import (
    by_axis,
    degrees,
    heaviness,
    link_ends,
    mean_weights,
    readings,
)
from spp_core.results.outcome import Outcome, once
from spp_core.results.shown import snapshot_at

BORNE = 0.5
BORNE_IF_BIPARTITE = 0.3
"""There a dense core of busy nodes is a community too, although degrees explain much of it."""
LEAST_LIFT = 1.1
BORNE_IN_PARTS = 0.3
"""Less is asked of a finer level, since nobody gets it without asking."""
LEAST_PAY = 1.2
LEAST_EXPLAINED = 1 / 3
NEARLY_EQUAL = 0.75


class _Inside(NamedTuple):
    """Each array has one entry a group. Lifts are logarithms, and means over its inner links."""

    links: Array
    shown: Array
    fitted: Array
    closed: Array
    """Whether no link leaves it."""


def borne_out(fit: Outcome, groups: Array) -> Array:
    """For each group. None is, unless some group's links also go far to pay for naming its nodes.

    If one does, the network is not random, and each of its small components is a group too.
    """
    inside, share = _inside(fit, groups), np.bincount(groups) / len(groups)
    part = BORNE_IF_BIPARTITE if fit.data.kind == "bipartite" else BORNE
    fitted = np.minimum(inside.fitted, inside.shown)
    borne = fitted > np.maximum(part * inside.shown, np.log(LEAST_LIFT))
    naming = len(groups) * (entr(share) + entr(1 - share))
    if not (borne & (inside.links * fitted > LEAST_PAY * part * naming)).any():
        return np.zeros(len(share), bool)
    small = inside.closed & (inside.links > 0) & (2 * inside.links < link_ends(fit).size)
    return np.asarray(borne | small)


def explained_nodes(fit: Outcome, groups: Array) -> Array:
    """For each node: whether patches explain some of its links, or its group stands by itself."""
    patched = np.tile(readings(fit).patched, 2)
    explained = np.bincount(np.concatenate(link_ends(fit)), patched, len(groups))
    return np.asarray((explained >= LEAST_EXPLAINED) | _inside(fit, groups + 1).closed[groups + 1])


def has_links(fit: Outcome, groups: Array) -> Array:
    return np.asarray(_inside(fit, groups + 1).links[1:] > 0)


def splits_borne_out(fit: Outcome, groups: Array, parts: Array) -> Array:
    """For each group: whether the chains bear out the lift that its parts show beyond its own."""
    whole, inside = _inside(fit, groups), _inside(fit, parts)
    parent = np.empty(len(inside.links), np.int64)
    parent[parts] = groups
    fitted, shown = (
        np.bincount(parent, inside.links * (lift - whole.shown[parent]))
        for lift in (inside.fitted, inside.shown)
    )
    return np.asarray(fitted > BORNE_IN_PARTS * np.maximum(shown, 0))


def unions_borne_out(fit: Outcome, groups: Array, unions: Array) -> bool:
    """Whether patches, and not the background, explain the links that the unions take in."""
    between, outside = (
        np.not_equal(*(of[ends] for ends in link_ends(fit))) for of in (groups, unions)
    )
    taken = readings(fit).patched[between & ~outside]
    return bool(len(taken) and taken.mean() > 0.5)


def patchwork(fit: Outcome, groups: Array) -> float:
    """The share of the links explained by patches that are nearly equal to these groups."""
    patches = layout(fit, snapshot_at(fit))
    members = by_axis(fit, likely_members(fit, groups))
    alike = likeness_to(patches.state, patches.boxes, members).tocoo()
    return float(patches.share[np.unique(alike.row[alike.data >= NEARLY_EQUAL])].sum())


def _inside(fit: Outcome, groups: Array) -> _Inside:
    own, other = (groups[ends] for ends in link_ends(fit))
    count, inner, (amounts, sent, received) = groups.max() + 1, own == other, _amounts(fit)
    own, total = own[inner], amounts.sum()
    links, amount = np.bincount(own, minlength=count), np.bincount(own, amounts[inner], count)
    fitted = np.bincount(own, readings(fit).log_lift[inner], count) / links.clip(1)
    # No link joins a node to itself.
    by_chance = np.bincount(groups, sent) * np.bincount(groups, received) - np.bincount(
        groups, sent * received
    )
    by_chance /= total - sent @ received / total
    shown = np.log(np.divide(amount, by_chance, out=np.ones(count), where=links > 0))
    return _Inside(links, shown, fitted, np.bincount(groups, degrees(fit)) == 2 * links)


@once
def _amounts(fit: Outcome) -> tuple[Array, Array, Array]:
    """What each link shows, and what each node sends and receives of that.

    Where most pairs are linked and differ only by type, it is the fit that tells them apart.
    """
    by_type = fit.settings.values == "category" and overall_density(fit) > 0.5
    amounts = mean_weights(fit).astype(float) if by_type else heaviness(fit)
    sent, received = (np.bincount(ends, amounts, fit.network.n_nodes) for ends in link_ends(fit))
    if fit.data.kind == "undirected":
        sent = received = (sent + received) / 2
    return amounts, sent, received
