"""What an update remembers of the fit that it went on from."""

from dataclasses import dataclass, fields
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from spp_core.data.network import Network
from spp_core.numerics.arrays import Array, Arrays
from spp_core.settings import Checked
from spp_core.storage.checking import ASCENDING, DISTINCT, Count, Stored, below, within
from spp_core.storage.parts import json_to_array

_NUMBERS = within(1, 10**7)
"""Tables are made as long as the largest number."""


class _EarlierFacts(Checked):
    title: str
    default: Count
    names: list[str]
    colors: list[Annotated[str, Field(pattern="^#[0-9a-fA-F]{6}$")]]
    gone_nodes: list[str]
    new_links: Count
    gone_links: Count


@dataclass(frozen=True, eq=False)
class Earlier:
    """The old communities of all levels, by index.

    Nodes are numbered as in the new fit's communities, and those that have gone follow them.
    """

    title: str
    mains: Array
    """[level, node]: the node's main community, or -1. Level 0 has none."""
    default: int
    numbers: Array
    names: list[str]
    colors: list[str]
    used: Array
    """Every number that a community has ever had. None is given out again."""
    new_nodes: Array
    gone_nodes: list[str]
    """Their names."""
    new_links: int
    gone_links: int

    def to_arrays(self) -> Arrays:
        values: dict[str, Any] = {field.name: getattr(self, field.name) for field in fields(self)}
        arrays = {name: values.pop(name) for name in ("mains", "numbers", "used", "new_nodes")}
        return arrays | {"facts": json_to_array(values)}

    @staticmethod
    def from_arrays(stored: Stored, network: Network) -> "Earlier | None":
        if not stored:
            return None
        facts, nodes = stored.facts("facts", _EarlierFacts), network.n_nodes
        count, width = len(facts.names), nodes + len(facts.gone_nodes)
        old = Earlier(
            **dict(facts),
            mains=stored.array("mains", "i4", ["levels", width], within(-1, count - 1)),
            numbers=stored.array("numbers", "i8", [count], _NUMBERS, DISTINCT),
            used=stored.array("used", "i8", ["used"], _NUMBERS, ASCENDING),
            new_nodes=stored.array("new_nodes", "i8", ["new"], below(nodes), ASCENDING),
        )
        fitting = old.default < len(old.mains) and len(old.colors) == count
        stored.require(fitting and len(old.new_nodes) < nodes, "facts", "do not match the arrays")
        stored.require(np.isin(old.numbers, old.used).all(), "used", "lacks a number in use")
        return old
