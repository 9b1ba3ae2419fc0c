"""Each node's own list of likely new links, by name."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, get_args

import numpy as np

from spp_core.errors import InputError
from spp_core.links.suggesting import USUAL_COUNT, Lists, pairs_of
from spp_core.numerics.arrays import Array, Pairs
from spp_core.results.grouping.node_table import names
from spp_core.results.nodes import node_named, table_node, table_number
from spp_core.results.outcome import Outcome
from spp_core.results.prediction.wanted import ANY, Limit, blocks_of, predictor_for
from spp_core.results.records import Side, Suggestion
from spp_core.results.text import columns_as_csv
from spp_core.settings import MOST_PER_NODE


@dataclass(frozen=True, eq=False)
class Suggestions:
    """A table of `count` rows a node, of which only the rows that are read are worked out."""

    fit: Outcome
    nodes: Array
    """As in `node_table`, each once, in the order of the table."""
    count: int
    limit: Limit = ANY
    join: bool = True

    @staticmethod
    def of(
        fit: Outcome,
        count: int | None = None,
        named: Iterable[Any] | None = None,
        side: Side | None = None,
        limit: Limit = ANY,
        join: bool = True,
    ) -> "Suggestions":
        count = (fit.settings.per_node or USUAL_COUNT) if count is None else count
        if not (isinstance(count, int | np.integer) and 1 <= count <= MOST_PER_NODE):
            raise InputError(f"count must be a whole number from 1 to {MOST_PER_NODE:,}.")
        return Suggestions(fit, _numbers(fit, named, side), int(count), limit, join)

    def page(self, offset: int, size: int) -> tuple[list[Suggestion], int]:
        """Some rows, and how many there are in all."""
        blocks = blocks_of(self.fit, self.limit, self.nodes)
        choices = predictor_for(self.fit, self.limit).suggester(self.join).choices(blocks)
        starts = np.append(0, choices[self.nodes].clip(0, self.count).cumsum())
        first, end = np.searchsorted(starts, [offset + 1, offset + size]) - [1, 0]
        skipped = offset - starts[first]
        lists = self._lists(self.nodes[first:end]).take(slice(skipped, skipped + size))
        return self._records(lists), int(starts[-1])

    def records(self) -> list[Suggestion]:
        return self._records(self._lists(self.nodes))

    def csv(self) -> bytes:
        lists, name = self._lists(self.nodes), np.array(names(self.fit), object)
        columns = {"node": name[lists.nodes], "rank": lists.ranks}
        columns |= {"suggestion": name[lists.others], "probability": lists.scores}
        return columns_as_csv({heading: cells.tolist() for heading, cells in columns.items()})

    def _lists(self, nodes: Array) -> Lists:
        blocks = blocks_of(self.fit, self.limit, nodes)
        lists = predictor_for(self.fit, self.limit).suggester(self.join).lists(blocks, self.count)
        place = np.zeros(self.fit.network.n_nodes, int)
        place[nodes] = np.arange(len(nodes))
        return lists.take(np.argsort(place[lists.nodes], kind="stable"))

    def _records(self, lists: Lists) -> list[Suggestion]:
        name, pairs = names(self.fit), pairs_of(self.fit.data, Pairs.of(lists.nodes, lists.others))
        chances = predictor_for(self.fit, self.limit).chances(pairs, lists.scores, self.join)
        return [
            Suggestion(
                node=name[node],
                side=table_node(self.fit, node)[1],
                rank=rank,
                suggestion=name[other],
                probability=probability,
                chance=chance,
            )
            for node, other, rank, probability, chance in zip(
                *(column.tolist() for column in (*lists, chances)), strict=True
            )
        ]


def _numbers(fit: Outcome, named: Iterable[Any] | None, side: Side | None) -> Array:
    if side not in (None, *get_args(Side)):
        raise InputError(f"{side!r} is not one of {', '.join(get_args(Side))}.")
    if named is None:
        nodes, shift = np.arange(fit.network.n_nodes), fit.data.column_shift
        sides = {"row": nodes[:shift], "column": nodes[shift:]} if shift else {}
        return sides.get(side or "both", nodes)
    if isinstance(named, str) or not isinstance(named, Iterable):
        named = [named]
    found = (table_number(fit, *node_named(fit, str(name), side)) for name in named)
    return np.array(list(dict.fromkeys(found)), int)
