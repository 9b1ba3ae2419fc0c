"""Links from a SciPy or NumPy matrix, whose nodes have numbers for names."""

from dataclasses import replace
from typing import Any

import numpy as np

from spp_core.data.network import Caution
from spp_core.errors import InputError
from spp_core.reading import limits
from spp_core.reading.findings import Findings
from spp_core.reading.listing import Listing
from spp_core.reading.options import ReadOptions
from spp_core.reading.wording import counted


def check_shape(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or min(shape) < 1:
        raise InputError(f"A matrix needs rows and columns, and this has the shape {shape}.")
    limits.check_nodes(shape[0] if shape[0] == shape[1] else sum(shape))


def from_matrix(matrix: Any, first: int | None, options: ReadOptions, found: Findings) -> Listing:
    """The nonzero entries, with nodes numbered from `first`; None if the caller names them."""
    check_shape(matrix.shape)
    if matrix.dtype.kind not in "biuf":
        raise InputError(f"A matrix must hold real numbers, and this holds {matrix.dtype.name}.")
    if isinstance(matrix, np.ma.MaskedArray):
        return _from_masked(matrix, first, options, found)
    if isinstance(matrix, np.ndarray):
        limits.check_links(int(np.count_nonzero(matrix)))
        rows, columns = np.nonzero(matrix)
        weights = np.asarray(matrix)[rows, columns]
    else:
        limits.check_links(matrix.nnz)
        entries = matrix.tocoo()
        rows, columns, weights = entries.row, entries.col, entries.data
    return from_entries(matrix.shape, (rows, columns, weights), first, options, found)


def _from_masked(matrix: Any, first: int | None, options: ReadOptions, found: Findings) -> Listing:
    listing = from_matrix(matrix.filled(1), first, options, found)
    masked = np.ma.getmaskarray(matrix)[listing.sources, listing.targets]
    if count := int((masked & (listing.sources != listing.targets)).sum()):
        note = f"Read {counted(count, 'masked cell')} as unknown: the fit will predict them."
        found.notes.append(Caution(note))
    return replace(listing, unobserved=masked)


def from_entries(
    shape: tuple[int, int], entries: Any, first: int | None, options: ReadOptions, found: Findings
) -> Listing:
    """`entries` are rows and columns from 0, and weights or None."""
    rows, columns, weights = entries
    square = shape[0] == shape[1]
    if not square and options.kind not in (None, "bipartite"):
        raise InputError(
            f"A matrix of {shape[0]:,} rows and {shape[1]:,} columns without names cannot be "
            f"{options.kind}: it is not square. Set kind to bipartite."
        )
    if first is not None:
        found.notes.append(f"The matrix has no names: nodes are numbered from {first}.")
        if not square:
            found.notes.append("Rows and columns are two sets of nodes: the matrix is not square.")
    listing = Listing(
        [str(number + (first or 0)) for number in range(max(shape))],
        rows,
        columns,
        weights=None if weights is None else weights.astype(float),
        kind=None if square else "bipartite",
        row_nodes=np.arange(shape[0]),
        column_nodes=np.arange(shape[1]),
    )
    if listing.weights is not None and (missing := np.isnan(listing.weights)).any():
        if off_diagonal := int((missing & ((rows != columns) | (not square))).sum()):
            note_missing_cells(off_diagonal, found)
        return listing.take(~missing)
    return listing


def note_missing_cells(count: int, found: Findings) -> None:
    found.notes.append(
        Caution(
            f"Read {counted(count, 'cell')} with a missing value as no link. List such "
            "pairs as unknown to have them predicted."
        )
    )
