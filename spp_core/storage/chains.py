"""A chain as arrays."""

from typing import Annotated

import numpy as np
from pydantic import Field

from spp_core.data.masked import Data
from spp_core.models.chain import TRACE, Chain
from spp_core.numerics.arrays import Array, Arrays
from spp_core.settings import Checked, Settings
from spp_core.storage.checking import (
    ASCENDING,
    NON_NEGATIVE,
    PROBABILITY,
    Count,
    Seconds,
    Stored,
    within,
)
from spp_core.storage.parts import json_to_array, nested
from spp_core.storage.states import states_from_arrays, states_to_arrays


class _ChainFacts(Checked):
    index: Count
    sweep: Count
    seconds: Seconds
    kept: Count
    origin: Count
    weight: Count
    early: list[Count]
    draws: list[Count]
    acceptance: dict[str, Annotated[list[Count], Field(min_length=2, max_length=2)]]


def chain_to_arrays(chain: Chain) -> Arrays:
    facts = {name: getattr(chain, name) for name in _ChainFacts.model_fields}
    states = [*chain.early.values(), *chain.draws.values(), *filter(None, [chain.state])]
    return {
        "facts": json_to_array({**facts, "early": [*chain.early], "draws": [*chain.draws]}),
        "scores": chain.scores,
        "trace": chain.trace,
        **nested("states", states_to_arrays(states)),
    }


def chain_from_arrays(stored: Stored, settings: Settings, data: Data) -> Chain:
    """`data` is the split, for a final chain too."""
    facts = stored.facts("facts", _ChainFacts)
    sweeps, started = [*facts.early, *facts.draws], facts.sweep > 0
    in_turn = len(set(sweeps)) == len(sweeps) and max(sweeps, default=0) <= facts.sweep
    stored.require(in_turn and facts.origin + facts.kept <= facts.sweep, "facts", "disagree")
    possible = all(accepted <= made > 0 for accepted, made in facts.acceptance.values())
    stored.require(possible, "facts", "give a move an impossible acceptance rate")
    states = states_from_arrays(stored.part("states"), settings, data)
    stored.require(len(states) == len(sweeps) + started, "states", "are too few or too many")
    by_sweep = dict(zip(sweeps, states, strict=False))
    masked = len(data.tested.unknown) if facts.origin else data.tested.masked.size
    scores = stored.array("scores", "f8", [masked * (facts.sweep > facts.origin)], PROBABILITY)
    trace = stored.array("trace", TRACE, ["rows"])
    stored.require(_is_whole(trace, facts), "trace", "does not match the sweeps")
    return Chain(
        **facts.model_dump(exclude={"early", "draws"}),
        early={sweep: by_sweep[sweep] for sweep in facts.early},
        draws={sweep: by_sweep[sweep] for sweep in facts.draws},
        state=states[-1] if started else None,
        scores=scores,
        trace=trace,
    )


def _is_whole(trace: Array, facts: _ChainFacts) -> bool:
    """It has a row for each multiple of some stride."""
    if not len(trace):
        return facts.sweep == facts.origin
    sweeps = trace["sweep"]
    if not (within(facts.origin + 1, facts.sweep).holds(sweeps) and ASCENDING.holds(sweeps)):
        return False
    stride = int(np.gcd.reduce(sweeps))
    sound = NON_NEGATIVE.holds(trace["seconds"]) and NON_NEGATIVE.holds(trace["blocks"])
    return bool(sound and len(trace) == facts.sweep // stride - facts.origin // stride)
