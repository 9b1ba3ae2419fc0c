"""What runs in a worker. It keeps the data that it was sent, and its compiled kernels."""

import threading
from collections import OrderedDict
from dataclasses import dataclass, replace
from enum import Enum

import numpy as np

from spp_core.data.masked import Data
from spp_core.models.chain import Chain, advance
from spp_core.numerics.threads import one_thread
from spp_core.running.kernels import Recipe, is_loaded, load_kernels
from spp_core.running.updating.starts import Start, carried_over
from spp_core.settings import Settings

MOST_KEPT_PAIRS = 20_000_000
MOST_KEPT_DATASETS = 64


class Lacked(Enum):
    """Why a worker did not sample. The slice is simply sent again."""

    KERNELS = "it had to load its kernels first, which is not the fit's time"
    DATA = "it has not been sent this data"


@dataclass(frozen=True, eq=False)
class Slice:
    key: str
    """Names the data, which travels only to a worker that lacks it."""
    data: Data | None
    recipe: Recipe
    settings: Settings
    chain: Chain
    sweeps: int
    seconds: float
    start: Start | None = None
    """Only with the first slice of an update's chain."""


_kept: OrderedDict[str, Data] = OrderedDict()
_lock = threading.Lock()


def work(piece: Slice) -> Chain | Lacked:
    data = _recall(piece.key, piece.data)
    if not is_loaded(piece.recipe):
        load_kernels(piece.recipe)
        return Lacked.KERNELS
    if data is None:
        return Lacked.DATA
    chain = piece.chain
    with one_thread():
        if piece.start:
            rng = np.random.default_rng([piece.settings.seed, chain.index])
            state = carried_over(rng, piece.start, data.visible, piece.settings)
            chain = replace(chain, state=state)
        return advance(data, piece.settings, chain, piece.sweeps, piece.seconds)


def _recall(key: str, sent: Data | None) -> Data | None:
    """The first copy is the one to use, since `model_for` knows it by identity."""
    with _lock:
        if sent is not None:
            _kept.setdefault(key, sent)
        if key not in _kept:
            return None
        _kept.move_to_end(key)
        while len(_kept) > 1 and _is_crowded():
            _kept.popitem(last=False)
        return _kept[key]


def _is_crowded() -> bool:
    pairs = sum(data.tested.links.size + data.tested.masked.size for data in _kept.values())
    return pairs > MOST_KEPT_PAIRS or len(_kept) > MOST_KEPT_DATASETS
