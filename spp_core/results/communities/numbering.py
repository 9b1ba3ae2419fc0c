"""One list of entries, each with its number: every patch of a state, and every community.

A community and the patch that stands for it make one entry.
"""

from typing import NamedTuple

import numpy as np

from spp_core.errors import InputError
from spp_core.numerics.arrays import Array
from spp_core.results.communities.hierarchy import hierarchy
from spp_core.results.communities.lineage import continued_numbers
from spp_core.results.communities.matching import roles
from spp_core.results.outcome import Outcome, once
from spp_core.results.shown import snapshot_at


class Entries(NamedTuple):
    """The first two arrays have one item an entry, with -1 for none."""

    patch: Array
    community: Array
    of_patch: Array
    of_community: Array


@once
def entries(fit: Outcome, sweep: int) -> Entries:
    """The default level, the featured bridges, the other patches, and what has no patch."""
    tree, role = hierarchy(fit), roles(fit, sweep)
    plain, own = np.flatnonzero(role.stands_for < 0), np.full(len(tree) + 1, -1)
    own[role.stands_for] = np.arange(len(role.stands_for))
    patch = np.append(own[:-1], plain)
    community = np.append(np.arange(len(tree)), np.full(len(plain), -1))
    listed = (community >= 0) & (community < len(tree.at(tree.default)))
    bridge = np.append(role.bridges, False)[patch]
    order = np.argsort(np.select([listed, bridge, patch >= 0], [0, 1, 2], 3), kind="stable")
    patch, community = patch[order], community[order]
    return Entries(patch, community, _inverse(patch), _inverse(community))


@once
def numbers(fit: Outcome, sweep: int) -> Array:
    """Each entry's number, which users know as its rank. Nothing relies on there being no gaps."""
    if fit.earlier:
        return continued_numbers(fit, entries(fit, sweep).community)
    return np.arange(1, len(entries(fit, sweep).patch) + 1)


@once
def community_numbers(fit: Outcome) -> Array:
    """By index; and a last one, 0, for no community."""
    sweep = snapshot_at(fit)
    return np.append(numbers(fit, sweep)[entries(fit, sweep).of_community], 0)


def entry_numbered(fit: Outcome, rank: int) -> int:
    known = numbers(fit, snapshot_at(fit))
    found = np.flatnonzero(known == rank)
    if len(found) == 0:
        raise InputError(
            f"There is no patch {rank}: this fit's numbers end at {known.max(initial=0)}."
        )
    return int(found[0])


def community_numbered(fit: Outcome, rank: int) -> int:
    found = np.flatnonzero(community_numbers(fit)[:-1] == rank)
    if len(found) == 0:
        raise InputError(f"There is no community {rank}.")
    return int(found[0])


def _inverse(indices: Array) -> Array:
    return np.argsort(indices)[np.count_nonzero(indices < 0) :]
