"""A network as a model gets it: without names, and with some pairs masked."""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from spp_core.data.features import Features
from spp_core.data.walks import count_pairs, distinct
from spp_core.numerics.arrays import Array, Kind, Pairs, find, joined

if TYPE_CHECKING:
    from spp_core.values.grades import Grading


class Coding(NamedTuple):
    """How a network's values became the whole numbers that a model sees."""

    n_types: int = 0
    unit: int = 1
    """Of counts."""
    grading: "Grading | None" = None
    """Of weights."""


class Later(NamedTuple):
    """What a split by time keeps from the fit."""

    cut: float
    """The time of the last link that it may see."""
    links: Pairs
    """All links, early and late, with their values in the end."""
    values: Array


@dataclass(frozen=True, eq=False)
class Data:
    """A network without names, with some pairs masked.

    Pairs are sorted; an undirected one stands once, lower node first. A pair that is neither a
    link nor masked is a non-link, but for the diagonal of a one-mode network, which is unobserved.
    """

    kind: Kind
    shape: tuple[int, int]
    links: Pairs
    link_values: Array
    """One int64 a link: 1, its count in units, its weight's grade, 1 + its type, or its layers."""
    coding: Coding
    masked: Pairs
    """The held-out pairs, the probes and the unknown pairs."""
    held_out: Array
    """Places in `masked`."""
    truth: Array
    """Each held-out pair's value, 0 for a non-link. For scoring only: no model reads it."""
    sampled: bool = False
    """Whether the held-out non-links are only a sample, because there were too many."""
    probes: Array = field(default_factory=lambda: np.empty(0, np.int64))
    """If sampled: places in `masked` of further non-links, between nodes that are near each
    other. They test the top of the list of missing links, and are no part of the AUC."""
    chances: Array = field(default_factory=lambda: np.empty(0))
    """If sampled: each masked pair's chance of being masked, were it a non-link."""
    later: Later | None = None
    """If it is split by time. The held-out pairs are then only scored: see `visible`."""
    note: str = ""
    """For the user: which pairs were held out, unless they are simply a random share."""
    ordinary: Pairs = field(default_factory=Pairs.of)
    """Pairs with a weight that does not stand out. They count as non-links, but are not missing."""
    features: Features | None = None
    """The network's. No sampler reads them: they inform the groups and the join."""
    cells: "Data | None" = None
    """With layers: the split of the `cells`. A link here is then a pair with a link in any."""

    @property
    def tested(self) -> "Data":
        """The split that chains score their masked pairs on."""
        return self.cells or self

    def with_cells(self, cells: "Data") -> "Data":
        """A link's value is the number of its layers. A pair is masked if it is unknown in all."""
        width = self.shape[1]

        def merged(some: Pairs) -> tuple[Pairs, Array]:
            codes, counts = distinct(Pairs(some.rows, some.columns % width).codes(width))
            return Pairs.from_codes(codes, width), counts

        (links, values), (unknown, times) = map(
            merged, (cells.links, cells.masked.take(cells.unknown))
        )
        masked = unknown.take(times == self.n_types)
        return replace(self, links=links, link_values=values, masked=masked, cells=cells)

    @property
    def n_types(self) -> int:
        return self.coding.n_types

    @property
    def unknown(self) -> Array:
        """Places in `masked`."""
        return np.delete(np.arange(self.masked.size), np.append(self.held_out, self.probes))

    @property
    def n_pairs(self) -> int:
        return count_pairs(self.kind, self.shape)

    @property
    def column_shift(self) -> int:
        """Where all nodes are numbered together, a bipartite network's columns follow its rows."""
        return self.shape[0] * (self.kind == "bipartite")

    @property
    def n_nodes(self) -> int:
        return self.column_shift + self.shape[1]

    @property
    def density(self) -> float:
        return self.links.size / max(self.n_pairs - self.masked.size, 1)

    @cached_property
    def ends(self) -> Pairs:
        """The links, with all nodes numbered together."""
        shift = self.column_shift
        return Pairs(self.links.rows, self.links.columns + shift) if shift else self.links

    @cached_property
    def degrees(self) -> Array:
        """Each node's links, whatever their direction."""
        return np.bincount(np.concatenate(self.ends), minlength=self.n_nodes)

    @cached_property
    def axis_degrees(self) -> tuple[Array, Array]:
        """The links of each row node, and of each column node."""
        return self.sums_by_node(self.links)

    def sums_by_node(self, pairs: Pairs, values: Array | None = None) -> tuple[Array, Array]:
        """Over these pairs, for each row node and for each column node."""
        rows, columns = map(np.bincount, pairs, (values, values), self.shape)
        return (rows + columns,) * 2 if self.kind == "undirected" else (rows, columns)

    def as_stored(self, pairs: Pairs) -> Pairs:
        return pairs.upper() if self.kind == "undirected" else pairs

    def codes_of(self, pairs: Pairs) -> Array:
        return self.as_stored(pairs).codes(self.shape[1])

    def cells_of(self, pairs: Pairs) -> Pairs:
        """An undirected pair has two."""
        return joined(pairs, pairs.mirrored()) if self.kind == "undirected" else pairs

    def on_diagonal(self, pairs: Pairs) -> Array:
        return np.asarray((pairs.rows == pairs.columns) & (self.kind != "bipartite"))

    def values_of(self, pairs: Pairs) -> Array:
        """As in `link_values`, and 0 for a pair that is not among the links."""
        places, values = find(self._link_codes, self.codes_of(pairs)), np.zeros(pairs.size, int)
        values[places >= 0] = self.link_values[places[places >= 0]]
        return values

    def is_listed(self, pairs: Pairs) -> Array:
        """Whether each is a link, or is `ordinary`."""
        listed = self.values_of(pairs) > 0
        if self.ordinary.size:
            listed |= find(self._ordinary_codes, self.codes_of(pairs)) >= 0
        return listed

    def places_in_masked(self, pairs: Pairs) -> Array:
        return find(self._masked_codes, self.codes_of(pairs))

    @cached_property
    def _link_codes(self) -> Array:
        return self.links.codes(self.shape[1])

    @cached_property
    def _ordinary_codes(self) -> Array:
        return self.ordinary.codes(self.shape[1])

    @cached_property
    def _masked_codes(self) -> Array:
        return self.masked.codes(self.shape[1])

    def __getstate__(self) -> dict[str, object]:
        """A worker is sent nothing that it can work out."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @cached_property
    def whole(self) -> "Data":
        """With the held-out pairs put back, so that only the unknown ones are masked."""
        if self.cells:
            return self if self.cells.whole is self.cells else self.with_cells(self.cells.whole)
        if not (self.later or len(self.held_out) or len(self.probes)):
            return self
        if self.later:
            return self._unsplit(self.later.links, self.later.values)
        linked, width = self.truth > 0, self.shape[1]
        hidden = self.masked.take(self.held_out[linked])
        codes = np.append(self.links.codes(width), hidden.codes(width))
        order = np.argsort(codes, kind="stable")
        values = np.append(self.link_values, self.truth[linked])
        return self._unsplit(Pairs.from_codes(codes[order], width), values[order])

    @property
    def visible(self) -> "Data":
        """What a model or a rule may learn from.

        In the past a later link was a non-link like any other, and a mask would point to it.
        """
        return self._past if self.later else self

    @cached_property
    def _past(self) -> "Data":
        return self._unsplit(self.links, self.link_values)

    def _unsplit(self, links: Pairs, values: Array) -> "Data":
        unknown, none = self.masked.take(self.unknown), self.held_out[:0]
        data = Data(self.kind, self.shape, links, values, self.coding, unknown, none, none)
        return replace(data, ordinary=self.ordinary, features=self.features)
