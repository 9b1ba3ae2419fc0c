"""The evidence on any pair, as numbers of like scale."""

from collections.abc import Callable

import numpy as np

from spp_core.attributes.traits import Traits
from spp_core.data.walks import Adjacency
from spp_core.links.attributes.likeness import Likeness
from spp_core.links.evidence import surroundings as seen
from spp_core.links.evidence.factors import Factors, has_factors
from spp_core.links.evidence.spectrum import Spectrum
from spp_core.numerics.arrays import Array, Kind, Pairs, find

LARGEST_SPECTRUM = 20_000
"""Nodes on an axis. A few dozen factors say little about more."""


class Evidence:
    """What these links say. `masked` are sorted codes of pairs that are not known either way."""

    def __init__(
        self,
        kind: Kind,
        shape: tuple[int, int],
        links: Pairs,
        masked: Array,
        traits: Traits | None = None,
        factored: bool = True,
    ) -> None:
        self.likeness = traits and Likeness(traits, kind, shape, links)
        self.kind, self.shape, self.masked = kind, shape, masked
        self.codes = links.codes(shape[1])
        if kind != "bipartite":
            self._any_way = Adjacency.both_ways(links, shape[0])
        if kind != "undirected":  # each node once as a row, and once as a column
            self._two_sided = Adjacency.both_ways(self._apart(links), sum(shape))
        if kind == "directed":
            self._ways = [Adjacency.of(way, shape[0]) for way in (links, links.mirrored())]
        cells = links
        if kind == "undirected":
            cells = Pairs(np.concatenate(links), np.concatenate(links[::-1]))
        self._spectrum = (
            Spectrum.of(cells, shape) if factored and max(shape) <= LARGEST_SPECTRUM else None
        )
        self._factors = Factors.of(cells, shape) if factored and has_factors(kind, shape) else None

    def __call__(self, pairs: Pairs) -> Array:
        """[pair, feature], for pairs that are not among the links.

        A new kind of evidence goes first, where a net that was stored without it does not look.
        """
        parts = []
        if self.kind == "undirected":
            pairs = self._any_way.quieter_first(pairs)
        if self.likeness:
            parts += self.likeness(pairs)
        if self._factors:
            parts += self._factors(pairs)
        if self.kind != "bipartite":
            parts += _from_both_ends(self._any_way, pairs)
        if self.kind != "undirected":
            parts += _from_both_ends(self._two_sided, self._apart(pairs))
        if self.kind == "directed":
            parts += self._directions(pairs)
        if self._spectrum:
            scores = self._spectrum.scores(pairs)
            parts += [scores.clip(-0.5, 1.5), np.arcsinh(scores / self._spectrum.density)]
        return np.column_stack(parts).astype(np.float32, copy=False)

    @property
    def hints(self) -> list[Callable[[Pairs], Array]]:
        """The scores that are quick enough to pick a shortlist from a node's pool."""
        return [self._factors.likeness] if self._factors else []

    def _apart(self, pairs: Pairs) -> Pairs:
        return Pairs(pairs.rows, pairs.columns + np.int32(self.shape[0]))

    def _directions(self, pairs: Pairs) -> list[Array]:
        """The reverse link, the four ways to share a neighbour, and who returns links."""
        n, (sent, received) = self.shape[0], self._ways
        reverse = pairs.mirrored().codes(n)
        found = [find(known, reverse) >= 0 for known in (self.codes, self.masked)]
        for first in self._ways:
            for second in self._ways:
                found.append(np.log1p(seen.common_neighbours(first, second, pairs, np.ones(n))))
        mutual = sent.degrees + received.degrees - self._any_way.degrees
        for way in self._ways:
            returned = np.log((mutual + 0.5) / (way.degrees - mutual + 0.5))
            found += [returned[nodes] for nodes in pairs]
            found += [np.log1p(way.degrees)[nodes] for nodes in pairs]
        return [column.astype(np.float32) for column in found]


def _from_both_ends(graph: Adjacency, pairs: Pairs) -> list[Array]:
    both = seen.surroundings(graph, Pairs(np.concatenate(pairs), np.concatenate(pairs[::-1])))
    there, back = both[: pairs.size], both[pairs.size :]
    degrees = there[:, seen.DEGREE], back[:, seen.DEGREE]
    # A walk is as likely one way as the other, once it is weighed by its first node's degree.
    walks = np.maximum(*(end[:, : seen.STEPS] * end[:, [seen.DEGREE]] for end in (there, back)))
    common = np.maximum(there[:, seen.COMMON], back[:, seen.COMMON])
    distance = np.minimum(there[:, seen.DISTANCE], back[:, seen.DISTANCE])
    direct = np.maximum(there[:, seen.DIRECT] * degrees[0], back[:, seen.DIRECT] * degrees[1])
    found = [
        np.log(walks + 1e-4),
        np.sqrt(walks[:, :2]),
        np.log1p(common),
        np.log1p(np.maximum(there[:, seen.PATHS], back[:, seen.PATHS])),
        np.log(distance),
        np.equal.outer(distance, (2, 3, 4, seen.FAR)).astype(np.float32),
        np.where(distance < seen.FAR, distance % 2 - 0.5, 0),
        np.log(direct + 1e-7),
    ]
    for own, other in ((there, back), (back, there)):
        degree, others = own[:, seen.DEGREE], np.maximum(other[:, seen.DEGREE], 1)
        nearer = np.where(own[:, seen.DISTANCE] < seen.FAR, own[:, seen.NEARER], len(graph.starts))
        found += [
            np.log1p(own[:, seen.DEGREE :]),
            np.equal.outer(degree, (0, 1, 2)).astype(np.float32),
            np.log(nearer),
            np.minimum(common / (degree + 1), 1),
            2 * own[:, seen.TRIANGLES] / (degree * (degree - 1) + 1),
            own[:, seen.CLOSED] / (common * degree + 1),
            np.sqrt(own[:, [seen.LIKENESS, seen.SQUARED_LIKENESS]] / others[:, None]),
            np.log(own[:, seen.SQUARED_LIKENESS] + 0.01),
            own[:, seen.BEST_LIKENESS],
        ]
    return found
