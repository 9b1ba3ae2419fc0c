"""A fit as arrays. It holds its own split, so it opens whole even if splitting changes."""

from dataclasses import replace
from typing import TypeVar

import numpy as np
from pydantic import StrictBool

from spp_core.data.masked import Data
from spp_core.links.stored_join import checked_join
from spp_core.models.chain import Chain
from spp_core.numerics.arrays import Array, Arrays
from spp_core.results.earlier import Earlier
from spp_core.results.grouping.trees import kept_groups
from spp_core.results.outcome import CURVE, GivenName, Outcome, tested_predictor
from spp_core.results.shelf import groups_from_arrays, groups_to_arrays
from spp_core.settings import Checked, GroupKind, Settings
from spp_core.storage.chains import chain_from_arrays, chain_to_arrays
from spp_core.storage.checking import NON_NEGATIVE, Condition, Count, Seconds, Stored
from spp_core.storage.networks import network_from_arrays, network_to_arrays
from spp_core.storage.parts import json_to_array, nested
from spp_core.storage.splits import data_from_arrays, data_to_arrays

Result = TypeVar("Result", bound=Outcome)
Names = list[tuple[str, Count, tuple[Count, ...], tuple[Count, ...], GroupKind]]


class _FitFacts(Checked):
    settings: Settings
    seconds: Seconds
    running: StrictBool
    title: str
    chains: Count
    given_names: Names


def fit_to_arrays(fit: Outcome) -> Arrays:
    facts = {
        "settings": fit.settings.model_dump(),
        "seconds": fit.seconds,
        "running": fit.running,
        "title": fit.title,
        "chains": len(fit.chains),
        "given_names": fit.given_names,
    }
    arrays = {"facts": json_to_array(facts), "curve": fit.curve}
    arrays |= nested("network", network_to_arrays(fit.network))
    arrays |= nested("data", data_to_arrays(fit.data))
    for number, chain in enumerate(fit.chains):
        arrays |= nested(f"chain{number}", chain_to_arrays(chain))
    for number, chain in enumerate(fit.final_chains):
        arrays |= nested(f"final{number}", chain_to_arrays(chain))
    arrays |= nested("earlier", fit.earlier.to_arrays() if fit.earlier else {})
    if any(chain.state for chain in fit.chains):
        arrays |= nested("groups", groups_to_arrays(kept_groups(fit)))
    return arrays | nested("join", tested_predictor(fit).to_arrays())


def fit_from_arrays(stored: Stored, result: type[Result]) -> Result:
    facts = stored.facts("facts", _FitFacts)
    stored.require(facts.chains == (facts.settings.chains or 1), "facts", "disagree on the chains")
    network = network_from_arrays(stored.part("network"))
    data = data_from_arrays(stored.part("data"), network, facts.settings)
    chains, finals = _chains(stored, facts, data)
    fit = result(
        network,
        facts.settings,
        data,
        chains,
        facts.seconds,
        curve_in(stored),
        facts.running,
        facts.title,
        given_names(stored, facts.given_names, data),
        finals,
        earlier=Earlier.from_arrays(stored.part("earlier"), network),
    )
    if join := stored.part("join"):
        join.require(any(chain.state for chain in chains), "*", "needs a chain that has started")
        unlearned = tested_predictor(replace(fit))  # a copy, since a fit keeps its first predictor
        fit.stored_join = checked_join(join, unlearned)
    if groups := stored.part("groups"):
        fit._shelf.put(groups_from_arrays(groups, data))
    stored.checked()
    return fit


def curve_in(stored: Stored) -> Array:
    def is_sound(curve: Array) -> bool:
        scores = np.nan_to_num(curve["auc"])
        return all(map(NON_NEGATIVE.holds, (curve["seconds"], curve["sweep"], scores, 1 - scores)))

    return stored.array("curve", CURVE, ["curve"], Condition(is_sound, "has a value out of range"))


def given_names(stored: Stored, names: Names, data: Data) -> tuple[GivenName, ...]:
    for _, _, *sides, _ in names:
        known = all(max(side, default=0) < n for side, n in zip(sides, data.shape, strict=True))
        stored.require(known, "a given name", "has an unknown node")
    return tuple(GivenName(*name) for name in names)


def _chains(stored: Stored, facts: _FitFacts, data: Data) -> tuple[list[Chain], list[Chain]]:
    """The scored ones, and the final ones, each of which began where its scored one ended."""
    chains = []
    for number in range(facts.chains):
        chain = chain_from_arrays(part := stored.part(f"chain{number}"), facts.settings, data)
        part.require((chain.index, chain.origin) == (number, 0), "facts", "are another chain's")
        chains.append(chain)
    ends = {chain.index: chain.sweep for chain in chains if chain.sweep}
    finals: list[Chain] = []
    while part := stored.part(f"final{len(finals)}"):
        final = chain_from_arrays(part, facts.settings, data)
        part.require(ends.pop(final.index, None) == final.origin, "facts", "are another chain's")
        finals.append(final)
    return chains, finals
