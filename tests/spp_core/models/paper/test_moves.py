"""Each compiled move equals its twin and is exact; each error of the paper's is not."""

from functools import partial

import numpy as np
import pytest

from spp_core.models.paper import births, costs, particles, swaps
from spp_core.models.paper.matrix import lines_of, ordered
from spp_core.models.paper.prior import Prior
from tests.exactness.definition import MASKED, areas, data_of, draw_boxes, sides
from tests.exactness.harness import EFFORT, assert_exact, assert_rejected, joint_test, long_run_test
from tests.spp_core.models.paper import twins
from tests.spp_core.models.paper.twins import Draw

FIXED = Prior(shape=(4, 3), theta=0.6, expected_patches=2.0, most_patches=4, budget=16.0, beta=0.0)
LEARNED = FIXED._replace(beta=0.2)


def draw_prior(prior, rng, count=None):
    while count is None or count > prior.most_patches:
        count = rng.poisson(prior.expected_patches)
    if prior.beta:
        prior = prior._replace(budget=rng.gamma(count + 1) / prior.beta)
    masses = np.diff(np.sort(rng.uniform(0, prior.budget, count)), prepend=0)
    orders = tuple(rng.permutation(size) for size in prior.shape)
    return Draw(prior, orders, draw_boxes(prior.shape, prior.theta, count, rng), masses)


def draw_boxes_alone(rng):
    """The prior given what a move leaves alone. Less noise gives the test more power."""
    return draw_prior(FIXED._replace(theta=0.8), rng, 2)._replace(masses=np.array([1.0, 5.0]))


def draw_orders_alone(rng):
    orders = tuple(rng.permutation(size) for size in (3, 2))
    boxes = np.array([[0, 2, 0, 1], [0, 1, 0, 2], [0, 3, 0, 2]], np.int32)
    return Draw(FIXED._replace(shape=(3, 2)), orders, boxes, np.array([1.5, 1.5, 3.0]))


def simulate(draw, rng):
    links, seen = rng.random(draw.prior.shape) < twins.chances(draw), rng.random(draw.prior.shape)
    return np.where(seen < 0.9, links, MASKED)


def statistics(draw, matrix):
    return {
        "patches": len(draw.masses),
        "budget": draw.prior.budget,
        "mass": draw.masses.sum(),
        "first mass": draw.masses[:1].sum(),
        "area": areas(draw.boxes).sum(),
        "starts": draw.boxes[:, ::2].sum(),
        "ends": draw.boxes[:, 1::2].sum(),
        "first row": draw.orders[0][0],
        "log-likelihood": round(twins.log_likelihood(draw, matrix), 9),
    }


def compiled(move, draw, dense, rng, count=5):
    matrix = ordered(lines_of(data_of(dense)), *draw.orders)
    prior, boxes, masses = draw.prior, draw.boxes.copy(), draw.masses.copy()
    match move:
        case "birth_or_death":
            boxes, masses = births.birth_or_death(matrix, prior, boxes, masses, rng)
        case "costs":
            costs.update_costs(matrix, prior, boxes, masses, rng)
        case "budget":
            budget = costs.update_budget(matrix, prior, boxes, masses, rng, np.zeros(2, int))
            prior = prior._replace(budget=budget)
        case "particles":
            particles.update_boxes(matrix, prior, boxes, masses, count, rng)
        case "swaps":
            swaps.update_orders(matrix, boxes, masses, rng)
    return Draw(prior, matrix.orders, boxes, masses)


MOVES = [
    pytest.param("birth_or_death", FIXED, id="births, gamma fixed"),
    pytest.param("birth_or_death", LEARNED, id="births, gamma learned"),
    pytest.param("costs", FIXED, id="costs"),
    pytest.param("budget", LEARNED, id="gamma"),
    pytest.param("particles", FIXED, id="particles"),
    pytest.param("swaps", FIXED, id="swaps"),
]


