"""The harness on a model with a known posterior: a Gamma(2, 1) rate and one Poisson count."""

import math

import pytest

from tests.exactness.harness import assert_exact, assert_rejected, joint_test, long_run_test


def run(step, **options):
    return joint_test(
        lambda rng: rng.gamma(2),
        lambda rate, rng: rng.poisson(rate),
        step,
        lambda rate, count: {"rate": rate, "misfit": (count - rate) ** 2 / rate},
        **options,
    )


def gibbs(rate, count, rng):
    return rng.gamma(2 + count) / 2


def walk(scale, jacobian=True):
    def step(rate, count, rng):
        new = rate * math.exp(scale * rng.normal())
        ratio = (new / rate) ** (1 + count + jacobian) * math.exp(2 * (rate - new))
        return new if rng.random() < ratio else rate

    return step


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("step", [gibbs, walk(1), walk(0.001)], ids=["gibbs", "walk", "crawl"])
def test_exact_steps_pass_however_slowly_they_mix(step, seed):
    assert_exact(run(step, seed=seed))


@pytest.mark.parametrize(
    "step",
    [
        walk(1, jacobian=False),
        lambda rate, count, rng: rng.gamma(2),
        lambda rate, count, rng: (2 + count) / 2,
        lambda rate, count, rng: 1.1 * gibbs(rate, count, rng),
    ],
    ids=["no jacobian", "ignores the data", "too narrow", "a tenth too high"],
)
def test_wrong_steps_are_rejected(step):
    assert_rejected(run(step))


def test_a_step_that_does_nothing_cannot_pass():
    with pytest.raises(AssertionError, match="changed no statistic"):
        run(lambda rate, count, rng: rate)


@pytest.mark.parametrize(("jacobian", "check"), [(True, assert_exact), (False, assert_rejected)])
def test_long_runs_are_held_to_the_posterior_mean(jacobian, check):
    step = walk(1, jacobian)
    check(
        long_run_test(
            lambda rng: 1.0,
            lambda rate, rng: step(rate, 3, rng),
            lambda rate: {"rate": rate},
            {"rate": 2.5},
        )
    )
