"""What theory expects, beside what was drawn."""

import math

import numpy as np
from pydantic import BaseModel, Field

from spp_core.numerics.arrays import Array
from spp_core.prior.constructions import draw_prior
from spp_core.prior.draw import PriorDraw
from spp_core.prior.links import BACKGROUND
from spp_core.prior.settings import MOST_PATCHES, PriorSettings

_DRAWS = 1000
_FEWEST_DRAWS = 10
_MOST_BINS = 24


class Measures(BaseModel):
    patches: float
    sides: list[float] | None = Field(description="Mean length per dimension; null with no patch.")
    volume: float = Field(description="Cells under patches, counted once for each patch.")


class PriorSummary(BaseModel):
    expected: Measures
    drawn: Measures


class LinkCounts(BaseModel):
    expected: float = Field(description="The sum of this draw's link probabilities.")
    background: float = Field(description="The links expected without any patch.")
    drawn: int


class Histogram(BaseModel):
    """Shares of the two samples over the same bins."""

    edges: list[float]
    restricted: list[float]
    direct: list[float]
    restricted_mean: float | None
    direct_mean: float | None


class Consistency(BaseModel):
    """Draws restricted to a window, against as many direct draws on an array of its shape."""

    draws: int
    patches: Histogram
    sides: Histogram
    costs: Histogram


def summary(settings: PriorSettings, draw: PriorDraw) -> PriorSummary:
    sides = draw.lengths.mean(axis=0).tolist() if len(draw) else None
    return PriorSummary(
        expected=Measures(
            patches=settings.expected_patches,
            sides=list(settings.expected_sides),
            volume=settings.expected_volume,
        ),
        drawn=Measures(patches=len(draw), sides=sides, volume=draw.volumes.sum()),
    )


def link_counts(chances: Array, drawn: int) -> LinkCounts:
    background = chances.size * math.tanh(BACKGROUND / 2)
    return LinkCounts(expected=chances.sum(), background=background, drawn=drawn)


def consistency(settings: PriorSettings, start: list[int], shape: list[int]) -> Consistency:
    settings = settings.model_copy(update={"construction": "direct"})
    settings.refuse_more_than(MOST_PATCHES // _FEWEST_DRAWS)
    count = min(_DRAWS, int(MOST_PATCHES / (1 + settings.expected_patches * len(shape) / 2)))
    small = settings.model_copy(update={"shape": tuple(shape)})
    restricted = [draw_prior(settings, index).restrict(start, shape) for index in range(count)]
    direct = [draw_prior(small, count + index) for index in range(count)]
    samples = restricted, direct
    return Consistency(
        draws=count,
        patches=_histogram(*(np.array([len(draw) for draw in draws]) for draws in samples)),
        sides=_histogram(
            *(np.concatenate([d.lengths.ravel() for d in draws]) for draws in samples)
        ),
        costs=_histogram(*(np.concatenate([draw.costs for draw in draws]) for draws in samples)),
    )


def _histogram(restricted: Array, direct: Array) -> Histogram:
    both = np.concatenate([restricted, direct])
    low, high = (both.min(), both.max()) if len(both) else (0, 1)
    if both.dtype.kind == "i":  # every bin spans equally many whole numbers
        step = math.ceil((high - low + 1) / _MOST_BINS)
        edges = np.arange(low, high + step + 1, step) - 0.5
    else:
        edges = np.linspace(0, high, _MOST_BINS + 1)
    shares = [np.histogram(v, edges)[0] / max(1, len(v)) for v in (restricted, direct)]
    means = [values.mean() if len(values) else None for values in (restricted, direct)]
    return Histogram(
        edges=edges.tolist(),
        restricted=shares[0].tolist(),
        direct=shares[1].tolist(),
        restricted_mean=means[0],
        direct_mean=means[1],
    )
