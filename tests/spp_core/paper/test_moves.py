"""Each compiled move equals its twin and is exact; each error of the paper's is not."""

from functools import partial

import numpy as np
import pytest

from spp_core.paper import births, costs, particles, swaps
from spp_core.paper.matrix import lines_of, ordered
from spp_core.paper.prior import Prior
from tests.exactness.definition import MASKED, areas, data_of, draw_boxes
from tests.exactness.harness import assert_exact, assert_rejected, joint_test
from tests.spp_core.paper import twins
from tests.spp_core.paper.twins import Draw

FIXED = Prior(shape=(4, 3), theta=0.6, expected_patches=2.0, most_patches=4, budget=16.0, beta=0.0)
LEARNED = FIXED._replace(beta=0.2)


def draw_prior(prior, rng):
    while (count := rng.poisson(prior.expected_patches)) > prior.most_patches:
        pass
    if prior.beta:
        prior = prior._replace(budget=rng.gamma(count + 1) / prior.beta)
    masses = np.diff(np.sort(rng.uniform(0, prior.budget, count)), prepend=0)
    orders = tuple(rng.permutation(size) for size in prior.shape)
    return Draw(prior, orders, draw_boxes(prior.shape, prior.theta, count, rng), masses)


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
            prior = prior._replace(budget=costs.update_budget(matrix, prior, boxes, masses, rng))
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


@pytest.mark.parametrize(("move", "prior"), MOVES)
def test_a_move_is_exact(move, prior):
    step = partial(compiled, move)
    assert_exact(joint_test(partial(draw_prior, prior), simulate, step, statistics, chains=300))


@pytest.mark.parametrize(
    ("move", "fault", "prior", "chains"),
    [
        (twins.birth_or_death, "gamma in the rate", FIXED, 100),
        (twins.birth_or_death, "neighbour left out", FIXED, 300),
        (twins.costs, "no proposal ratio", FIXED, 100),
        (twins.budget, "no jacobian", LEARNED, 100),
        (twins.particles, "new cells only", FIXED, 100),
        (twins.particles, "uniform starts", FIXED, 100),
        (twins.particles, "stages capped", FIXED, 50),
        (partial(twins.swaps, tries=2), "printed ratio", FIXED, 200),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_move_is_rejected(move, fault, prior, chains):
    step = partial(move, fault=fault)
    assert_rejected(
        joint_test(partial(draw_prior, prior), simulate, step, statistics, chains=chains)
    )