def assert_twins(ours, twin, prior, repeats):
    moved = 0
    for seed in range(repeats):
        rng = np.random.default_rng(seed)
        draw = draw_prior(prior._replace(shape=(9, 7), theta=0.75), rng)
        matrix = simulate(draw, rng)
        got, wanted = (step(draw, matrix, np.random.default_rng(seed)) for step in (ours, twin))
        assert np.array_equal(got.boxes, wanted.boxes)
        assert all(map(np.array_equal, got.orders, wanted.orders))
        assert got.masses == pytest.approx(wanted.masses)
        assert got.prior.budget == pytest.approx(wanted.prior.budget)
        moved += statistics(got, matrix) != statistics(draw, matrix)
    assert moved > 2


@pytest.mark.parametrize(("move", "prior"), MOVES)
def test_a_move_equals_its_twin(move, prior):
    repeats = 8 if move == "swaps" else 50
    assert_twins(partial(compiled, move), getattr(twins, move), prior, repeats)


def test_particles_that_share_a_tally_equal_their_twin():
    count = 2 * particles.MOST_TALLIES + 1
    ours, twin = partial(compiled, "particles", count=count), partial(twins.particles, count=count)
    assert_twins(ours, twin, FIXED, repeats=20)


# Patches that overlap much, so that a neighbour's lost mass matters.
CROWDED = FIXED._replace(shape=(12, 12), theta=0.97, expected_patches=3.0, budget=150.0)

# For each trial: the move, how often a step repeats it, the first draw, and the number of chains.
TRIALS = {
    "births": ("birth_or_death", 1, partial(draw_prior, FIXED), 150),
    "births, crowded": ("birth_or_death", 6, partial(draw_prior, CROWDED), 130),
    "births, gamma learned": ("birth_or_death", 1, partial(draw_prior, LEARNED), 200),
    "costs": ("costs", 1, partial(draw_prior, FIXED._replace(expected_patches=4.0), count=2), 150),
    "gamma": ("budget", 1, partial(draw_prior, LEARNED, count=1), 150),
    "particles": ("particles", 1, draw_boxes_alone, 100),
    "swaps": ("swaps", 1, draw_orders_alone, 300),
}


def run_trial(trial, step, effort=1):
    _, repeats, first, chains = TRIALS[trial]

    def repeated(draw, matrix, rng):
        for _ in range(repeats):
            draw = step(draw, matrix, rng)
        return draw

    return joint_test(first, simulate, repeated, statistics, chains=chains * effort, steps=5)


@pytest.mark.parametrize("trial", TRIALS)
def test_a_move_is_exact(trial):
    assert_exact(run_trial(trial, partial(compiled, TRIALS[trial][0]), EFFORT))


FAULTS = {
    "gamma in the rate": ("births", twins.birth_or_death),
    "neighbour left out": ("births, crowded", twins.birth_or_death),
    "no proposal ratio": ("costs", twins.costs),
    "no jacobian": ("gamma", twins.budget),
    "uniform starts": ("particles", twins.particles),
    "stages capped": ("particles", twins.particles),
    "printed ratio": ("swaps", partial(twins.swaps, tries=2)),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_the_same_trial_rejects_a_faulty_move(fault):
    trial, move = FAULTS[fault]
    assert_rejected(run_trial(trial, partial(move, fault=fault)))


@pytest.mark.parametrize(
    ("step", "check"),
    [
        (partial(compiled, "particles"), assert_exact),
        (partial(twins.particles, fault="new cells only"), assert_rejected),
    ],
    ids=["the whole patch", "the new cells only"],
)
def test_particles_find_the_exact_law_of_a_side_only_if_they_reweight(step, check):
    matrix, prior = np.array([[1, 1, 1, 1, 0]]), FIXED._replace(shape=(1, 5))
    intervals, weights = sides(5, prior.theta)
    orders, masses = (np.arange(1), np.arange(5)), np.array([0.005])
    draws = [Draw(prior, orders, np.array([[0, 1, *at]], np.int32), masses) for at in intervals]
    weights = weights * np.exp([twins.log_likelihood(draw, matrix) for draw in draws])
    weights /= weights.sum()
    scores = long_run_test(
        lambda rng: draws[rng.choice(len(draws), p=weights)],
        lambda draw, rng: step(draw, matrix, rng),
        lambda draw: {"start": draw.boxes[0, 2], "end": draw.boxes[0, 3]},
        dict(zip(["start", "end"], weights @ intervals, strict=True)),
        steps=25,
        warmup=0,
    )
    check(scores)
