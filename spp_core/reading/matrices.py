"""Links from the entries of a matrix, whose nodes have names or only numbers."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from spp_core.data.network import Caution
from spp_core.errors import InputError
from spp_core.numerics.arrays import Kind
from spp_core.reading import limits
from spp_core.reading.findings import Findings
from spp_core.reading.listing import Listing, Vocabulary
from spp_core.reading.numbers import is_number
from spp_core.reading.options import ReadOptions
from spp_core.reading.wording import counted, quoted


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
    return from_entries(matrix.shape, (rows, columns, weights.astype(float)), first, options, found)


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
    if not square and first is not None and options.kind not in (None, "bipartite"):
        raise InputError(
            f"A matrix of {shape[0]:,} rows and {shape[1]:,} columns without names cannot be "
            f"{options.kind}: it is not square. Set kind to bipartite."
        )
    if first is not None:
        found.notes.append(f"The matrix has no names: nodes are numbered from {first}.")
        if not square:
            found.notes.append("Rows and columns are two sets of nodes: the matrix is not square.")
    names = [str(number + (first or 0)) for number in range(max(shape))]
    listing = Listing(names, rows, columns, weights, kind=None if square else "bipartite")
    listing = replace(listing, row_nodes=np.arange(shape[0]), column_nodes=np.arange(shape[1]))
    if listing.weights is not None and (missing := np.isnan(listing.weights)).any():
        if off_diagonal := int((missing & ((rows != columns) | (not square))).sum()):
            note_missing_cells(off_diagonal, found)
        return listing.take(~missing)
    return listing


def with_names(
    entries: Listing, rows: list[str], columns: list[str], options: ReadOptions, found: Findings
) -> Listing:
    for axis, names in (("row", rows), ("column", columns)):
        if "" in names:
            raise InputError(f"{axis.title()} {names.index('') + 1:,} of the matrix has no name.")
        name, times = Counter(names).most_common(1)[0]
        if times > 1:
            raise InputError(f"The matrix has {times} {axis}s named {quoted(name)}. Rename them.")
    vocabulary = Vocabulary()
    row_nodes, column_nodes = vocabulary.encode(rows), vocabulary.encode(columns)
    kind = None if options.kind else kind_by_names(rows, columns, found)
    return replace(entries, kind=kind).renumbered(vocabulary.texts, row_nodes, column_nodes)


def kind_by_names(row_names: list[str], column_names: list[str], found: Findings) -> Kind | None:
    """Bipartite, unless the rows and the columns name the same nodes."""
    shared = set(row_names) & set(column_names)
    if len(shared) == len(row_names) == len(column_names):
        return None
    are_most = len(shared) >= min(len(row_names), len(column_names)) / 2
    if are_most and not all(map(is_number, shared)):
        found.notes.append(
            "Most names stand on both axes, so rows and columns are one set of nodes. "
            "If they are two, set kind to bipartite."
        )
        return None
    found.notes.append("Read as bipartite, because rows and columns have different names.")
    return "bipartite"


def note_missing_cells(count: int, found: Findings) -> None:
    note = f"Read {counted(count, 'cell')} with a missing value as no link."
    found.notes.append(Caution(f"{note} List such pairs as unknown to have them predicted."))
