"""How surely each node is in its main community, and which others it is in.

Beside its main community, a node belongs to another in a state if its ties there are nearly as
strong as its strongest or as an average member's, and far stronger than is usual in its own.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from spp_core.groups.hubs import hubs
from spp_core.groups.ties import BY_CHANCE, mean_weights, readings
from spp_core.groups.tries import Tries
from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import kernel
from spp_core.numerics.graph import by_group, crossed
from spp_core.posterior.chains import Final
from spp_core.posterior.memo import once

LEAST_PROBABILITY = 0.5
NEARLY = 0.6
APART = 2.5
LEAST_LINKS = 2


class _Ends(NamedTuple):
    """Both ends of each link, sorted by node."""

    offsets: Array
    others: Array
    numbers: Array
    """Twice the link's, and 1 more for its second end."""


class _Contacts:
    """Each placed node with each community that its links reach: one entry of each array."""

    def __init__(self, final: Final, main: Array) -> None:
        ends, width = _by_node(final), int(main.max()) + 1
        contact, (node, community) = (
            np.empty_like(ends.others),
            np.empty((2, len(ends.others)), int),
        )
        count = _meet(ends, main.astype(np.int32), np.full(width, -1), contact, node, community)
        self.node, self.community, self.n_nodes = node[:count], community[:count], len(main)
        parts = (
            (contact >= 0).astype(np.float32),
            contact.clip(0),
            np.arange(0, len(contact) + 1, 2),
        )
        self.links = sparse.csc_array(parts, (count, len(contact) // 2))
        """[contact, link]"""
        self.n_links = np.bincount(contact + 1, minlength=count + 1)[1:]
        self.at_home = self.community == main[self.node]
        # A node's peers are the main members on its own side, if the network has sides.
        is_row = np.arange(len(main)) < final.data.column_shift
        self._members = 2 * self.community + is_row[self.node]
        self._sizes = np.bincount((2 * main + is_row)[main >= 0], minlength=2 * width).clip(1)
        self._away = np.flatnonzero(~self.at_home)
        peers = (2 * main.astype(np.int64) + is_row)[self.node[self._away]]
        self._n_peers = self._sizes[peers]
        self._route = crossed(peers, self.community[self._away])

    def belongs(self, ties: Array) -> Array:
        """For each contact, given the summed weights of its links."""
        most = np.zeros(self.n_nodes, ties.dtype)
        np.maximum.at(most, self.node, ties)
        of_members = np.bincount(self._members, ties * self.at_home, len(self._sizes)) / self._sizes
        of_peers = np.bincount(self._route, ties[self._away])[self._route] / self._n_peers
        also = (self.n_links >= LEAST_LINKS) & (ties > BY_CHANCE * self.n_links)
        also &= ties >= NEARLY * np.minimum(most[self.node], of_members[self._members])
        also[self._away] &= ties[self._away] >= APART * of_peers
        return np.asarray((ties >= most[self.node]) | also)


@once
def _by_node(final: Final) -> _Ends:
    ends = np.column_stack(final.data.ends).ravel()
    order = by_group(ends)
    return _Ends(np.append(0, final.data.degrees.cumsum()), ends[order ^ 1], order)


@kernel
def _meet(
    ends: _Ends, main: Array, latest: Array, contact: Array, nodes: Array, communities: Array
) -> int:
    """Gives each end its contact, or -1, and returns how many there are."""
    count = 0
    for node in range(len(main)):
        begun = count
        for at in range(ends.offsets[node], ends.offsets[node + 1]):
            reached = main[ends.others[at]]
            if min(reached, main[node]) < 0:
                contact[ends.numbers[at]] = -1
                continue
            if latest[reached] < begun:
                latest[reached], nodes[count], communities[count] = count, node, reached
                count += 1
            contact[ends.numbers[at]] = latest[reached]
    return count


def memberships(final: Final, main: Array, tries: Tries) -> sparse.csr_array:
    """[community, node]: the probability of each member. None is above its main community's."""
    contacts, found = _Contacts(final, main), readings(final)
    belongs = sum(contacts.belongs(contacts.links @ weights) for weights in found.weights)
    # Its links there may all be strays. Even so they are all there is to go by.
    linked = 1 - np.exp(contacts.links @ np.log1p(-found.patched.clip(0, 1 - 1e-9))) / 2
    chance, placed = linked * belongs / len(found.weights), np.flatnonzero(main >= 0)
    extra = ~contacts.at_home & (chance >= LEAST_PROBABILITY) & (contacts.n_links >= LEAST_LINKS)
    extra &= ~hubs(final.data)[contacts.node]
    own = np.full(len(main), 0.5)
    own[contacts.node[contacts.at_home]] = linked[contacts.at_home]
    groups = np.append(main[placed], contacts.community[extra])
    nodes = np.append(placed, contacts.node[extra])
    # A try gives a node one group, so a shared member is confirmed by any of its own.
    confirmed = tries.confirm(groups, nodes)
    chance = confirmed[nodes] * np.append(
        own[placed], np.minimum(chance, own[contacts.node])[extra]
    )
    return sparse.csr_array((chance, (groups, nodes)), (main.max() + 1, len(main)))


def to_further_groups(final: Final, main: Array, weights: Array) -> Array:
    """For each membership beside a node's main one: the summed weights of its links there."""
    contacts = _Contacts(final, main)
    further = contacts.belongs(contacts.links @ mean_weights(final)) & ~contacts.at_home
    return np.asarray(contacts.links @ weights)[further]
