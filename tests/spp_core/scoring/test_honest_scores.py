from dataclasses import replace

import numpy as np
import pytest
from scipy.special import expit
from scipy.stats import norm

from spp_core.data.split import split
from spp_core.links import blending
from spp_core.links.trial import TrialPairs, precision_by_depth
from spp_core.numerics.metrics import auc, average_precision, log_loss
from spp_core.scoring.direction import direction_doubt
from spp_core.scoring.heuristics import heuristic_scores
from spp_core.scoring.intervals import auc_interval
from spp_core.scoring.merit import merit
from spp_core.settings import Settings
from tests.networks import from_dense, planted_groups


@pytest.mark.parametrize(("links", "lead"), [(8, 1.3), (8, 3), (100, 0), (100, 2)])
def test_the_interval_holds_the_true_auc_as_often_as_it_says(links, lead):
    rng, truth, true = (
        np.random.default_rng(0),
        np.arange(6 * links) < links,
        norm.cdf(lead / 2**0.5),
    )
    found = [auc_interval(rng.normal(lead * truth), truth) for _ in range(1000)]
    low, high = np.transpose(found)
    assert np.mean((low <= true) & (true <= high)) > 0.93
    assert np.mean(high - low) < 1.3 / links**0.5


@pytest.mark.parametrize("score", [auc, average_precision, log_loss])
def test_a_weight_counts_as_repeats(score):
    rng = np.random.default_rng(0)
    guesses, truth, repeats = rng.integers(1, 9, 50) / 10, *rng.integers([0, 1], [2, 4], (50, 2)).T
    expected = score(guesses.repeat(repeats), truth.repeat(repeats))
    assert score(guesses, truth, repeats) == pytest.approx(expected)


def test_the_merit_names_what_the_fit_fails_to_beat():
    data, rng = split(planted_groups(), Settings()), np.random.default_rng(0)
    noise, good = rng.random(len(data.truth)), rng.normal(2 * data.truth)
    assert merit(data, good, {"noise": noise}).status == "better"
    assert merit(data, noise, {}).status == "chance"
    beaten = merit(data, good, {"noise": noise, "its twin": good + noise / 100})
    assert (beaten.status, "its twin" in beaten.headline) == ("simple_rule", True)
    small = split(planted_groups(size=5), Settings())
    assert merit(small, small.truth * 1.0, {}).status == "too_small"
    some = split(planted_groups(size=10), Settings())
    right, wrong = (merit(some, sign * some.truth, {}) for sign in (1.0, -1.0))
    assert right.status == wrong.status == "too_small"
    assert ["better than chance" in each.headline for each in (right, wrong)] == [True, False]
    assert merit(data.whole, np.empty(0), {}).status == "unscored"


def test_direction_is_doubted_with_no_mutual_pair_and_with_nearly_all():
    symmetric = np.random.default_rng(0).random((80, 80)) < 0.05
    symmetric |= symmetric.T
    one_lost = symmetric.copy()
    one_lost[tuple(np.argwhere(np.triu(symmetric, 1))[0])] = False
    networks = from_dense(np.triu(symmetric)), from_dense(one_lost), planted_groups()
    once, nearly, plain = (direction_doubt(n.kind, n.links, n.n_nodes) for n in networks)
    assert "no pair is linked both ways" in once.warning
    assert "all but 1 of" in nearly.warning
    assert plain is None
    data = split(networks[1], Settings())
    assert auc(heuristic_scores(data)["returns-a-link"], data.truth) > 0.98
    assert "returns-a-link" not in heuristic_scores(replace(data, kind="undirected"))


def test_the_join_leans_to_the_better_opinion_only_as_hidden_links_allow():
    rng = np.random.default_rng(0)
    true, noise = rng.normal(-3, 2, (2, 20_000))
    linked = rng.random(len(true)) < expit(true)
    weights, unseen = blending.learn_weights(np.zeros(3), true, noise, linked, 0 * true)
    assert auc(unseen, linked) > auc(true, linked) - 0.002
    assert log_loss(expit(unseen), linked) < 1.005 * log_loss(expit(true), linked)

    def lean(some):
        found = blending.learn_weights(np.zeros(3), true[some], noise[some], linked[some], 0 * some)
        return found[0][1] / weights[1]

    assert abs(lean(np.arange(30))) < 0.5
    # Under ten hidden links nothing is learned, and ten give about half the lean already. 120 pairs
    # hold some 15 links, whose lean varies by 0.1 between samples, so it is judged over 50 of them.
    leans = [lean(some) for some in np.arange(6000).reshape(50, 120)]
    assert 0 < np.median(leans) < 0.7


def test_on_a_tiny_network_the_join_stays_near_the_patches():
    patches, local = np.random.default_rng(0).normal(-1, 1, (2, 12))
    linked, default = np.arange(12) < 3, blending.default_weights(20)
    joined = blending.learn_weights(default, patches, local, linked, np.zeros(12))[1]
    assert joined == pytest.approx(0.9 * patches + 0.1 * local)


def test_a_pairs_joined_score_does_not_depend_on_its_own_fold():
    rng = np.random.default_rng(0)
    patches, local = rng.normal(-2, 2, (2, 200))
    linked, offsets = np.arange(200) < 20, np.zeros(200)
    shifted = np.where(np.arange(200) == 7, 9.0, 0)  # changes what pair 7 teaches, and nothing else
    before, after = (
        blending.learn_weights(np.zeros(3), patches, local, linked, o)[1]
        for o in (offsets, shifted)
    )
    assert after[7] == pytest.approx(before[7], abs=1e-3)
    assert after[8] != pytest.approx(before[8], abs=1e-2)


@pytest.mark.parametrize("miscalibration", [0, 1.5])
def test_precision_by_depth_is_that_of_the_whole_list(miscalibration):
    rng = np.random.default_rng(0)
    odds = np.sort(rng.normal(-6, 3, 500_000))[::-1]
    linked, held = rng.random(len(odds)) < expit(odds), rng.random(len(odds)) < 0.1
    chances = np.full(held.sum(), 0.1)
    tried = TrialPairs(np.flatnonzero(held), linked[held], 10 * chances, chances, 0.1, 0.1)
    curve = precision_by_depth(tried, odds[held] + miscalibration)
    for depth in (1000, 3000, 10_000):
        true = linked[held | ~linked][:depth].mean()
        assert np.interp(depth, *curve) == pytest.approx(true, abs=0.06)
