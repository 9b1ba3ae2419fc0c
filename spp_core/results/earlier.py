"""What an update remembers of the fit that it went on from."""

from dataclasses import dataclass
from typing import Annotated, NamedTuple, get_args

import numpy as np
from pydantic import Field

from spp_core.data.network import Network
from spp_core.numerics.arrays import Array, Arrays
from spp_core.results.shelf import NUMBERS
from spp_core.settings import Checked, GroupKind
from spp_core.storage.checking import ASCENDING, DISTINCT, Count, Stored, below, within
from spp_core.storage.parts import json_to_array, nested


class _GroupFacts(Checked):
    default: Count
    names: list[str]
    colors: list[Annotated[str, Field(pattern="^#[0-9a-fA-F]{6}$")]]


class _Facts(Checked):
    title: str
    gone_nodes: list[str]
    new_links: Count
    gone_links: Count


class OldGroups(NamedTuple):
    """Those of all levels, by index."""

    mains: Array
    """[level, node]: the node's main group, or -1. Level 0 has none."""
    numbers: Array
    used: Array
    """Every number that a group has ever had. None is given out again."""
    default: int
    names: list[str]
    colors: list[str]


@dataclass(frozen=True, eq=False)
class Earlier:
    """Nodes are numbered as in the new fit's groups, and those that have gone follow them."""

    title: str
    groups: dict[GroupKind, OldGroups]
    new_nodes: Array
    gone_nodes: list[str]
    """Their names."""
    new_links: int
    gone_links: int

    def to_arrays(self) -> Arrays:
        facts = {name: getattr(self, name) for name in _Facts.model_fields}
        arrays = {"facts": json_to_array(facts), "new_nodes": self.new_nodes}
        for kind, old in self.groups.items():
            own = old._asdict()
            facts = {name: own.pop(name) for name in _GroupFacts.model_fields}
            arrays |= nested(kind, own | {"facts": json_to_array(facts)})
        return arrays

    @staticmethod
    def from_arrays(stored: Stored, network: Network) -> "Earlier | None":
        if not stored:
            return None
        facts, nodes = stored.facts("facts", _Facts), network.n_nodes
        new = stored.array("new_nodes", "i8", ["new"], below(nodes), ASCENDING)
        stored.require(len(new) < nodes, "new_nodes", "leaves no old node")
        width = nodes + len(facts.gone_nodes)
        groups = {kind: _old_groups(stored.part(kind), width) for kind in get_args(GroupKind)}
        return Earlier(**dict(facts), groups=groups, new_nodes=new)


def _old_groups(stored: Stored, n_nodes: int) -> OldGroups:
    facts = stored.facts("facts", _GroupFacts)
    count = len(facts.names)
    old = OldGroups(
        mains=stored.array("mains", "i4", ["levels", n_nodes], within(-1, count - 1)),
        numbers=stored.array("numbers", "i8", [count], NUMBERS, DISTINCT),
        used=stored.array("used", "i8", ["used"], NUMBERS, ASCENDING),
        **dict(facts),
    )
    fitting = old.default < len(old.mains) and len(old.colors) == count
    stored.require(fitting, "facts", "do not match the arrays")
    stored.require(np.isin(old.numbers, old.used).all(), "used", "lacks a number in use")
    return old
