"""Seeded damage to every array of a file: those within its states, and its JSON, included.

Nothing here lists the arrays, so one that is added to a file is damaged from then on.
"""

import copy
import json
from typing import NamedTuple

import numpy as np

from spp_core.storage.checking import Stored
from spp_core.storage.parts import json_to_array, nested, part
from spp_core.storage.state_index import pack, unpack


class Mutation(NamedTuple):
    name: str
    how: str
    arrays: dict
    """The whole file."""


MAY_BE_HARMLESS = ("repeated", "reversed", "zeroed")
"""The values stay in range, so only the checksum can be sure to tell."""


def mutations(arrays, rng, wanted=lambda name: True):
    """Of each run of states, the last one is damaged."""
    for name, array in arrays.items():
        if wanted(name):
            yield from (Mutation(name, how, changed) for how, changed in _of(arrays, name, rng))
        if name.endswith("states.index"):
            prefix = name.removesuffix(".index")
            *others, (count, last) = (
                (count, part(state.prefix[:-1], state.unchecked))
                for count, state in unpack(Stored("", arrays).part(prefix))
            )
            for inner in filter(lambda inner: wanted(f"{prefix}/{inner}"), last):
                for how, state in _of(last, inner, rng):
                    changed = arrays | nested(prefix, pack([*others, (count, state)]))
                    yield Mutation(f"{prefix}/{inner}", how, changed)
        elif wanted(name) and _is_json(array):
            for place, facts in _mistyped(json.loads(array.tobytes()), rng):
                yield Mutation(name + place, "mistyped", arrays | {name: json_to_array(facts)})


def _of(arrays, name, rng):
    yield "dropped", {other: array for other, array in arrays.items() if other != name}
    for how, changed in _changed(arrays[name], rng):
        yield how, arrays | {name: changed}


def _changed(array, rng):
    def with_one(value):
        changed = array.copy()
        values = changed[array.dtype.names[0]] if array.dtype.names else changed
        values.flat[rng.integers(array.size)] = value
        return changed

    yield "retyped", np.zeros(array.shape, "i4" if array.dtype.kind == "f" else "f8")
    yield "reshaped", array[None]
    if not array.size:
        return
    for axis in range(array.ndim):
        yield "shortened", np.delete(array, -1, axis)
    if array.dtype == np.uint8:  # JSON, or the states' bytes
        return
    if array.dtype.kind == "f":
        yield from (("out of range", with_one(value)) for value in (np.nan, np.inf))
    elif array.dtype.kind == "i":
        yield from (("out of range", with_one(value)) for value in (-7, np.iinfo(array.dtype).max))
    elif array.dtype.names:
        yield "out of range", with_one(-7)
        return
    yield "repeated", with_one(array.flat[rng.integers(array.size)])
    yield "zeroed", with_one(0)
    if array.ndim:
        yield "reversed", array[..., ::-1]


def _is_json(array):
    return array.dtype == np.uint8 and array[:2].tobytes() in (b'{"', b"[[")


def _mistyped(facts, rng):
    """Each value of a dictionary in turn, and one item of each list, becomes of another type."""
    if isinstance(facts, dict | list) and facts:
        for key in facts if isinstance(facts, dict) else [int(rng.integers(len(facts)))]:
            wrong = 7 if isinstance(facts[key], str | dict | list) else "seven"
            for place, value in [("", wrong), *_mistyped(facts[key], rng)]:
                changed = copy.copy(facts)
                changed[key] = value
                yield f".{key}{place}", changed
