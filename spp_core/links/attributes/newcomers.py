"""Links of a node that has attributes and no link. The patches know nothing of such a node.

What its attributes are worth is learned on nodes whose links are all hidden, a tenth at a time.
"""

import numpy as np
from numpy.random import Generator

from spp_core.attributes.traits import Traits
from spp_core.data.masked import Data
from spp_core.data.walks import distinct
from spp_core.links.attributes.likeness import Likeness, regressed
from spp_core.links.evidence.learning import FOLDS, Examples
from spp_core.links.evidence.perceptron import Perceptron, train
from spp_core.numerics.arrays import Array, Pairs

MOST_LINKS = 10_000
NON_LINKS_PER_LINK = 10
ACTIVITY = 10
"""How many numbers `NewcomerEvidence` adds to the likeness."""


class NewcomerEvidence:
    """Likeness, and how busy each end is, and nodes with its attributes are."""

    def __init__(self, likeness: Likeness) -> None:
        self.likeness, size = likeness, len(likeness.graph.degrees)
        ways = [np.bincount(nodes, minlength=size) for nodes in likeness.ends]
        if likeness.kind != "directed":
            ways = [likeness.graph.degrees] * 2
        busy, is_linked = np.log1p(np.column_stack(ways)), likeness.graph.degrees > 0
        above = (busy - busy.sum(axis=0) / max(is_linked.sum(), 1)) * is_linked[:, None]
        activity = [busy, ~is_linked, regressed(likeness.traits.factors, above, is_linked)]
        self._activity = np.column_stack(activity).astype(np.float32)

    def __call__(self, pairs: Pairs) -> Array:
        likeness = self.likeness
        if likeness.kind == "undirected":
            pairs = likeness.graph.quieter_first(pairs)
        ends = pairs.rows, pairs.columns + likeness.shift
        return np.column_stack([*likeness(pairs), *(self._activity[nodes] for nodes in ends)])


def are_new(data: Data, traits: Traits) -> Array:
    """By node."""
    return np.asarray((data.whole.degrees == 0) & traits.known)


def learn(data: Data, traits: Traits, seed: int) -> Perceptron | None:
    """It gives the log-odds of a link. None if no linked node has attributes."""
    rng, found, count = np.random.default_rng([seed, data.links.size]), [], 0
    models = rng.permutation(np.flatnonzero((data.degrees > 0) & traits.known))
    for nodes in filter(len, np.array_split(models, FOLDS)):
        found.append(_fold(data, traits, nodes, rng))
        if (count := count + found[-1].linked.sum()) >= MOST_LINKS:
            break
    if not found:
        return None
    return train(*Examples(*map(np.concatenate, zip(*found, strict=True))), rng)


def _fold(data: Data, traits: Traits, nodes: Array, rng: Generator) -> Examples:
    is_new = np.isin(np.arange(data.n_nodes), nodes)
    hidden = is_new[data.ends.rows] | is_new[data.ends.columns]
    links = data.links.take(rng.permutation(np.flatnonzero(hidden))[:MOST_LINKS])
    (height, width), shift = data.shape, data.column_shift
    senders, receivers = nodes[nodes < height], nodes[nodes >= shift] - shift
    # Cells of the matrix in the new nodes' rows, and then in their columns.
    across, cells = len(senders) * width, len(senders) * width + len(receivers) * height
    drawn = rng.choice(cells, min(NON_LINKS_PER_LINK * links.size, cells), replace=False)
    row, column = np.divmod(drawn[drawn < across], width)
    late_column, late_row = np.divmod(drawn[drawn >= across] - across, height)
    others = Pairs.of(np.append(senders[row], late_row), np.append(column, receivers[late_column]))
    others = Pairs.from_codes(distinct(data.codes_of(others))[0], width)
    is_taken = (
        data.is_listed(others) | data.on_diagonal(others) | (data.places_in_masked(others) >= 0)
    )
    pairs = Pairs(*np.hstack([links, others.take(~is_taken)]))
    chance = 1 - (1 - len(drawn) / cells) ** (1 + (data.kind == "undirected"))
    evidence = NewcomerEvidence(Likeness(traits, data.kind, data.shape, data.links.take(~hidden)))
    offsets = np.full(pairs.size, np.log(links.size / hidden.sum() / chance))
    return Examples(evidence(pairs), np.arange(pairs.size) < links.size, offsets)
