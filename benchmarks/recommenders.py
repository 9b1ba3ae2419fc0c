"""Rivals that suggest items to users: popularity, EASE (Steck 2019) and GF-CF (Shen et al. 2021).

Each takes the [user, item] links and its settings, and gives a function from users to scores.
"""

from collections.abc import Callable
from itertools import product

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import svds

from spp_core.numerics.arrays import Array

Scorer = Callable[[Array], Array]
AT_ONCE = 500


def batches(count: int) -> list[slice]:
    return [slice(start, start + AT_ONCE) for start in range(0, count, AT_ONCE)]


def popularity(links: sparse.csr_array) -> Scorer:
    return lambda users: np.tile(links.sum(axis=0), (len(users), 1))


def ease(links: sparse.csr_array, penalty: float) -> Scorer:
    """Exact, through the users' Gram matrix, which is the smaller here (Woodbury's identity)."""
    size, items = links.shape[0], links.T.tocsr()
    inverse = np.empty((size, size), np.float32)
    for some in batches(size):
        inverse[some] = (links[some] @ items).toarray()
    inverse[np.diag_indices(size)] += penalty
    linalg.lapack.spotrf(inverse.T, overwrite_a=True, clean=False)
    linalg.lapack.spotri(inverse.T, overwrite_c=True)
    explained = np.zeros(links.shape[1])
    for some in batches(size):  # LAPACK has filled only the lower half
        inverse[some, some] = np.tril(inverse[some, some]) + np.tril(inverse[some, some], -1).T
        inverse[some, some.stop :] = inverse[some.stop :, some].T
        explained += links[some].multiply(inverse[some] @ links).sum(axis=0)
    return lambda users: -(inverse[users] @ links) / (1 - explained)


def gf_cf(links: sparse.csr_array, rank: int, weight: float) -> Scorer:
    across, down = (links.sum(axis=axis).clip(1) ** -0.5 for axis in (1, 0))
    normal = sparse.csr_array(sparse.diags_array(across) @ links @ sparse.diags_array(down))
    factors = svds(normal, rank, return_singular_vectors="vh", random_state=0)[2]

    def scores(users: Array) -> Array:
        projected = (links[users] * down) @ factors.T @ factors / down
        return np.asarray((links[users] @ normal.T @ normal).toarray() + weight * projected)

    return scores


RIVALS: dict[str, tuple[Callable[..., Scorer], list[dict[str, float]]]] = {
    "Popularity": (popularity, [{}]),
    "EASE": (ease, [{"penalty": penalty} for penalty in (30, 60, 120, 240)]),
    "GF-CF": (
        gf_cf,
        [{"rank": rank, "weight": weight} for rank, weight in product((64, 256), (0.1, 0.3, 0.9))],
    ),
}
"""Each with the settings that are tried on the validation links."""
