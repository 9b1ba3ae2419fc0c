"""What the two nodes of a likely link have in common, in words."""

import numpy as np
from scipy.sparse import csr_array

from spp_core.attributes.relevance import relevance
from spp_core.attributes.traits import Traits
from spp_core.data.walks import Adjacency
from spp_core.numerics.arrays import Array
from spp_core.results.attributes.marks import in_words, is_plural
from spp_core.results.grouping.node_table import names
from spp_core.results.outcome import Outcome, predictor
from spp_core.results.text import listed, shortened

NAMED = 4
_MOST_NEIGHBOURS = 200


def shared_attributes(fit: Outcome, graph: Adjacency, one: int, other: int) -> str | None:
    """Or else what one of them shares with the other's neighbours. Nodes are numbered together."""
    if not (traits := predictor(fit).traits()):
        return None
    found = relevance(fit.data.visible)
    if shared := _named(traits, traits.rows[[one]], traits.rows[[other]], found.linked.effect > 0):
        return f"They have in common: {shared}."
    for own, theirs in ((one, other), (other, one)):
        rows = traits.rows[graph.of_node(theirs)[:_MOST_NEIGHBOURS]]
        if shared := _named(traits, traits.rows[[own]], rows, found.sharing.effect > 0):
            name = names(fit)
            return f"{name[own]} has in common with neighbours of {name[theirs]}: {shared}."
    return None


def _named(traits: Traits, own: csr_array, others: csr_array, attracts: Array) -> str:
    """The features of `own` that these others have more often than nodes do at large."""
    features, theirs = traits.features, others[:, own.indices]
    places, column_of = own.indices, features.column_of[own.indices]
    usual = features.holders[places] / traits.known.sum()
    is_common = (theirs > 0).sum(axis=0) > np.maximum(usual, 0.25) * others.shape[0]
    weights = own.data * theirs.sum(axis=0) * (is_common & attracts[column_of] & (own.data > 0))
    said: dict[object, str] = {}
    for k in np.argsort(-weights, kind="stable")[: np.count_nonzero(weights > 0)].tolist():
        name, kind = features.columns[column_of[k]]
        text = in_words(features, places[k])
        if kind == "category":
            text = f"{shortened(name, 32)} {shortened(features.names[places[k]], 32)}"
        said.setdefault(text if is_plural(kind) else column_of[k], text)
    return listed(list(said.values())[:NAMED], len(said)) if said else ""
