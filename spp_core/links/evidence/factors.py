"""Many factors of the matrix with its degrees divided out, which see a node's finer tastes.

The recommender GF-CF projects on such factors at one rank. Here the projection is given at
several, so what each band of factors is worth can be learned.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from spp_core.numerics.arrays import Array, Kind, Pairs
from spp_core.numerics.compiled import kernel
from spp_core.numerics.embedding import orthonormal, principal_axes

BANDS = 6
"""Each doubles the rank."""
_ROUNDS = 4
_MOST_WORK, _MOST_NUMBERS = 2e10, 64_000_000
"""Nodes times the squared rank, and nodes times the rank."""
_LEAST_NODES = 200


def has_factors(kind: Kind, shape: tuple[int, int]) -> bool:
    """They tell nothing more where nodes can share neighbours, or where one side is small."""
    return kind == "bipartite" and min(shape) >= _LEAST_NODES


class Factors(NamedTuple):
    """The normalised matrix is about `rows @ columns.T`, with the strongest factor first."""

    rows: Array
    columns: Array
    ranks: Array
    lengths: tuple[Array, Array]
    """For both axes, [node, rank]."""
    roots: tuple[Array, Array]
    """Of the degrees."""

    @staticmethod
    def of(cells: Pairs, shape: tuple[int, int]) -> "Factors":
        across, down = (
            np.sqrt(np.bincount(nodes, minlength=size).clip(1), dtype=np.float32)
            for nodes, size in zip(cells, shape, strict=True)
        )
        values = 1 / (across[cells.rows] * down[cells.columns])
        matrix = sparse.csr_array((values, tuple(cells)), shape=shape)
        rank = math.isqrt(int(min(cells.size / 3, _MOST_WORK / sum(shape))))
        rows, columns = _factored(matrix, max(min(rank, *shape, _MOST_NUMBERS // sum(shape)), 1))
        ranks = np.ceil(rows.shape[1] / 2.0 ** np.arange(BANDS)[::-1]).astype(np.int64)
        within = np.less.outer(np.arange(rows.shape[1]), ranks).astype(np.float32)
        first, second = (np.sqrt(side**2 @ within + 1e-8) for side in (rows, columns))
        return Factors(rows, columns, ranks, (first, second), (across, down))

    def __call__(self, pairs: Pairs) -> list[Array]:
        """[pair, rank]: the approximations of a link, and the cosines of the two nodes."""
        found = self._products(pairs)
        roots = self.roots[0][pairs.rows] * self.roots[1][pairs.columns]
        lengths = self.lengths[0][pairs.rows] * self.lengths[1][pairs.columns]
        return [np.arcsinh(100 * found * roots[:, None]), found / lengths]

    def likeness(self, pairs: Pairs) -> Array:
        """One score: the approximations at the higher ranks, summed."""
        roots = self.roots[0][pairs.rows] * self.roots[1][pairs.columns]
        return np.asarray(self._products(pairs)[:, BANDS // 2 :].sum(axis=1) * roots)

    def _products(self, pairs: Pairs) -> Array:
        found = np.empty((pairs.size, BANDS), np.float32)
        _multiply(self.rows, self.columns, self.ranks, pairs.rows, pairs.columns, found)
        return found


def _factored(matrix: sparse.sparray, rank: int) -> tuple[Array, Array]:
    """Subspace iteration, on the shorter axis."""
    if matrix.shape[0] < matrix.shape[1]:
        return _factored(matrix.T, rank)[::-1]
    right = np.random.default_rng(0).standard_normal((matrix.shape[1], rank), np.float32)
    for _ in range(_ROUNDS):
        right = orthonormal(matrix.T @ (matrix @ right))
    left, strengths = principal_axes(matrix @ right)
    left, roots = left[:, ::-1], np.sqrt(strengths[::-1], dtype=np.float32)
    return left * roots, matrix.T @ left / roots


@kernel
def _multiply(
    left: Array, right: Array, ranks: Array, rows: Array, columns: Array, found: Array
) -> None:
    for pair in range(len(rows)):
        own, other = left[rows[pair]], right[columns[pair]]
        total, start = np.float32(0), np.uint64(0)
        for band in range(len(ranks)):
            for factor in range(start, np.uint64(ranks[band])):
                total += own[factor] * other[factor]
            found[pair, band], start = total, np.uint64(ranks[band])
