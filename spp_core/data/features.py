"""What is known about the nodes apart from their links, where the user asks to have it used.

A column of the user's table becomes features: a category's values, a text's words, or a number's
overlapping ranges. Two nodes are alike as far as they share features, and above all rare ones.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array, hstack

from spp_core.numerics.arrays import Array
from spp_core.numerics.embedding import orthonormal, principal_axes, projected_rows

MOST_FACTORS = 64
_SPARE_FACTORS = 16  # the last factors of a subspace iteration are the least exact
_FEW_VALUES = 1_000_000  # then it is cheap to go on until they are

ColumnKind = Literal["category", "number", "text", "list", "vector"]


class Column(NamedTuple):
    name: str
    kind: ColumnKind
    """A list gives a node any number of tags. A vector is many numbers that belong together."""


@dataclass(frozen=True, eq=False)
class Features:
    matrix: csr_array
    """[node, feature], in float32; in a bipartite network the rows, then the columns.

    A vector's entries are standard scores. All others are positive.
    """
    names: tuple[str, ...]
    """Of each feature, such as "Boston" or "30 to 45"."""
    column_of: Array
    """For each feature, a place in `columns`. A column's features stand together."""
    columns: tuple[Column, ...]

    @staticmethod
    def of_column(column: Column, names: Sequence[str], matrix: csr_array) -> "Features":
        return Features(_tidy(matrix), tuple(names), np.zeros(len(names), np.int32), (column,))

    @staticmethod
    def side_by_side(parts: Sequence["Features"]) -> "Features":
        firsts = np.cumsum([0, *(len(part.columns) for part in parts)])
        column_of = [part.column_of + first for part, first in zip(parts, firsts, strict=False)]
        return Features(
            _tidy(hstack([part.matrix for part in parts], format="csr")),
            tuple(name for part in parts for name in part.names),
            np.concatenate(column_of).astype(np.int32),
            tuple(column for part in parts for column in part.columns),
        )

    def of_nodes(self, places: Array) -> "Features":
        """With these nodes' rows, and an empty row for each -1."""
        new = np.flatnonzero(places >= 0)
        shape = len(places), self.matrix.shape[0]
        picks = csr_array((np.ones(len(new), np.float32), (new, places[new])), shape)
        return replace(self, matrix=_tidy(picks @ self.matrix))

    def of_moved(self, axes: Sequence[tuple[Array, int]]) -> "Features":
        """For each axis: each node's new number or -1, and how many nodes there are now."""
        places, first = [np.full(size, -1) for _, size in axes], 0
        for old, (new, _) in zip(places, axes, strict=True):
            old[new[new >= 0]] = first + np.flatnonzero(new >= 0)
            first += len(new)
        return self.of_nodes(np.concatenate(places))

    def span(self, column: int | np.integer) -> slice:
        """Where that column's features stand."""
        return slice(*np.searchsorted(self.column_of, np.arange(2) + column).tolist())

    @cached_property
    def holders(self) -> Array:
        """How many nodes have each feature."""
        return np.bincount(self.matrix.indices, minlength=len(self.names))

    @cached_property
    def known(self) -> Array:
        """Whether each node has a feature that another node has too."""
        return np.diff(self.by_column.indptr) > 0

    @cached_property
    def by_column(self) -> csr_array:
        """TF-IDF, with a length of 1 for each node in each column in which it has anything.

        So the product of two nodes' rows, over one column's span, is their likeness in it.
        """
        matrix, width = self.matrix, len(self.columns)
        is_vector = np.array([column.kind == "vector" for column in self.columns])[self.column_of]
        described = np.count_nonzero(np.diff(matrix.indptr))
        rarity = np.log((described + 1) / self.holders.clip(1)) * (self.holders > 1)
        damped = np.sqrt(np.abs(matrix.data)) * rarity.astype(np.float32)[matrix.indices]
        values = np.where(is_vector[matrix.indices], matrix.data, damped)
        nodes = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
        cells = nodes * width + self.column_of[matrix.indices]
        starts = np.flatnonzero(np.diff(cells, prepend=-1))
        lengths = np.sqrt(np.add.reduceat(values.astype(float) ** 2, starts)).clip(1e-30)
        values = values / np.repeat(lengths, np.diff(starts, append=len(cells)))
        return _tidy(csr_array((values, matrix.indices, matrix.indptr), matrix.shape, copy=True))

    @cached_property
    def weighted(self) -> csr_array:
        """Rows of unit length, or empty ones, in which all columns count alike."""
        return unit_rows(self.by_column)

    @cached_property
    def embedding(self) -> Array:
        """[node, factor]: `weighted` in a few factors, the strongest first."""
        return embedded(self.weighted)

    def __getstate__(self) -> dict[str, object]:
        return {each.name: getattr(self, each.name) for each in fields(self)}


def unit_rows(matrix: csr_array) -> csr_array:
    lengths = np.sqrt(matrix.multiply(matrix).sum(axis=1))
    return _tidy(diags_array(1 / np.where(lengths > 0, lengths, 1)) @ matrix)


def embedded(rows: csr_array, most: int = MOST_FACTORS) -> Array:
    """Dense rows with about the same products. They are not centred, nor scaled to unit length."""
    if rows.shape[1] <= most + _SPARE_FACTORS:
        factors = rows.toarray()
    else:
        shape = rows.shape[1], most + _SPARE_FACTORS
        factors = projected_rows(rows, np.random.default_rng(0).standard_normal(shape, np.float32))
        if rows.nnz < _FEW_VALUES:
            factors = projected_rows(rows, rows.T @ orthonormal(factors))
    axes, strengths = principal_axes(factors)
    return np.ascontiguousarray((axes * strengths)[:, ::-1][:, :most], np.float32)


def _tidy(matrix: csr_array) -> csr_array:
    matrix = csr_array(matrix, dtype=np.float32)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    places = (each.astype(np.int32, copy=False) for each in (matrix.indices, matrix.indptr))
    return csr_array((matrix.data, *places), matrix.shape)
