"""What a run leaves behind. Every view is a function of it, computed once and on demand."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import wraps
from threading import Lock
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from spp_core.data.network import Network
from spp_core.data.split import Data
from spp_core.models.chain import Chain
from spp_core.numerics.arrays import Array, Arrays
from spp_core.results.earlier import Earlier
from spp_core.settings import Settings

Derivation = TypeVar("Derivation", bound=Callable[..., Any])

CURVE = np.dtype([("seconds", "f8"), ("sweep", "i8"), ("auc", "f8")])


class GivenName(NamedTuple):
    """A user's name for a patch. It follows these nodes, since ranks change when a fit goes on."""

    name: str
    rank: int
    rows: tuple[int, ...]
    columns: tuple[int, ...]

    @classmethod
    def all_of(cls, stored: list[Any]) -> tuple["GivenName", ...]:
        return tuple(cls(name, rank, tuple(a), tuple(b)) for name, rank, a, b in stored)


@dataclass(eq=False, repr=False)
class Outcome:
    network: Network
    settings: Settings
    data: Data
    chains: list[Chain]
    """The scored chains, which have seen no held-out pair."""
    seconds: float = 0.0
    curve: Array = field(default_factory=lambda: np.empty(0, CURVE))
    """The pooled AUC as the fit went on."""
    running: bool = False
    title: str = ""
    """What figures and the report call the network."""
    given_names: tuple[GivenName, ...] = ()
    final_chains: list[Chain] = field(default_factory=list)
    """Those that went on with all links, if the run got so far."""
    stored_join: Arrays = field(default_factory=dict)
    """What a saved fit had learned of the local evidence. Without it, that is learned on demand."""
    earlier: Earlier | None = None
    """If this fit is an update: the communities of the fit that it went on from."""
    patches_only: bool = False
    """Whether to do without communities, for a quick picture of a running fit."""
    _views: dict[Hashable, Any] = field(default_factory=dict, init=False)
    _locks: dict[Hashable, Lock] = field(default_factory=dict, init=False)

    @property
    def final(self) -> "Outcome":
        """The fit to all links, for communities and predictions; without one, this fit itself.

        It has no held-out pairs, so it has no score.
        """
        return _final(self) if self.final_chains else self

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_views": {}, "_locks": {}}


def once(view: Derivation) -> Derivation:
    """Keep a view with its outcome. Each has its own lock, so none waits for a heavier one."""

    @wraps(view)
    def kept(fit: Outcome, *arguments: Hashable) -> Any:
        key = (view, *arguments)
        with fit._locks.setdefault(key, Lock()):
            if key not in fit._views:
                fit._views[key] = view(fit, *arguments)
            return fit._views[key]

    return cast(Derivation, kept)


@once
def _final(fit: Outcome) -> Outcome:
    # For the replay, each has the states of its scored chain as its past.
    past = {chain.index: chain.early | chain.draws for chain in fit.chains}
    chains = [replace(chain, early=past[chain.index]) for chain in fit.final_chains]
    return Outcome(fit.network, fit.settings, fit.data.whole, chains, fit.seconds)
