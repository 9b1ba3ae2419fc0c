"""The rivals on sparse networks: resource allocation, L3, and a stack of local features.

All work on dense tables, so they are exact, and limited to a few thousand nodes.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import shortest_path
from sklearn.ensemble import HistGradientBoostingClassifier, RandomForestClassifier

from spp_core.numerics.arrays import Array, Pairs

FOLDS = 5
NON_LINKS_PER_LINK = 5
LEAST_LINKS_FOR_BOOSTING = 1500


def adjacency(links: Pairs, n_nodes: int) -> sparse.csr_array:
    upper = sparse.csr_array((np.ones(links.size), tuple(links)), shape=(n_nodes, n_nodes))
    return upper + upper.T


def resource_allocation(matrix: sparse.csr_array) -> Array:
    return np.asarray((matrix @ _by_degree(matrix, -1) @ matrix).toarray())


def l3(matrix: sparse.csr_array) -> Array:
    """Paths of three links, each over the root of its inner degrees (Kovács et al. 2019)."""
    inner = _by_degree(matrix, -0.5)
    return np.asarray(matrix @ (inner @ matrix @ inner @ matrix).toarray())


def non_links(links: Pairs, among: Array, count: int, rng: np.random.Generator) -> Pairs:
    """Up to `count` distinct pairs of these nodes, drawn uniformly."""
    width = int(max(among.max(), links.columns.max())) + 1
    drawn = Pairs.of(*rng.choice(among, (2, 4 * count + 100))).upper()
    codes = drawn.take(drawn.rows != drawn.columns).codes(width)
    return Pairs.from_codes(rng.permutation(np.setdiff1d(codes, links.codes(width)))[:count], width)


def stack(links: Pairs, n_nodes: int, pairs: Pairs, seed: int) -> Array:
    """Trees that learn from links which they hide from themselves, a fifth at a time."""
    rng, tables, truths = np.random.default_rng(seed), [], []
    for hidden in np.array_split(rng.permutation(links.size), FOLDS):
        matrix = adjacency(links.take(np.delete(np.arange(links.size), hidden)), n_nodes)
        linked = matrix.sum(axis=1) > 0  # as in the test, both nodes keep a link
        found = links.take(hidden[linked[links.rows[hidden]] & linked[links.columns[hidden]]])
        others = non_links(links, np.flatnonzero(linked), NON_LINKS_PER_LINK * len(hidden), rng)
        tables.append(_features(matrix, Pairs(*np.hstack([found, others]))))
        truths.append(np.arange(found.size + others.size) < found.size)
    if links.size < LEAST_LINKS_FOR_BOOSTING:
        trees = RandomForestClassifier(200, min_samples_leaf=3, random_state=seed)
    else:
        trees = HistGradientBoostingClassifier(
            learning_rate=0.05, max_iter=150, max_leaf_nodes=15, random_state=seed
        )
    trees.fit(np.vstack(tables), np.concatenate(truths))
    return np.asarray(trees.predict_proba(_features(adjacency(links, n_nodes), pairs))[:, 1])


def _by_degree(matrix: sparse.csr_array, power: float) -> sparse.dia_array:
    return sparse.diags_array(np.maximum(matrix.sum(axis=1), 1) ** power)


def _features(matrix: sparse.csr_array, pairs: Pairs) -> Array:
    degree, square = matrix.sum(axis=1), matrix @ matrix
    common = square.toarray()[pairs]
    sources, row = np.unique(pairs.rows, return_inverse=True)
    distance = shortest_path(matrix, unweighted=True, indices=sources)[row, pairs.columns]
    columns = [
        resource_allocation(matrix)[pairs],
        common,
        common / np.maximum(degree[pairs.rows] + degree[pairs.columns] - common, 1),
        degree[pairs.rows] * degree[pairs.columns],
        np.minimum(distance, len(degree)),
    ]
    step = _by_degree(matrix, -0.5) @ matrix @ _by_degree(matrix, -0.5)
    walks = step[:, sources].toarray()
    for _ in range(2, 7):
        walks = step @ walks
        columns.append(walks[pairs.columns, row])
    clustering = (square * matrix).sum(axis=1) / np.maximum(degree * (degree - 1), 1)
    ends = np.where(degree[pairs.rows] > degree[pairs.columns], pairs[::-1], pairs)
    for by_node in (degree, clustering, matrix @ degree / np.maximum(degree, 1)):
        columns += [by_node[nodes] for nodes in ends]
    return np.column_stack(columns)
