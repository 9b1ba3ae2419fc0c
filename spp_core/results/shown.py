"""Which state is shown, and which ones replay how it came about."""

from spp_core.chain import Chain
from spp_core.errors import InputError
from spp_core.model import State
from spp_core.results.outcome import Outcome, once

_RECENT_SWEEPS = 10


def is_live(fit: Outcome) -> bool:
    return fit.running or not all(chain.kept for chain in fit.chains)


@once
def shown_chain(fit: Outcome) -> Chain:
    """The first chain while the picture moves; then the one that best fits the training pairs."""
    started = [chain for chain in fit.chains if chain.state]
    if not started:
        raise InputError("The fit has no result yet.")
    if is_live(fit):
        return started[0]
    return max(started, key=lambda chain: chain.trace["log_likelihood"][-_RECENT_SWEEPS:].mean())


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
