import itertools
import math
from collections import Counter
from functools import cache

import numpy as np
import pytest
from scipy import stats

from spp_core import InputError, sample_prior
from spp_core.prior.constructions import draw_prior
from spp_core.prior.draw import PriorDraw
from spp_core.prior.settings import PriorSettings

both_constructions = pytest.mark.parametrize("construction", ["direct", "candidates"])
LEVEL = 1e-3


@cache
def draws(shape, theta, tau, construction="direct", count=600):
    settings = PriorSettings(shape=shape, theta=theta, tau=tau, construction=construction)
    return [draw_prior(settings, index) for index in range(count)]


def interval_law(side, theta):
    return {
        (start, length): (1 - theta if start else 1)
        / (theta + (1 - theta) * side)
        * theta ** (length - 1)
        * (1 - theta if start + length < side else 1)
        for start in range(side)
        for length in range(1, side - start + 1)
    }


def box_fit(sample, theta):
    """The p-value of the boxes under their enumerated law."""
    laws = [interval_law(side, theta) for side in sample[0].shape]
    seen = Counter(
        tuple(zip(start, length, strict=True))
        for draw in sample
        for start, length in zip(draw.starts.tolist(), draw.lengths.tolist(), strict=True)
    )
    boxes = list(itertools.product(*laws))
    assert set(seen) <= set(boxes)
    chances = np.array([math.prod(map(dict.get, laws, box)) for box in boxes])
    return stats.chisquare([seen[box] for box in boxes], chances * seen.total()).pvalue


def assert_mean(values, expected):
    assert abs(np.mean(values) - expected) < 4 * stats.sem(values)


def assert_law(sample, theta, tau):
    mean = tau * math.prod(theta + (1 - theta) * side for side in sample[0].shape)
    counts = np.array([len(draw) for draw in sample])
    assert_mean(counts, mean)
    assert_mean((counts - mean) ** 2, mean)
    assert box_fit(sample, theta) > LEVEL
    times = np.concatenate([draw.times for draw in sample])
    assert stats.kstest(times, "uniform", (0, tau)).pvalue > LEVEL


@pytest.mark.parametrize(
    ("side", "theta", "tau", "count"),
    [(500, 0.95, 0.2, 134.68), (500, 0.99, 0.2, 7.176), (1000, 0.99, 0.5, 60.39)],
)
def test_expected_count_is_tau_times_area(side, theta, tau, count):
    settings = PriorSettings(shape=(side, side), theta=theta, tau=tau)
    assert settings.expected_patches == pytest.approx(count, rel=1e-4)
    assert_mean([len(draw) for draw in draws((side, side), theta, tau)], count)


@both_constructions
@pytest.mark.parametrize("shape", [(7,), (4, 3), (3, 2, 3), (2, 2, 1, 2)])
def test_both_constructions_have_the_enumerated_law(shape, construction):
    assert_law(draws(shape, 0.6, 3.0, construction), 0.6, 3.0)


def test_the_law_check_rejects_another_theta():
    assert box_fit(draws((4, 3), 0.6, 3.0), 0.65) < 1e-6


@both_constructions
def test_expected_sides_and_volume(construction):
    shape, theta, tau = (40, 12, 5), 0.8, 0.3
    sample = draws(shape, theta, tau, construction)
    settings = PriorSettings(shape=shape, theta=theta, tau=tau)
    assert settings.expected_sides == pytest.approx([40 / 8.8, 12 / 3.2, 5 / 1.8])
    assert settings.expected_volume == pytest.approx(720)
    lengths = np.concatenate([draw.lengths for draw in sample])
    for drawn, expected in zip(lengths.T, settings.expected_sides, strict=True):
        assert_mean(drawn, expected)
    assert_mean([draw.volumes.sum() for draw in sample], 720)


@both_constructions
@pytest.mark.parametrize(
    ("start", "window"), [((0, 0, 0), (3, 2, 1)), ((2, 3, 1), (3, 2, 2)), ((6, 0, 1), (2, 6, 1))]
)
def test_a_restricted_draw_has_the_law_of_a_direct_one(start, window, construction):
    whole = draws((8, 6, 3), 0.6, 3.0, construction)
    assert_law([draw.restrict(start, window) for draw in whole], 0.6, 3.0)


def test_restriction_keeps_times_and_recomputes_costs_and_rates():
    whole = PriorDraw(
        (10,), np.array([[0], [8], [3]]), np.array([[4], [2], [6]]), np.array([0.1, 0.3, 0.7]), 0.5
    )
    part = whole.restrict([2], [5])
    assert (part.starts.tolist(), part.lengths.tolist()) == ([[0], [1]], [[2], [4]])
    assert part.times.tolist() == [0.1, 0.7]
    assert part.costs == pytest.approx([0.1, 0.6])
    assert part.rates == pytest.approx([0.1, 0.3])


@pytest.mark.parametrize(("start", "shape"), [((-1,), (2,)), ((4,), (2,)), ((0,), (0,)), ((), ())])
def test_a_window_outside_the_array_is_refused(start, shape):
    with pytest.raises(InputError, match="does not lie within"):
        sample_prior((5,), theta=0.5, tau=1).restrict(start, shape)


@both_constructions
def test_costs_are_positive_and_stay_within_the_budget(construction):
    for draw in draws((4, 3), 0.6, 3.0, construction):
        assert (draw.costs > 0).all() and draw.costs.sum() <= 3.0


@both_constructions
def test_theta_0_gives_cells_and_theta_1_fills_the_array(construction):
    cells, whole = (
        sample_prior((6, 4), theta=theta, tau=20, construction=construction) for theta in (0, 1)
    )
    assert len(cells) > 400 and (cells.lengths == 1).all()
    assert len(whole) > 5 and (whole.starts == 0).all() and (whole.lengths == (6, 4)).all()


def test_gamma_changes_only_the_rates():
    one, other = (sample_prior((50, 50), theta=0.9, tau=0.5, gamma=g, seed=3) for g in (1, 0.01))
    for same in ("starts", "lengths", "costs"):
        np.testing.assert_array_equal(getattr(one, same), getattr(other, same))
    assert one.rates == pytest.approx(one.costs / one.lengths.prod(axis=1))
    assert other.rates == pytest.approx(100 * one.rates)


def test_a_larger_tau_only_adds_patches():
    few, many = (sample_prior((200, 200), theta=0.9, tau=tau) for tau in (0.1, 0.5))
    assert 0 < len(few) < len(many)
    np.testing.assert_array_equal(few.starts, many.starts[: len(few)])


def test_a_huge_array_with_few_patches_is_drawn():
    draw = sample_prior((10**12,) * 3, theta=1 - 1e-12, tau=3)
    assert len(draw) > 5 and (draw.rates > 0).all()
    assert (draw.starts + draw.lengths <= 10**12).all()


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"shape": ()}, "shape"),
        ({"shape": (5, 0)}, "shape"),
        ({"shape": (10**12,) * 30}, "cells"),
        ({"theta": 1.5}, "theta"),
        ({"tau": math.nan}, "tau"),
        ({"gamma": 0}, "gamma"),
        ({"shape": (10**5, 10**5), "theta": 0}, "10,000,000,000 patches"),
        ({"shape": (10**4, 10**4), "construction": "candidates"}, "direct construction"),
    ],
)
def test_bad_settings_name_their_cause(given, cause):
    with pytest.raises(InputError, match=cause):
        sample_prior(**{"shape": (5, 5), "theta": 0.999, "tau": 1} | given)
