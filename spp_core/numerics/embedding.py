"""Low-rank factors of a sparse matrix, by subspace iteration (Halko, Martinsson and Tropp 2011)."""

import numpy as np
from scipy.sparse import csr_array

from spp_core.numerics.arrays import Array

_ROUNDS = 2


def principal_axes(vectors: Array) -> tuple[Array, Array]:
    """Left singular vectors and values, the weakest first.

    Through the small Gram matrix, which is much quicker than a QR factoring of a tall one.
    """
    squares, turn = np.linalg.eigh((vectors.T @ vectors).astype(np.float64))
    lost_in_rounding = (1e-6 if vectors.dtype == np.float32 else 1e-9) * squares.max() + 1e-30
    strengths = np.sqrt(np.maximum(squares, lost_in_rounding))
    return vectors @ (turn / strengths).astype(vectors.dtype), strengths


def orthonormal(vectors: Array) -> Array:
    return principal_axes(vectors)[0]


def projected_rows(matrix: csr_array, start: Array, by_qr: bool = False) -> Array:
    """Each row's coordinates in about the space of the leading right singular vectors.

    `start` is random, with a row for each column of the matrix and a column for each factor.
    `by_qr` is slower, and loses less in rounding. The baselines' seeded starts depend on its basis.
    """
    basis = (lambda vectors: np.linalg.qr(vectors).Q) if by_qr else orthonormal
    for _ in range(_ROUNDS):
        rows = matrix @ basis(start)
        start = matrix.T @ (basis(rows) if by_qr else rows)
    return np.asarray(matrix @ basis(start))
