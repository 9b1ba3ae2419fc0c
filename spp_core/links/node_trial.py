"""How many of a node's hidden links its own list finds, beside the lists of simple rules."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import sparse

from spp_core.data.masked import Data
from spp_core.data.walks import Adjacency
from spp_core.links.densest import top
from spp_core.links.suggesting import USUAL_COUNT, Block, Lists, Suggester, barred, neighbours
from spp_core.numerics.arrays import Array, Pairs, find

MOST_NODES = 500
METHODS = ("fit", "popularity", "paths of three links", "resource allocation", "returns a link")
_NODES_AT_ONCE = 50
Rule = Callable[[Array], sparse.csr_array]
"""From nodes to [node, other]: scores, of which most are 0."""


def tested_nodes(data: Data, seed: int) -> Array:
    """A sample of those with a hidden link; of a bipartite or directed network, its sources."""
    nodes = np.unique(_hidden(data).rows)
    return np.sort(np.random.default_rng(seed).permutation(nodes)[:MOST_NODES])


def list_scores(data: Data, suggester: Suggester, nodes: Array) -> Array:
    """[method, recall or NDCG], for `METHODS`. A rule that does not apply finds nothing."""
    ruled = (_by_rule(data.visible, rule, nodes) for rule in _rules(data.visible))
    found, hidden = np.zeros((len(METHODS), 2)), _hidden(data)
    codes, wanted = np.sort(hidden.codes(data.n_nodes)), np.bincount(hidden.rows)[nodes]
    for place, lists in enumerate([suggester.lists([Block(nodes)], USUAL_COUNT), *ruled]):
        right = lists.take(find(codes, Pairs(*lists[:2]).codes(data.n_nodes)) >= 0)
        hits = np.zeros((len(nodes), USUAL_COUNT), bool)
        hits[np.searchsorted(nodes, right.nodes), right.ranks - 1] = True
        found[place] = recall_and_ndcg(hits, wanted)
    return found


def recall_and_ndcg(hits: Array, wanted: Array) -> tuple[float, float]:
    """Means over the nodes. `hits` is [node, rank], and `wanted` counts each one's hidden links.

    >>> recall_and_ndcg(np.array([[0, 0, 1], [1, 1, 1]]), np.array([1, 6]))
    (0.75, 0.75)
    """
    gains = 1 / np.log2(np.arange(hits.shape[1]) + 2)
    ideal = gains.cumsum()[np.minimum(wanted, len(gains)) - 1]
    return float((hits.sum(axis=1) / wanted).mean()), float(
        (hits @ gains / ideal).clip(0, 1).mean()
    )


def _hidden(data: Data) -> Pairs:
    links = data.cells_of(data.masked.take(data.held_out[data.truth > 0]))
    return Pairs(links.rows, links.columns + data.column_shift)


def _rules(data: Data) -> Iterator[Rule]:
    """In the order of `METHODS`. Ties go by popularity, which is thus a rule of ties alone."""
    near = neighbours(data).matrix()
    sent = Adjacency.of(data.links, data.n_nodes).matrix() if data.kind == "directed" else near
    received = sent.T.tocsr()

    def damped(links: sparse.csr_array, power: float) -> sparse.csr_array:
        return sparse.csr_array(sparse.diags_array(links.sum(axis=1).clip(1) ** -power) @ links)

    back, forth, shared = damped(received, 0.5), damped(sent, 0.5), damped(near, 1)
    yield lambda nodes: sparse.csr_array((len(nodes), data.n_nodes))
    yield lambda nodes: sent[nodes] @ back @ forth
    if data.kind != "bipartite":
        yield lambda nodes: near[nodes] @ shared
    if data.kind == "directed":
        yield lambda nodes: received[nodes]


def _by_rule(data: Data, rule: Rule, nodes: Array) -> Lists:
    popularity = np.append(np.zeros(data.column_shift), data.axis_degrees[1])
    popular = data.column_shift + np.argsort(-data.axis_degrees[1], kind="stable")
    found, scores = [], np.zeros(data.n_nodes)
    for some in np.array_split(nodes, -(-len(nodes) // _NODES_AT_ONCE)):
        table = rule(some)
        for node, start, end in zip(some, table.indptr, table.indptr[1:], strict=False):
            taken, scored = np.append(barred(data).of_node(node), node), table.indices[start:end]
            scores[scored], scores[taken] = table.data[start:end], -1
            spare = popular[: USUAL_COUNT + len(taken)]
            others = np.append(scored[scores[scored] > 0], spare[scores[spare] == 0])
            others = others[top(scores[others] + 1e-12 * popularity[others], USUAL_COUNT)]
            found.append(Lists.of(node[None], others[None], scores[others][None]))
            scores[scored] = scores[taken] = 0
    return Lists.joined(*found)
