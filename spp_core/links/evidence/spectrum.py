"""Low-rank approximations of the matrix, which see what is spread too thin for a patch."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from spp_core.numerics.arrays import Array, Pairs
from spp_core.numerics.embedding import orthonormal, principal_axes, projected_rows

RANKS = (1, 3, 6, 12, 24, 48)
_SPARE = 8


class Spectrum(NamedTuple):
    """The matrix is about `rows @ columns.T`, with the strongest factor first."""

    rows: Array
    columns: Array
    density: float

    @staticmethod
    def of(cells: Pairs, shape: tuple[int, int]) -> "Spectrum":
        matrix = sparse.csr_array((np.ones(cells.size), tuple(cells)), shape=shape)
        width = min(RANKS[-1] + _SPARE, *shape)
        start = np.random.default_rng(0).standard_normal((shape[1], width))
        right, strengths = principal_axes(matrix.T @ orthonormal(projected_rows(matrix, start)))
        right, strengths = right[:, ::-1], strengths[::-1]
        rows = matrix @ right / np.sqrt(strengths)
        columns = right * np.sqrt(strengths)
        density = (cells.size + 1) / (shape[0] * shape[1])
        return Spectrum(rows.astype(np.float32), columns.astype(np.float32), density)

    def scores(self, pairs: Pairs) -> Array:
        """[pair, rank]: the approximations."""
        terms = self.rows[pairs.rows] * self.columns[pairs.columns]
        return np.asarray(terms @ np.less.outer(np.arange(terms.shape[1]), RANKS).astype("f4"))
