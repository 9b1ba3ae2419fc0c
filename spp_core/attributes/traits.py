"""The attributes that are used, each column with its weight."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from spp_core.attributes.relevance import relevance
from spp_core.data.features import Features, embedded, unit_rows
from spp_core.data.masked import Data
from spp_core.numerics.arrays import Array

MOST_APART = 8
"""So many columns are evidence of their own too. The others count only in the whole."""
_MOST_FROM_A_NEIGHBOUR = 48


@dataclass(frozen=True, eq=False)
class Traits:
    features: Features
    weights: Array
    """By column. They add up to 1."""
    share: float = 1
    """How much of what is learned from them is used."""

    @staticmethod
    def of(data: Data, asked: float | None) -> "Traits | None":
        """With a weight `asked` for, every column is used."""
        if not data.features or asked == 0 or not data.links.size:
            return None
        found = relevance(data)
        weights = found.strengths * (found.passes | (asked is not None))
        traits = Traits(data.features, weights / max(weights.sum(), 1e-9), asked or 1)
        return traits if weights.any() and traits.known.any() else None

    @cached_property
    def apart(self) -> Array:
        """The weightiest columns, if there are several."""
        used = int(np.count_nonzero(self.weights))
        return np.argsort(-self.weights, kind="stable")[: min(used, MOST_APART) * (used > 1)]

    @cached_property
    def rows(self) -> csr_array:
        """The product of two is the weighted mean of the nodes' likeness in each column."""
        if len(self.weights) == 1:
            return self.features.by_column
        rows = self.features.by_column.copy()
        rows.data *= np.sqrt(self.weights)[self.features.column_of[rows.indices]]
        rows.eliminate_zeros()
        return rows

    @cached_property
    def brief(self) -> csr_array:
        """Each node's most telling features, so that a long text costs no more than a short one."""
        return largest_of_rows(self.rows, _MOST_FROM_A_NEIGHBOUR)

    @cached_property
    def known(self) -> Array:
        return np.diff(self.rows.indptr) > 0

    @cached_property
    def factors(self) -> Array:
        """[node, factor], centred and of unit length; 0 for a node of which nothing is known."""
        alone = len(self.weights) == 1
        factors = self.features.embedding if alone else embedded(unit_rows(self.rows))
        return unit((factors - factors[self.known].mean(axis=0)) * self.known[:, None])


def unit(vectors: Array) -> Array:
    lengths = np.sqrt(np.einsum("ij,ij->i", vectors, vectors))
    return np.asarray(vectors / np.maximum(lengths, 1e-6)[:, None])


def largest_of_rows(matrix: csr_array, count: int) -> csr_array:
    """Each row's `count` largest entries."""
    sizes = np.diff(matrix.indptr)
    kept = np.repeat(sizes <= count, sizes)
    for row in np.flatnonzero(sizes > count).tolist():
        start, end = matrix.indptr[row : row + 2]
        kept[start + np.argpartition(-np.abs(matrix.data[start:end]), count)[:count]] = True
    starts = np.append(0, sizes.clip(0, count).cumsum()).astype(matrix.indptr.dtype)
    return csr_array((matrix.data[kept], matrix.indices[kept], starts), matrix.shape)
