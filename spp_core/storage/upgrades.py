"""The steps from each format to the next. Nothing else knows of an older format.

A step works on stored names and holds its own copy of any formula, so that it stays true when the
code moves on. What it is given is not yet checked.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from spp_core.data.masked import Data
from spp_core.numerics.arrays import Array
from spp_core.settings import Settings
from spp_core.storage.checking import Stored
from spp_core.storage.parts import json_to_array, part
from spp_core.storage.state_index import pack, unpack


class JobContext(NamedTuple):
    """What a fit holds itself, and the files of a job's folder must be told."""

    settings: Settings
    data: Data


def _to_format_2(stored: Stored, kind: str, job: JobContext | None) -> None:
    """Format 1 has two forms. The second added fields, and may hold states of the first."""
    if kind == "network":
        _add_network_facts(stored)
    elif kind == "split":
        _add_sampling(stored)
    elif kind == "fit":
        _add_network_facts(stored.part("network"))
        _add_sampling(data := stored.part("data"))
        with _editing(stored, "facts") as facts:
            _complete_names(facts["given_names"], _json(data, "facts")["kind"])
        _add_old_roles(stored.part("earlier"))
        for name in list(stored.unchecked):
            if name.startswith(("chain", "final")) and name.endswith(".facts"):
                chain = stored.part(name.removesuffix(".facts"))
                _complete_chain(chain, facts["settings"], _raw(data, "link_values"))
    elif job and kind == "chain":
        _complete_chain(stored.part("chain"), dict(job.settings), job.data.link_values)
    elif job and kind == "start":
        _add_old_roles(stored.part("earlier"))
        if stored.part("starts"):
            _complete_states(stored.part("starts.states"), dict(job.settings), burst=None)
    elif job and kind == "list of names":
        with _editing(stored, "names") as names:
            _complete_names(names, job.data.kind)


STEPS = [_to_format_2]
"""The first turns format 1 into 2, and so on. Each changes the arrays in place."""
FORMAT_VERSION = len(STEPS) + 1


def upgraded(stored: Stored, version: int, kind: str, job: JobContext | None) -> Stored:
    with np.errstate(all="ignore"):  # what comes of damage is refused by the checks
        for step in STEPS[version - 1 :]:
            step(stored, kind, job)
    return Stored(stored.file, stored.unchecked)


def checksums_in(stamp: dict[str, Any], found: dict[str, int], whole: Stored) -> dict[str, int]:
    """Format 1 has none, so those `found` stand in. Its second form counted the arrays."""
    if stamp["version"] > 1:
        return dict(stamp["checksums"])
    whole.require(stamp.get("arrays", len(found)) == len(found), "an array", "is missing or added")
    return found


def _add_network_facts(network: Stored) -> None:
    with _editing(network, "texts") as texts:
        texts |= {"cautions": [], "values": "binary", "clock": None} | texts
        texts["axes"] = [{"heading": ""} | axis for axis in texts["axes"]]


def _add_sampling(split: Stored) -> None:
    """The first form had no probes, and its sample of the non-links was uniform."""
    with _editing(split, "facts") as facts:
        if "note" not in facts:
            facts["note"] = ""
            _put(split, probes=np.empty(0, np.int64), chances=np.empty(0))
    if facts["sampled"] and not len(_raw(split, "chances")):
        rows, columns = facts["shape"]
        pairs = rows * (columns - (facts["kind"] != "bipartite"))
        pairs //= 2 if facts["kind"] == "undirected" else 1
        chance = np.count_nonzero(_raw(split, "truth") == 0) / pairs
        _put(split, chances=np.full(_raw(split, "masked").size // 2, chance))


def _complete_names(names: list[list[Any]], kind: str) -> None:
    """A community was named by its patch, whose sides may be a part of it each."""
    for name in names:
        rows, columns = map(set, name[2:])
        name.append("communities")
        if kind != "bipartite" and 2 * len(rows & columns) >= min(len(rows), len(columns)):
            name[2] = name[3] = sorted(rows | columns)


def _add_old_roles(earlier: Stored) -> None:
    """An update remembered communities alone."""
    if not earlier:
        return
    with _editing(earlier, "facts") as facts:
        theirs = {name: facts.pop(name) for name in ("default", "names", "colors")}
    arrays = {name: _raw(earlier, name) for name in ("mains", "numbers", "used")}
    for name in arrays:
        del earlier.unchecked[earlier.prefix + name]
    _put(earlier.part("communities"), facts=json_to_array(theirs), **arrays)
    none, facts = np.empty(0, np.int64), json_to_array({"default": 0, "names": [], "colors": []})
    mains = np.full_like(arrays["mains"][:1], -1)
    _put(earlier.part("roles"), facts=facts, mains=mains, numbers=none, used=none)


def _complete_chain(chain: Stored, settings: dict[str, Any], link_values: Array) -> None:
    with _editing(chain, "facts") as facts:
        facts |= {"origin": 0, "weight": facts["kept"]} | facts  # as the first form pooled chains
        facts["acceptance"] = {}
    # Counts were Poisson, and a state that predicts must stay so. Without draws, the last one does.
    burst = None
    if settings["values"] == "count" and facts["draws"]:
        burst = max(2 * (float(link_values.sum()) / max(len(link_values), 1) - 1), 0.1)
    _complete_states(chain.part("states"), settings, burst)


def _complete_states(stored: Stored, settings: dict[str, Any], burst: float | None) -> None:
    """First values for the prior's scales, and a `burst` for the last state, which goes on."""
    fixed = settings["theta"] or settings["tau"] or settings["gamma"]
    scaled = settings["model"] == "spp-dc" and settings["values"] != "category" and not fixed
    index = _json(stored, "index")
    needed = {"parameters.kind_counts"} if scaled else set()
    needed |= {"parameters.burst"} if burst else set()
    if all(needed <= {entry[0] for entry in entries} for _, entries in index):
        return
    states = list(unpack(stored))
    for count, state in states:
        if scaled and "parameters.kind_counts" not in state:
            longest = max(_raw(state, "row_order").size, _raw(state, "column_order").size)
            kinds = 1 + max(1, round(math.log(longest / 3, 4)))
            kinds *= 2 if settings["order"] == "shared" else 1
            heights, widths = np.diff(_raw(state, "boxes").reshape(-1, 2, 2))[..., 0].T
            masses, known = _raw(state, "rates") * heights * widths, state.part("parameters")
            each = masses.mean() if count else 1 / _raw(known, "beta")
            _put(known, kind_counts=np.full(kinds, 1 + count / kinds))
            _put(known, kind_beta=np.full(kinds, 1 / each))
    if burst and "parameters.burst" not in states[-1][1]:
        _put(states[-1][1].part("parameters"), burst=np.array(burst))
    named = ((count, part(state.prefix[:-1], state.unchecked)) for count, state in states)
    _put(stored, **pack(named))


def _raw(stored: Stored, name: str) -> Array:
    stored.require(name in stored, name, "is missing")
    return stored.unchecked[stored.prefix + name]


def _json(stored: Stored, name: str) -> Any:
    return stored.facts(name, object)


def _put(stored: Stored, **arrays: Array) -> None:
    stored.unchecked.update({stored.prefix + name: array for name, array in arrays.items()})


@contextmanager
def _editing(stored: Stored, name: str) -> Iterator[Any]:
    yield (facts := _json(stored, name))
    _put(stored, **{name: json_to_array(facts)})
