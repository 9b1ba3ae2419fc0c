"""What the fitted chains say of a partition. Any network can be partitioned, even a random one.

A group's inner links *show* a lift: their number, over what the degrees would give. Chance alone
can do that, for a group picked to that end. The chains *bear it out* if the lift that they fit to
those links is at least half of that, in logarithms.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import entr

from spp_core.groups.hubs import telling
from spp_core.groups.ties import heaviness, mean_weights, readings
from spp_core.numerics.arrays import Array
from spp_core.posterior.chains import Final
from spp_core.posterior.memo import once

BORNE = 0.5
BORNE_IF_BIPARTITE = 0.3
"""There a dense core of busy nodes is a community too, although degrees explain much of it."""
LEAST_LIFT = 1.1
LEAST_LINKS = 3
LEAST_PAY = 1.2
LEAST_EXPLAINED = 1 / 3


class _Inside(NamedTuple):
    """Each array has one entry a group. Lifts are logarithms, and means over its inner links."""

    links: Array
    shown: Array
    fitted: Array
    closed: Array
    """Whether no link leaves it."""


def beyond_chance(final: Final, groups: Array) -> Array:
    """For each group: whether both lifts are above 1, or it is a small component.

    None is, unless one group shows that the network is not random: the chains bear it out, and
    what its links gain is more than it costs to say which nodes it has.
    """
    inside, share = _inside(final, groups), np.bincount(groups) / len(groups)
    part = BORNE_IF_BIPARTITE if final.data.kind == "bipartite" else BORNE
    fitted = np.minimum(inside.fitted, inside.shown)
    # A group that holds most of the links can have but little lift, however apart it keeps.
    room = 1 - np.bincount(groups, final.data.degrees) / final.data.degrees.sum()
    lifted = (fitted > room * np.log(LEAST_LIFT)) & (inside.links >= LEAST_LINKS)
    borne = lifted & (fitted > np.log(LEAST_LIFT)) & (fitted > part * inside.shown)
    naming = len(groups) * (entr(share) + entr(1 - share))
    if not (borne & (inside.links * fitted > LEAST_PAY * part * naming)).any():
        return np.zeros(len(share), bool)
    small = inside.closed & (inside.links > 0) & (2 * inside.links < final.data.ends.size)
    return np.asarray(lifted | small)


def explained_nodes(final: Final, groups: Array) -> Array:
    """For each node: whether patches explain some of its links, or its group stands by itself."""
    patched = np.tile(readings(final).patched, 2)
    explained = np.bincount(np.concatenate(final.data.ends), patched, len(groups))
    return np.asarray(
        (explained >= LEAST_EXPLAINED) | _inside(final, groups + 1).closed[groups + 1]
    )


def denser_than_chance(final: Final, groups: Array) -> Array:
    return np.asarray(_inside(final, groups).shown > np.log(LEAST_LIFT))


def has_links(final: Final, groups: Array) -> Array:
    return np.asarray(_inside(final, groups + 1).links[1:] > 0)


def _inside(final: Final, groups: Array) -> _Inside:
    own, other = (groups[ends] for ends in final.data.ends)
    count, inner, (amounts, sent, received) = groups.max() + 1, own == other, _amounts(final)
    own, total = own[inner], amounts.sum()
    links, amount = np.bincount(own, minlength=count), np.bincount(own, amounts[inner], count)
    fitted = np.bincount(own, readings(final).log_lift[inner], count) / links.clip(1)
    # No link joins a node to itself.
    by_chance = np.bincount(groups, sent) * np.bincount(groups, received) - np.bincount(
        groups, sent * received
    )
    by_chance /= total - sent @ received / total
    shown = np.log(np.divide(amount, by_chance, out=np.ones(count), where=links > 0))
    return _Inside(links, shown, fitted, np.bincount(groups, final.data.degrees) == 2 * links)


@once
def _amounts(final: Final) -> tuple[Array, Array, Array]:
    """What each link shows, and what each node sends and receives of that.

    Where most pairs are linked and differ only by type, it is the fit that tells them apart.
    """
    by_type = final.settings.values == "category" and final.data.density > 0.5
    amounts = (mean_weights(final) if by_type else heaviness(final)) * telling(final.data) + 1e-9
    sent, received = (np.bincount(ends, amounts, final.data.n_nodes) for ends in final.data.ends)
    if final.data.kind == "undirected":
        sent = received = (sent + received) / 2
    return amounts, sent, received
