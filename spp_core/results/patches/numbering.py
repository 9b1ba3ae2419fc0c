"""One list of entries, each with its number: every patch of a state, and every community.

A community and the patch that stands for it make one entry.
"""

from typing import NamedTuple

import numpy as np

from spp_core.errors import InputError
from spp_core.groups.lineage import forebears
from spp_core.numerics.arrays import Array
from spp_core.posterior.memo import once
from spp_core.posterior.shown import snapshot_at
from spp_core.results.grouping.trees import community_tree
from spp_core.results.outcome import Outcome
from spp_core.results.patches.matching import matches


class Entries(NamedTuple):
    """The first two arrays have one item an entry, with -1 for none."""

    patch: Array
    community: Array
    of_patch: Array
    of_community: Array


@once
def entries(fit: Outcome, sweep: int) -> Entries:
    """The default level, the featured bridges, the other patches, and what has no patch."""
    tree, match = community_tree(fit), matches(fit, sweep)
    plain, own = np.flatnonzero(match.stands_for < 0), np.full(len(tree) + 1, -1)
    own[match.stands_for] = np.arange(len(match.stands_for))
    patch = np.append(own[:-1], plain)
    community = np.append(np.arange(len(tree)), np.full(len(plain), -1))
    listed = (community >= 0) & (community < len(tree.at(tree.default)))
    bridge = np.append(match.bridges, False)[patch]
    order = np.argsort(np.select([listed, bridge, patch >= 0], [0, 1, 2], 3), kind="stable")
    patch, community = patch[order], community[order]
    return Entries(patch, community, _inverse(patch), _inverse(community))


@once
def entry_numbers(fit: Outcome, sweep: int) -> Array:
    """Users know them as ranks. An update's communities keep theirs, so there may be gaps."""
    community, old = entries(fit, sweep).community, fit.earlier
    if old is None:
        return np.arange(1, len(community) + 1)
    heirs = forebears(community_tree(fit), old.mains, old.default, old.new_nodes)
    numbers = np.append(old.numbers, 0)[np.append(heirs, -1)[community]]
    free = np.setdiff1d(np.arange(len(numbers) + len(old.used)) + 1, old.used)
    numbers[numbers == 0] = free[: np.count_nonzero(numbers == 0)]
    return np.asarray(numbers)


def entry_numbered(fit: Outcome, rank: int) -> int:
    known = entry_numbers(fit, snapshot_at(fit.final))
    found = np.flatnonzero(known == rank)
    if len(found) == 0:
        raise InputError(
            f"There is no patch {rank}: this fit's numbers end at {known.max(initial=0)}."
        )
    return int(found[0])


def _inverse(indices: Array) -> Array:
    return np.argsort(indices)[np.count_nonzero(indices < 0) :]
