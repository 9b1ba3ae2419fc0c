"""Low-rank approximations of the matrix, which see what is spread too thin for a patch."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from spp_core.numerics.arrays import Array, Pairs

RANKS = (1, 3, 6, 12, 24, 48)
_SPARE, _ROUNDS = 8, 3


class Spectrum(NamedTuple):
    """The matrix is about `rows @ columns.T`, with the strongest factor first."""

    rows: Array
    columns: Array
    density: float

    @staticmethod
    def of(cells: Pairs, shape: tuple[int, int]) -> "Spectrum":
        """By subspace iteration (Halko, Martinsson and Tropp 2011)."""
        matrix = sparse.csr_array((np.ones(cells.size), tuple(cells)), shape=shape)
        width = min(RANKS[-1] + _SPARE, *shape)
        right = np.random.default_rng(0).standard_normal((shape[1], width))
        for _ in range(_ROUNDS):
            left = _axes(matrix @ right)[0]
            right, strengths = _axes(matrix.T @ left)
        rows = matrix @ right / np.sqrt(strengths)
        columns = right * np.sqrt(strengths)
        density = (cells.size + 1) / (shape[0] * shape[1])
        return Spectrum(rows.astype(np.float32), columns.astype(np.float32), density)

    def scores(self, pairs: Pairs) -> Array:
        """[pair, rank]: the approximations."""
        terms = self.rows[pairs.rows] * self.columns[pairs.columns]
        return np.asarray(terms @ np.less.outer(np.arange(terms.shape[1]), RANKS).astype("f4"))


def _axes(vectors: Array) -> tuple[Array, Array]:
    """Left singular vectors and values, largest first."""
    squares, turn = np.linalg.eigh(vectors.T @ vectors)
    strengths = np.sqrt(np.maximum(squares[::-1], 1e-9 * max(squares[-1], 1)))
    return vectors @ (turn[:, ::-1] / strengths), strengths
