"""Which nodes and pairs of an old network are which in a new one. Nodes go by name."""

from typing import NamedTuple

import numpy as np

from spp_core.data.network import Network
from spp_core.numerics.arrays import Array, Pairs


class Mapping(NamedTuple):
    """For each old row node, and each old column node: its new number, or -1 if it has gone."""

    rows: Array
    columns: Array

    @staticmethod
    def of(old: Network, new: Network) -> "Mapping":
        rows = renumbered(old.rows.names, new.rows.names)
        if new.kind != "bipartite":
            return Mapping(rows, rows)
        return Mapping(rows, renumbered(old.columns.names, new.columns.names))

    def codes(self, pairs: Pairs, new: Network) -> Array:
        """Each old pair's code in the new network, or -1."""
        moved = Pairs(self.rows[pairs.rows], self.columns[pairs.columns])
        codes = (moved.upper() if new.kind == "undirected" else moved).codes(new.shape[1])
        return np.where((moved.rows >= 0) & (moved.columns >= 0), codes, -1)

    def newcomers(self, shape: tuple[int, int]) -> list[Array]:
        """For each axis of the new network: whether each node is new."""
        return [~np.isin(np.arange(size), known) for known, size in zip(self, shape, strict=True)]


def renumbered(old: tuple[str, ...], new: tuple[str, ...]) -> Array:
    numbers = {name: number for number, name in enumerate(new)}
    return np.array([numbers.get(name, -1) for name in old], np.int32)
