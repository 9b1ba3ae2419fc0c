"""Which state is shown, and which ones replay how it came about."""

import math

from spp_core.errors import InputError
from spp_core.models.chain import Chain
from spp_core.models.interface import State
from spp_core.results.outcome import Outcome, once


def is_live(fit: Outcome) -> bool:
    return fit.running or not all(chain.kept for chain in fit.final.chains)


@once
def shown_chain(fit: Outcome) -> Chain:
    """The first chain while the picture moves; then the one with the best last state.

    That is by training likelihood, less a price for each patch: the likelihood alone would pick
    the state that is cut into the most pieces.
    """
    started = [chain for chain in fit.final.chains if chain.state]
    if not started:
        raise InputError("The fit has no result yet.")
    if is_live(fit):
        return started[0]
    price, last = math.log(math.prod(fit.data.shape)), [chain.trace[-1] for chain in started]
    worth = [row["log_likelihood"] - price * row["blocks"] for row in last]
    return started[worth.index(max(worth))]


def snapshots(fit: Outcome) -> dict[int, State]:
    """By sweep, oldest first. The last one is the state that is shown."""
    chain = shown_chain(fit)
    assert chain.state
    return chain.early | chain.draws | {chain.sweep: chain.state}


def snapshot_at(fit: Outcome, sweep: int | None = None) -> int:
    """The latest stored sweep up to this one: snapshots are thinned as a fit goes on."""
    stored = list(snapshots(fit))
    return max((at for at in stored if sweep is None or at <= sweep), default=stored[0])


def shown_state(fit: Outcome, sweep: int | None = None) -> State:
    return snapshots(fit)[snapshot_at(fit, sweep)]


def is_mirrored(fit: Outcome) -> bool:
    """Whether a box covers only its cells above the diagonal, and stands for their mirror too."""
    shared = fit.settings.has_patches and fit.settings.order == "shared"
    return shared and fit.data.kind == "undirected"
