"""The groups that a fit has shown, and their form on disk."""

from typing import NamedTuple, get_args

import numpy as np
from scipy import sparse

from spp_core.data.masked import Data
from spp_core.groups.hierarchy import Hierarchy, Source, is_nested
from spp_core.numerics.arrays import Array, Arrays
from spp_core.settings import Checked, GroupKind
from spp_core.storage.checking import (
    DISTINCT,
    NON_NEGATIVE,
    POSITIVE,
    PROBABILITY,
    Count,
    Stored,
    below,
    within,
)
from spp_core.storage.parts import json_to_array, nested

NUMBERS = within(1, 10**7)
"""Tables are made as long as the largest number."""
_SOURCES: tuple[Source, ...] = get_args(Source)


class Numbered(NamedTuple):
    tree: Hierarchy
    numbers: Array


class KeptGroups(NamedTuple):
    leading: GroupKind
    reason: str
    trees: dict[GroupKind, Numbered]
    asked: dict[tuple[GroupKind, int], Numbered]
    """Those that were asked for by their number of groups."""


class Shelf:
    """Where a fit keeps its groups. This one is in memory."""

    def __init__(self, kept: KeptGroups | None = None) -> None:
        self._kept = kept

    def take(self) -> KeptGroups | None:
        return self._kept

    def put(self, kept: KeptGroups) -> None:
        self._kept = kept


class _Choices(Checked):
    leading: GroupKind
    reason: str
    asked: list[tuple[GroupKind, Count]]


def groups_to_arrays(kept: KeptGroups) -> Arrays:
    asked = dict(kept.asked)  # another thread may be adding one
    facts = {"leading": kept.leading, "reason": kept.reason, "asked": list(asked)}
    arrays = {"facts": json_to_array(facts)}
    named = {f"{kind}-{count}": each for (kind, count), each in asked.items()}
    for name, (tree, numbers) in (*kept.trees.items(), *named.items()):
        own = {"default": np.array(tree.default), "numbers": numbers, "support": tree.support}
        own |= {"mains": tree.mains, "centrality": tree.centrality, "sizes": tree.sizes}
        own |= {"members": tree.members.indices, "probabilities": tree.members.data}
        arrays |= nested(name, own | {"source": np.array(_SOURCES.index(tree.source))})
    return arrays


def groups_from_arrays(stored: Stored, data: Data) -> KeptGroups:
    facts = stored.facts("facts", _Choices)
    trees = {kind: _tree(stored.part(kind), kind, data) for kind in get_args(GroupKind)}
    asked = {key: _tree(stored.part("{}-{}".format(*key)), key[0], data) for key in facts.asked}
    return KeptGroups(facts.leading, facts.reason, trees, asked)


def _tree(stored: Stored, kind: GroupKind, data: Data) -> Numbered:
    numbers = stored.array("numbers", "i8", ["groups"], NUMBERS, DISTINCT)
    count, size = len(numbers), data.n_nodes
    mains = stored.array("mains", "i4", ["levels", size], within(-1, count - 1))
    default = int(stored.array("default", "i8", [], within(min(count, 1), len(mains) - 1)))
    sizes = stored.array("sizes", "i8", [count], within(1, size))
    nodes = stored.array("members", "i8", [sizes.sum()], below(size))
    chances = stored.array("probabilities", "f8", [sizes.sum()], POSITIVE, PROBABILITY)
    members = sparse.csr_array((chances, nodes, np.append(0, sizes.cumsum())), (count, size))
    stored.require(members.has_canonical_format, "members", "are not in order")
    centrality = stored.array("centrality", "f4", ["levels", size], NON_NEGATIVE)
    support = stored.array("support", "f8", [count], PROBABILITY)
    stored.require(is_nested(mains, members), "mains", "are not nested levels of these members")
    source = _SOURCES[int(stored.array("source", "i8", [], below(len(_SOURCES))))]
    tree = Hierarchy(kind, mains, centrality, default, members, support, data.column_shift, source)
    return Numbered(tree, numbers)
