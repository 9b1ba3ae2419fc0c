"""Held-out scores of counts and categories, beside a naive predictor."""

from typing import Protocol, cast

import numpy as np
from pydantic import BaseModel, Field
from scipy.special import kl_div

from spp_core.data.masked import Data
from spp_core.models.chain import Chain, pooled_draws
from spp_core.models.interface import State
from spp_core.models.registry import model_for
from spp_core.numerics.arrays import Array, Pairs
from spp_core.settings import Settings

MEANINGS = {
    "Poisson deviance": "an error that allows large counts to be further off; 0 is perfect",
    "mean absolute error": "how far a predicted count is off on average",
    "log loss": "an error that grows when the true type is given a low chance; 0 is perfect",
    "accuracy": "the share of hidden links whose type was named rightly",
}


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
    pairs: int = Field(description="The held-out pairs (counts) or links (categories) scored.")
    naive_predictor: str
    why_no_score: str | None = None


class _ValueModel(Protocol):
    def values(self, state: State, pairs: Pairs) -> Array: ...


def pooled_values(data: Data, settings: Settings, chains: list[Chain], pairs: Pairs) -> Array:
    """Each pair's expected count, or its types' probabilities given a link, over all draws."""
    model, draws = model_for(data, settings), pooled_draws(chains)
    values = cast(_ValueModel, model).values
    if settings.values == "count":
        return np.asarray(sum(values(draw, pairs) for draw in draws) / len(draws))
    # Given that there is a link, a draw counts by how well it foresaw one.
    joint = np.zeros((pairs.size, data.n_types))
    for draw in draws:
        joint += np.maximum(model.score(draw, pairs), 1e-300)[:, None] * values(draw, pairs)
    return np.asarray(joint / joint.sum(axis=1, keepdims=True))


def value_scores(data: Data, settings: Settings, chains: list[Chain]) -> ValueScores | None:
    """None for binary values, and before any chain has started."""
    if settings.values == "binary" or not pooled_draws(chains):
        return None
    counts = settings.values == "count"
    scored = np.full(len(data.truth), True) if counts else data.truth > 0
    pairs, truth = data.masked.take(data.held_out[scored]), data.truth[scored]
    naive = "how busy each of the two nodes is" if counts else "how common each type is overall"
    result = ValueScores(scores=[], pairs=pairs.size, naive_predictor=naive)
    if pairs.size == 0:
        result.why_no_score = f"No {'pairs' if counts else 'links'} were held out."
        return result
    guesses = pooled_values(data, settings, chains, pairs)
    baseline = naive_counts(data, pairs) if counts else naive_types(data, pairs)
    measure = count_scores if counts else type_scores
    ours, theirs = measure(guesses, truth), measure(baseline, truth)
    result.scores = [
        ValueScore(name=name, model=value, naive=theirs[name], higher_is_better=name == "accuracy")
        for name, value in ours.items()
    ]
    return result


def count_scores(expected: Array, truth: Array) -> dict[str, float]:
    """Means over the pairs. The deviance is least, on average, for the true expected count."""
    return {
        "Poisson deviance": float(2 * kl_div(truth, np.maximum(expected, 1e-15)).mean()),
        "mean absolute error": float(np.abs(truth - expected).mean()),
    }


def type_scores(probabilities: Array, truth: Array) -> dict[str, float]:
    """Means over the links, whose `truth` is 1 + their type. Log loss is in nats."""
    of_truth = probabilities[np.arange(len(truth)), truth - 1]
    likeliest = probabilities == probabilities.max(axis=1, keepdims=True)
    hits = likeliest[np.arange(len(truth)), truth - 1] / likeliest.sum(axis=1)
    return {
        "log loss": float(-np.log(np.maximum(of_truth, 1e-15)).mean()),
        "accuracy": float(hits.mean()),
    }


def naive_counts(data: Data, pairs: Pairs) -> Array:
    """The overall mean count, times how far above it the source sends and the target receives.

    One count is added to what each node has and to what it is due, so that none is predicted zero.
    """
    mean = max(data.link_values.sum(), 1) / max(data.n_pairs - data.masked.size, 1)
    totals = _sums_by_node(data, data.links, data.link_values)
    hidden = _sums_by_node(data, data.masked, None)
    expected = np.full(pairs.size, mean)
    for axis, nodes in enumerate(pairs):
        seen = data.shape[1 - axis] - (data.kind != "bipartite") - hidden[axis]
        expected *= ((totals[axis] + 1) / (mean * seen + 1))[nodes]
    return expected


def naive_types(data: Data, pairs: Pairs) -> Array:
    """Each type's share of the training links, with one link added to each."""
    links = np.bincount(data.link_values - 1, minlength=data.n_types) + 1
    return np.tile(links / links.sum(), (pairs.size, 1))


def _sums_by_node(data: Data, pairs: Pairs, values: Array | None) -> list[Array]:
    sums = [np.bincount(nodes, values, side) for nodes, side in zip(pairs, data.shape, strict=True)]
    return [sums[0] + sums[1]] * 2 if data.kind == "undirected" else sums
