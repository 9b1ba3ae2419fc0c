import math
from dataclasses import replace

import numpy as np
import pytest
from sklearn import metrics

from spp_core.models.chain import advance, pooled_draws
from spp_core.models.registry import model_for
from spp_core.numerics.arrays import Pairs
from spp_core.running.run import Run
from spp_core.scoring.value_scores import (
    pooled_values,
    value_scores,
)
from spp_core.settings import Settings
from spp_core.values import FAMILIES
from tests.exactness.definition import MASKED, data_of
from tests.networks import from_dense

COUNTS, TYPES = FAMILIES["count"], FAMILIES["category"]
GROUP = np.arange(45) % 3
INSIDE = GROUP[:, None] == GROUP


def measured(family, guesses, truth):
    return {measure.name: measure.of(guesses, truth) for measure in family.measures}


def fitted(values, kind="directed", **given):
    rng = np.random.default_rng(0)
    if values == "category":
        types = np.where(INSIDE, 1 + GROUP, 4)
        network = from_dense(types * (rng.random(INSIDE.shape) < 0.6), kind, n_types=4)
    else:
        network = from_dense(rng.poisson(np.where(INSIDE, 6, 0.3)), kind)
    run = Run.of(network, Settings(values=values, sweeps=40, chains=2, **given))
    return (
        network,
        run.data,
        run.settings,
        [advance(run.data, run.settings, c, 40) for c in run.chains],
    )


@pytest.mark.parametrize("kind", ["directed", "undirected", "bipartite"])
@pytest.mark.parametrize("values", ["count", "category"])
def test_planted_values_beat_the_naive_predictor(values, kind):
    network, data, settings, chains = fitted(values, kind)
    result = value_scores(network, data, settings, chains)
    assert [score.beats_naive for score in result.scores] == [True, True]
    assert result.scores[0].model < 0.6 * result.scores[0].naive
    assert result.pairs == (len(data.truth) if values == "count" else np.count_nonzero(data.truth))


def test_pooled_types_are_the_joint_chance_over_the_chance_of_a_link():
    _, data, settings, chains = fitted("category")
    model, draws = model_for(data, settings), pooled_draws(chains)
    links = np.array([model.score(draw, data.masked) for draw in draws])
    types = np.array([model.opinion(draw, data.masked).mixes for draw in draws])
    wanted = np.einsum("dp,dpt->pt", links, types) / links.sum(axis=0)[:, None]
    assert pooled_values(data, settings, chains, data.masked) == pytest.approx(wanted)


def test_scores_equal_scikit_learns():
    rng = np.random.default_rng(0)
    expected, counts = rng.gamma(1, 2, 50), rng.poisson(2, 50)
    assert list(measured(COUNTS, expected, counts).values()) == pytest.approx(
        [
            metrics.mean_poisson_deviance(counts, expected),
            metrics.mean_absolute_error(counts, expected),
        ]
    )
    chances, types = rng.dirichlet(np.ones(3), 50), rng.integers(3, size=50)
    assert list(measured(TYPES, chances, types + 1).values()) == pytest.approx(
        [metrics.log_loss(types, chances), metrics.accuracy_score(types, chances.argmax(axis=1))]
    )


def test_tied_types_share_the_hit():
    scores = measured(TYPES, np.array([[0.5, 0.5, 0]]), np.array([2]))
    assert scores == pytest.approx({"log loss": math.log(2), "accuracy": 0.5})


@pytest.mark.parametrize("kind", ["directed", "undirected", "bipartite"])
def test_the_naive_count_does_not_take_masked_pairs_for_zeros(kind):
    matrix = np.full((6, 6), 7)
    matrix[0, 1:4] = MASKED
    data = data_of(matrix, kind)
    assert COUNTS.naive(data, data.masked) == pytest.approx([7, 7, 7])


def test_the_naive_count_follows_rows_and_columns():
    matrix = np.outer([1, 2, 5], [100, 300, 0])
    guesses = COUNTS.naive(data_of(matrix), Pairs.of([0, 2, 1], [0, 1, 2]))
    assert guesses[:2] == pytest.approx([100, 1500], rel=0.01)
    assert 0 < guesses[2] < 1


def test_the_naive_types_leave_room_for_one_never_seen():
    data = data_of([[1, 1], [2, 0]], n_types=3)
    assert TYPES.naive(data, Pairs.of([1], [1]))[0] == pytest.approx([3 / 6, 2 / 6, 1 / 6])


def test_without_a_score_there_is_a_reason():
    assert value_scores(*fitted("count", holdout=0)).why_no_score == "No pairs were held out."
    network, data, settings, chains = fitted("category")
    result = value_scores(network, replace(data, truth=0 * data.truth), settings, chains)
    assert (result.scores, result.why_no_score) == ([], "No links were held out.")
    assert value_scores(network, data, settings, []) is None
    assert value_scores(network, data, Settings(), chains) is None
