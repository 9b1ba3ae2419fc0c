"""What the two nodes of a likely link have in common, in words."""

import numpy as np
from scipy.sparse import csr_array

from spp_core.attributes.relevance import relevance
from spp_core.attributes.traits import Traits
from spp_core.data.walks import Adjacency
from spp_core.numerics.arrays import Array, find
from spp_core.results.attributes.marks import in_words, is_plural
from spp_core.results.grouping.node_table import names
from spp_core.results.outcome import Outcome, predictor
from spp_core.results.text import listed

NAMED = 4
_MOST_NEIGHBOURS = 50
_LEAST_SHARE = 0.25
"""Of the neighbours."""


def shared_attributes(fit: Outcome, graph: Adjacency, one: int, other: int) -> str | None:
    """Or else what one of them shares with the other's neighbours. Nodes are numbered together."""
    if not (traits := predictor(fit).traits()):
        return None
    found = relevance(fit.data.visible)
    if shared := _named(traits, traits.rows, one, [other], found.linked.effect > 0):
        return f"They have in common: {shared}."
    for own, theirs in ((one, other), (other, one)):
        others = graph.of_node(theirs)[:_MOST_NEIGHBOURS].tolist()
        if others and (
            shared := _named(traits, traits.brief, own, others, found.sharing.effect > 0)
        ):
            name = names(fit)
            return f"{name[own]} has in common with neighbours of {name[theirs]}: {shared}."
    return None


def _named(traits: Traits, rows: csr_array, own: int, others: list[int], attracts: Array) -> str:
    """The features of `own` that these others have more often than nodes do at large."""
    features, (places, values) = traits.features, _held(rows, own)
    theirs = find(places, np.concatenate([_held(rows, node)[0] for node in others]))
    shares = np.bincount(theirs + 1, minlength=len(places) + 1)[1:] / len(others)
    usual, column_of = features.holders[places] / len(traits.known), features.column_of[places]
    telling = np.flatnonzero((shares > usual.clip(_LEAST_SHARE)) & attracts[column_of])
    telling = telling[np.argsort(-(values * shares)[telling], kind="stable")]
    # A column that is no list speaks once: of a number's ranges, by the narrowest.
    is_several = np.array([is_plural(column.kind) for column in features.columns])[column_of]
    voices = np.where(is_several, places, -1 - column_of)[telling]
    said = places[telling[np.sort(np.unique(voices, return_index=True)[1])]]
    named = [in_words(features, feature, with_column=True) for feature in said[:NAMED]]
    return listed(named, len(said)) if named else ""


def _held(rows: csr_array, node: int) -> tuple[Array, Array]:
    span = slice(rows.indptr[node], rows.indptr[node + 1])
    places, values = rows.indices[span], rows.data[span]
    return places[values > 0], values[values > 0]
