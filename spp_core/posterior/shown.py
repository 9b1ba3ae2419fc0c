"""Which state is shown, and which ones replay how it came about."""

import math

from spp_core.errors import InputError
from spp_core.models.chain import Chain
from spp_core.models.interface import State
from spp_core.posterior.chains import Final
from spp_core.posterior.memo import once


@once
def shown_chain(final: Final) -> Chain:
    """The first chain while the picture moves; then the one with the best last state.

    That is by training likelihood, less a price for each patch: the likelihood alone would pick
    the state that is cut into the most pieces.
    """
    started = [chain for chain in final.chains if chain.state]
    if not started:
        raise InputError("The fit has no result yet.")
    if final.live:
        return started[0]
    price, last = math.log(math.prod(final.data.shape)), [chain.trace[-1] for chain in started]
    worth = [row["log_likelihood"] - price * row["blocks"] for row in last]
    return started[worth.index(max(worth))]


def snapshots(final: Final) -> dict[int, State]:
    """By sweep, oldest first. The last one is the state that is shown."""
    chain = shown_chain(final)
    assert chain.state
    return chain.early | chain.draws | {chain.sweep: chain.state}


def snapshot_at(final: Final, sweep: int | None = None) -> int:
    """The latest stored sweep up to this one: snapshots are thinned as a fit goes on."""
    stored = list(snapshots(final))
    return max((at for at in stored if sweep is None or at <= sweep), default=stored[0])


def shown_state(final: Final, sweep: int | None = None) -> State:
    return snapshots(final)[snapshot_at(final, sweep)]
