"""What a run leaves behind. Every view is a function of it, computed once and on demand."""

from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple

import numpy as np

from spp_core.data.history import History
from spp_core.data.masked import Data
from spp_core.data.network import Network
from spp_core.links.layered import CellPredictor, LayerPredictor
from spp_core.links.predictor import Predictor
from spp_core.models.chain import Chain
from spp_core.numerics.arrays import Array, Arrays
from spp_core.posterior.chains import Final, Posterior, Scored
from spp_core.posterior.memo import once
from spp_core.results.earlier import Earlier
from spp_core.results.shelf import Shelf
from spp_core.settings import GroupKind, Settings
from spp_core.values import FAMILIES
from spp_core.values.family import Family

CURVE = np.dtype([("seconds", "f8"), ("sweep", "i8"), ("auc", "f8")])


class GivenName(NamedTuple):
    """A user's name for a patch. It follows these nodes, since ranks change when a fit goes on."""

    name: str
    rank: int
    rows: tuple[int, ...]
    columns: tuple[int, ...]
    grouping: GroupKind = "communities"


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
    _shelf: Shelf = field(default_factory=Shelf, init=False)

    @property
    @once
    def _scored(self) -> Scored:
        return Scored(Posterior(self.data, self.settings, self.chains, self.running))

    @property
    @once
    def final(self) -> Final:
        """The chains that saw all links, with those links; or else the scored ones, with theirs."""
        if not self.final_chains:
            return Final(self._scored)
        # For the replay, each has the states of its scored chain as its past.
        past = {chain.index: chain.early | chain.draws for chain in self.chains}
        chains = [replace(chain, early=past[chain.index]) for chain in self.final_chains]
        return Final(Posterior(self.data.whole, self.settings, chains, self.running))

    def __getstate__(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}


def family_of(fit: Outcome) -> Family:
    return FAMILIES[fit.settings.values]


def scored(fit: Outcome) -> Scored:
    return fit._scored


def predictor(fit: Outcome, layer: int | None = None) -> Predictor:
    """Of pairs: in one layer, or else in any."""
    return _of_pairs(fit) if layer is None else _of_layer(fit, layer)


def tested_predictor(fit: Outcome) -> Predictor:
    """Of what was held out, which with layers is cells."""
    return cell_predictor(fit) if fit.data.cells else predictor(fit)


@once
def cell_predictor(fit: Outcome) -> CellPredictor:
    return CellPredictor(fit._scored, fit.final, None, fit.stored_join)


@once
def _of_layer(fit: Outcome, layer: int) -> Predictor:
    return LayerPredictor.of(cell_predictor(fit), layer)


@once
def _of_pairs(fit: Outcome) -> Predictor:
    """A time column that was merely found changes nothing: the user must ask for it."""
    if fit.data.cells:
        return Predictor(fit._scored, fit.final)
    events = fit.network.events
    timed = events and (events.clock.asked or fit.settings.holdout_by == "time")
    history = History.of(fit.network) if timed else None
    return Predictor(fit._scored, fit.final, history, fit.stored_join)
