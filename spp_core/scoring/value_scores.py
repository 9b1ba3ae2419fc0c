"""Held-out scores of what links carry, beside a naive predictor."""

from typing import Protocol, cast

from pydantic import BaseModel, Field

from spp_core.data.masked import Data
from spp_core.data.network import Network
from spp_core.models.chain import Chain, pooled_draws
from spp_core.models.interface import State
from spp_core.models.registry import model_for
from spp_core.numerics.arrays import Array, Pairs
from spp_core.settings import Settings
from spp_core.values import FAMILIES
from spp_core.values.family import Opinion


class ValueScore(BaseModel):
    name: str
    model: float
    naive: float
    higher_is_better: bool

    @property
    def beats_naive(self) -> bool:
        return self.model > self.naive if self.higher_is_better else self.model < self.naive


class ValueScores(BaseModel):
    scores: list[ValueScore] = Field(description="The main score first.")
    pairs: int = Field(description="The held-out pairs (for counts) or links that were scored.")
    naive_predictor: str
    why_no_score: str | None = None


class _ValueModel(Protocol):
    def opinion(self, state: State, pairs: Pairs) -> Opinion: ...


def pooled_values(data: Data, settings: Settings, chains: list[Chain], pairs: Pairs) -> Array:
    """What the family predicts of each pair, over all draws."""
    model = cast(_ValueModel, model_for(data, settings))
    opinions = (model.opinion(draw, pairs) for draw in pooled_draws(chains))
    return FAMILIES[settings.values].predict(data, pairs, opinions)


def value_scores(
    network: Network, data: Data, settings: Settings, chains: list[Chain]
) -> ValueScores | None:
    """None for a family without scores of its own, and before any chain has started."""
    family = FAMILIES[settings.values]
    if not (family.measures and pooled_draws(chains)):
        return None
    pairs, truth = family.held_out(network, data)
    result = ValueScores(scores=[], pairs=pairs.size, naive_predictor=family.naive_predictor)
    if pairs.size == 0:
        result.why_no_score = f"No {family.scored_on} were held out."
        return result
    guesses, naive = pooled_values(data, settings, chains, pairs), family.naive(data, pairs)
    result.scores = [
        ValueScore(
            name=measure.name,
            model=measure.of(guesses, truth),
            naive=measure.of(naive, truth),
            higher_is_better=measure.higher_is_better,
        )
        for measure in family.measures
    ]
    return result
