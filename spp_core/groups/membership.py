"""How surely each node is in its main community, and which others it is in.

Beside its main community, a node belongs to another in a state if its ties there are nearly as
strong as its strongest or as an average member's, and far stronger than is usual in its own.
"""

import numpy as np
from scipy import sparse

from spp_core.groups.hubs import hubs
from spp_core.groups.ties import BY_CHANCE, mean_weights, readings
from spp_core.groups.tries import Tries
from spp_core.numerics.arrays import Array
from spp_core.posterior.chains import Final
from spp_core.posterior.memo import once

LEAST_PROBABILITY = 0.5
NEARLY = 0.6
APART = 2.5
LEAST_LINKS = 2


class _Contacts:
    """Each placed node with each community that its links reach: one entry of each array."""

    def __init__(self, final: Final, main: Array) -> None:
        (own, other, link), width = _by_node(final), int(main.max()) + 1
        reached = main[other]
        ends = np.flatnonzero((reached >= 0) & (main[own] >= 0))
        codes = own[ends].astype(np.int64) * width + reached[ends]
        order = np.argsort(codes, kind="stable")  # the quickest where nearly all is in order
        offsets = np.append(np.flatnonzero(np.diff(codes[order], prepend=-1)), len(ends))
        parts = np.ones(len(ends), np.float32), link[ends[order]], offsets
        self.links = sparse.csr_array(parts, (len(offsets) - 1, len(link) // 2))
        """[contact, link]"""
        self.n_links, self.n_nodes = np.diff(offsets), len(main)
        self.node, self.community = np.divmod(codes[order[offsets[:-1]]], width)
        self.at_home = self.community == main[self.node]
        # A node's peers are the main members on its own side, if the network has sides.
        is_row = np.arange(len(main)) < final.data.column_shift
        self._members = 2 * self.community + is_row[self.node]
        self._sizes = np.bincount((2 * main + is_row)[main >= 0], minlength=2 * width).clip(1)
        self._away = np.flatnonzero(~self.at_home)
        peers = (2 * main.astype(np.int64) + is_row)[self.node[self._away]]
        self._n_peers = self._sizes[peers]
        self._route = np.unique(peers * width + self.community[self._away], return_inverse=True)[1]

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
def _by_node(final: Final) -> tuple[Array, Array, Array]:
    """Both ends of each link, sorted by node: the node, its neighbour, and the link."""
    first, second = final.data.ends
    order = np.argsort(np.append(first, second))
    link = (order % len(first)).astype(np.int32)
    return np.append(first, second)[order], np.append(second, first)[order], link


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
