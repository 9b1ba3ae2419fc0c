"""A network's links in time: its past up to a cut, and the links that came next."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from spp_core.data.network import Events, Network
from spp_core.data.walks import Sample, count_pairs, random_pairs, with_near_pairs
from spp_core.errors import InputError
from spp_core.numerics.arrays import Array, Kind, Pairs, find


@dataclass(frozen=True, eq=False)
class History:
    kind: Kind
    shape: tuple[int, int]
    links: Pairs
    events: Events

    @staticmethod
    def of(network: Network) -> "History":
        if network.events is None:
            raise InputError(
                "holdout_by time needs the time of each link, and none was read. "
                "Name its column with the option time."
            )
        return History(network.kind, network.shape, network.links, network.events)

    @cached_property
    def codes(self) -> Array:
        return self.links.codes(self.shape[1])

    @cached_property
    def first_times(self) -> Array:
        return self.events.first_times(self.links.size)

    def cut(self, share: float) -> float:
        """The time that leaves about this share of the links for later, and at least one."""
        times, counts = np.unique(self.first_times, return_counts=True)
        if len(times) < 2:
            clock = self.events.clock
            raise InputError(
                f"holdout_by time needs links of different times, and by {clock.column!r} "
                f"all were made at {clock.spelled(times[0])}."
            )
        later = 1 - counts.cumsum()[:-1] / self.links.size
        return float(times[np.abs(later - share).argmin()])

    def until(self, cut: float) -> "History":
        """Without any trace of what came after."""
        early, (links, times, weights, clock) = self.events.times <= cut, self.events
        events = Events(
            links[early], times[early], None if weights is None else weights[early], clock
        )
        return replace(self, events=events).only(self.first_times <= cut)

    def only(self, kept: Array) -> "History":
        return replace(self, links=self.links.take(kept), events=self.events.of_links(kept))

    def counts(self) -> Array:
        """For each link: the sum of its weights, or else how often it is listed."""
        return np.bincount(self.events.links, self.events.weights).round().clip(1).astype(np.int64)

    def known_nodes(self) -> tuple[Array, Array]:
        """The rows and the columns that have a link; in a one-mode network, either way."""
        if self.kind == "bipartite":
            rows, columns = (np.flatnonzero(np.bincount(ends)) for ends in self.links)
            return rows, columns
        return (np.flatnonzero(np.bincount(np.concatenate(self.links))),) * 2


class NextLinks(NamedTuple):
    """All links that came next among the nodes of the past, and a sample of the other pairs."""

    codes: Array
    linked: Array
    scored: Array
    """False for the non-links that were drawn only because their nodes are near each other."""
    sample: Sample


def next_links(past: History, then: History, others: int, near: int, rng: Generator) -> NextLinks:
    """With about `others` non-links drawn uniformly, and `near` more.

    A node that has yet to come has no past to judge it by, so its links are left out.
    """
    kind, width, (rows, columns) = past.kind, past.shape[1], past.known_nodes()
    known = len(rows), len(columns)
    drawn = Pairs.from_codes(random_pairs(kind, known, others, rng), known[1])
    uniform = np.sort(Pairs(rows[drawn.rows], columns[drawn.columns]).codes(width))
    sample = with_near_pairs(uniform, kind, past.shape, past.links, near, rng)
    sample = sample._replace(uniform=len(uniform) / count_pairs(kind, known))
    among = np.isin(then.links.rows, rows) & np.isin(then.links.columns, columns)
    linked = then.codes[among & (find(past.codes, then.codes) < 0)]
    codes = np.append(linked, sample.codes[find(then.codes, sample.codes) < 0])
    is_link = np.arange(len(codes)) < len(linked)
    return NextLinks(codes, is_link, is_link | (find(uniform, codes) >= 0), sample)


def cut_note(past: History, whole: History, scored: int, cut: float) -> str:
    later, when = whole.links.size - past.links.size, whole.events.clock.spelled(cut)
    if not later:
        return f"The earlier fit had seen links up to {when}, and the file has none after that."
    note = f"The score is of a fit to the links up to {when}, on the {scored:,} that came later"
    left_out = f". It leaves out {later - scored:,} more, whose nodes were new" * (later > scored)
    return f"{note}{left_out}."
