"""Why a pair may be a missing link, in words."""

from typing import NamedTuple

import numpy as np

from spp_core.data.walks import Adjacency
from spp_core.numerics.arrays import Array, Pairs
from spp_core.posterior.memo import once
from spp_core.results.attributes.sharing import shared_attributes
from spp_core.results.outcome import Outcome, family_of, predictor
from spp_core.results.records import PatchTag
from spp_core.results.text import listed, shortened

NAMED = 3
_MOST_SEARCHED = 20_000


class Nearness(NamedTuple):
    shared: int
    """Neighbours that the two have in common, whatever the direction."""
    sentence: str | None


def reasons(
    fit: Outcome, row: int, column: int, patches: list[PatchTag], near: Nearness, returns: bool
) -> list[str]:
    """Never empty."""
    source, target = fit.network.rows.names[row], fit.network.columns.names[column]
    found = [f"{target} already links to {source}."] if returns else []
    pair, ends = Pairs.of([row], [column]), (row, column + fit.data.column_shift)
    if fit.data.cells and fit.data.whole.is_listed(pair):
        layers = family_of(fit).text(fit.network, int(fit.network.places_of(pair)[0]))
        found.append(f"They are linked in other layers: {shortened(str(layers), 80)}.")
    is_placed = not predictor(fit).traits() or fit.data.whole.degrees[list(ends)].all()
    if patches and is_placed:  # a node with no link lies in its patches by accident
        noun = "patch" if fit.settings.has_patches else "block"
        others = f", and in {len(patches) - 1:,} more" * (len(patches) > 1)
        found.append(f"It lies in the {noun} “{patches[0].name}”{others}.")
    if near.sentence:
        found.append(near.sentence)
    if shared := shared_attributes(fit, _graph(fit), *ends):
        found.append(shared)
    if predictor(fit).is_forecast():
        recency = predictor(fit).past(fit.final).recency()
        events = recency.activity[[row, column + fit.data.column_shift]].astype(int)
        if events.any():
            found.append(
                "They took part in {:,} and {:,} of the latest tenth of events.".format(*events)
            )
    degrees = (len(_graph(fit).of_node(node)) for node in ends)
    return found or [f"They have {' and '.join(map('{:,}'.format, degrees))} neighbours."]


def nearness(fit: Outcome, row: int, column: int) -> Nearness:
    graph, ends = _graph(fit), (row, column + fit.data.column_shift)
    own, theirs = (graph.of_node(node) for node in ends)
    shared = np.intersect1d(own, theirs, assume_unique=True)
    if len(shared):
        count = f"{len(shared):,} neighbour{'s' * (len(shared) > 1)}"
        return Nearness(len(shared), f"They share {count}: {_named(fit, shared)}.")
    own, theirs = own[own != ends[1]], theirs[theirs != row]
    between = theirs[np.isin(theirs, _neighbours(graph, own[:_MOST_SEARCHED]))]
    if len(between):
        source, target = fit.network.rows.names[row], fit.network.columns.names[column]
        named = _named(fit, between)
        return Nearness(0, f"{source} shares neighbours with {named}, which {target} is linked to.")
    return Nearness(0, None)


def _neighbours(graph: Adjacency, nodes: Array) -> Array:
    return np.concatenate([nodes[:0], *map(graph.of_node, nodes)])


def _named(fit: Outcome, nodes: Array) -> str:
    """Row nodes. Those with few links first, since they tell the most."""
    starts = _graph(fit).starts
    telling = nodes[np.argsort(starts[nodes + 1] - starts[nodes], kind="stable")[:NAMED]]
    return listed([fit.network.rows.names[node] for node in telling], len(nodes))


@once
def _graph(fit: Outcome) -> Adjacency:
    return Adjacency.both_ways(fit.data.whole.ends, fit.network.n_nodes)
