"""A fit whose patches have mixes, seen through some of its types: as a fit of plain links."""

from dataclasses import replace

from spp_core.models.chain import Chain
from spp_core.models.interface import State
from spp_core.models.states import PatchState
from spp_core.numerics.arrays import Array


def through(state: State, worth: Array) -> State:
    """With an event of each type counted for its `worth`, and the types then forgotten."""
    assert isinstance(state, PatchState)
    assert state.mixes is not None and state.background_mix is not None
    return replace(
        state,
        rates=state.rates * (state.mixes @ worth),
        background=state.background * float(state.background_mix @ worth),
        mixes=None,
        background_mix=None,
    )


def chain_through(chain: Chain, worth: Array) -> Chain:
    draws = {sweep: through(draw, worth) for sweep, draw in chain.draws.items()}
    return replace(chain, state=chain.state and through(chain.state, worth), draws=draws, early={})
