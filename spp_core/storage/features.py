"""The nodes' features as arrays."""

import numpy as np
from scipy.sparse import csr_array

from spp_core.data.features import Column, ColumnKind, Features
from spp_core.numerics.arrays import Arrays
from spp_core.settings import Checked
from spp_core.storage.checking import ASCENDING, Stored, below, within
from spp_core.storage.parts import json_to_array

_LARGEST = float(np.finfo(np.float32).max)


class _Texts(Checked):
    columns: list[tuple[str, ColumnKind, list[str]]]
    """Each with the names of its features."""


def features_to_arrays(features: Features) -> Arrays:
    matrix = features.matrix
    columns = [(*each, features.names[features.span(k)]) for k, each in enumerate(features.columns)]
    return {
        "texts": json_to_array({"columns": columns}),
        "counts": np.diff(matrix.indptr),
        "places": matrix.indices,
        "values": matrix.data,
    }


def features_from_arrays(stored: Stored, n_nodes: int) -> Features:
    listed = stored.facts("texts", _Texts).columns
    sizes = [len(names) for *_, names in listed]
    stored.require(sizes and all(sizes), "texts", "has no columns, or an empty one")
    width, column_of = sum(sizes), np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
    counts = stored.array("counts", "i4", [n_nodes], within(0, width))
    places = stored.array("places", "i4", [int(counts.sum())], below(width))
    values = stored.array("values", "f4", [len(places)], within(-_LARGEST, _LARGEST))
    cells = np.repeat(np.arange(n_nodes), counts) * width + places
    stored.require(ASCENDING.holds(cells), "places", ASCENDING.fault)
    is_signed = np.array([kind == "vector" for _, kind, _ in listed])[column_of[places]]
    stored.require(np.where(is_signed, values != 0, values > 0).all(), "values", "are not positive")
    starts = np.append(0, np.cumsum(counts)).astype(np.int32)
    return Features(
        csr_array((values, places, starts), (n_nodes, width)),
        tuple(name for *_, names in listed for name in names),
        column_of,
        tuple(Column(name, kind) for name, kind, _ in listed),
    )
