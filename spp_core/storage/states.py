"""States as arrays, and what a stored state of each model must hold."""

import math
from collections.abc import Iterable

import numpy as np

from spp_core.data.masked import Data
from spp_core.models.fast.variant import Variant
from spp_core.models.interface import State
from spp_core.models.states import restored
from spp_core.numerics.arrays import Arrays
from spp_core.settings import Settings
from spp_core.storage.baseline_states import check_baseline
from spp_core.storage.checking import NON_NEGATIVE, PERMUTATION, POSITIVE, PROBABILITY, Stored
from spp_core.storage.parts import nested
from spp_core.storage.state_index import pack, unpack

_FIELDS = ("row_order", "column_order", "boxes", "rates")


def states_to_arrays(states: Iterable[State]) -> Arrays:
    def arrays(state: State) -> Arrays:
        fields = {name: getattr(state, name) for name in _FIELDS}
        return fields | nested("parameters", state.parameters)

    return pack((state.n_patches, arrays(state)) for state in states)


def states_from_arrays(
    stored: Stored, settings: Settings, data: Data, sizes: dict[str, int] | None = None
) -> list[State]:
    """`sizes` are the rows and the columns, for states of another network than `data`."""
    sizes = sizes or {"rows": data.shape[0], "columns": data.shape[1], "types": data.n_types}
    return [_state(count, state, settings, data, sizes) for count, state in unpack(stored)]


def _state(
    count: int, stored: Stored, settings: Settings, data: Data, sizes: dict[str, int]
) -> State:
    rows = stored.array("row_order", "i4", [sizes["rows"]], PERMUTATION)
    shared = settings.has_patches and settings.order == "shared"
    columns = stored.array("column_order", "i4", [sizes["columns"]], *[PERMUTATION] * (not shared))
    same = not shared or rows is columns or np.array_equal(rows, columns)
    stored.require(same, "column_order", "differs from row_order, though the order is shared")
    boxes = stored.array("boxes", "i4", ["boxes", 4], NON_NEGATIVE)
    starts, ends = boxes[:, ::2], boxes[:, 1::2]
    inside = ((starts < ends) & (ends <= (len(rows), len(columns)))).all()
    stored.require(inside, "boxes", "has one that is empty or leaves the matrix")
    law = NON_NEGATIVE if settings.has_patches else PROBABILITY
    rates, parameters = stored.array("rates", "f8", ["boxes"], law), stored.part("parameters")
    parameters.sizes.update(sizes, boxes=len(boxes))
    if settings.has_patches:
        stored.require(count == len(boxes), "boxes", "are not as many as its patches")
        variant = Variant.of(data, settings)
        upper = not variant.folded or (boxes[:, :2] <= boxes[:, 2:]).all()
        stored.require(upper, "boxes", "has one below the diagonal of an undirected network")
        _check_patches(parameters, variant)
    else:
        check_baseline(parameters, settings.model, data.kind, boxes, count)
    return restored(State(rows, columns, boxes, rates, count), parameters.checked())


def _check_patches(stored: Stored, variant: Variant) -> None:
    stored.array("theta", "f8", [2], PROBABILITY)
    for name in ("tau", "gamma", "beta", "background"):
        stored.array(name, "f8", [], NON_NEGATIVE)
    if variant.corrected:
        stored.array("row_activity", "f8", ["rows"], POSITIVE)
        stored.array("column_activity", "f8", ["columns"], POSITIVE)
        stored.array("alpha", "f8", [2], POSITIVE)
    if variant.corrected and "row_expected" in stored:  # once the nodes have moved
        stored.array("row_expected", "f4", ["rows"], NON_NEGATIVE)
        if not variant.folded:
            stored.array("column_expected", "f4", ["columns"], NON_NEGATIVE)
    if variant.reciprocal:
        stored.array("reciprocity", "f8", ["rows"], PROBABILITY)
        stored.array("reciprocity_shape", "f8", [2], POSITIVE)
    if variant.n_types:
        stored.array("background_mix", "f8", ["types"], PROBABILITY)
        stored.array("mixes", "f8", ["boxes", "types"], PROBABILITY)
    if variant.family.bursty and "burst" in stored:  # without it, counts are Poisson
        stored.array("burst", "f8", [], POSITIVE)
    if variant.scaled or "kind_counts" in stored:  # an update keeps them, even with θ fixed
        longest = max(stored.sizes["rows"], stored.sizes["columns"])
        kinds = (1 + max(1, round(math.log(longest / 3, 4)))) * (1 + variant.shared)
        stored.array("kind_counts", "f8", [kinds], POSITIVE)
        stored.array("kind_beta", "f8", [kinds], POSITIVE)
