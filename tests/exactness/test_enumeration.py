"""Whole sweeps of both samplers against the enumerated posterior, with at most two patches."""

from functools import cache

import numpy as np
import pytest

from spp_core.models.defaults import with_defaults
from spp_core.models.fast.sampler import FastSampler
from spp_core.models.fast.variant import Gamma, Hyperpriors
from spp_core.models.paper.sampler import PaperSampler
from spp_core.numerics.arrays import Pairs
from spp_core.settings import Settings
from spp_core.values import FAMILIES
from tests.exactness.definition import MASKED as M
from tests.exactness.definition import areas, data_of, intensity
from tests.exactness.enumeration import (
    Case,
    parameter_statistics,
    position_statistics,
    posterior_means,
)
from tests.exactness.harness import EFFORT, assert_exact, assert_rejected, long_run_test

# Tighter than the defaults, which put nearly all their weight beyond two patches.
HYPER = Hyperpriors(
    beta=Gamma(4.0, 12.0),
    expected_patches=Gamma(3.0, 2.0),
    expected_of_kind=Gamma(2.0, 4.0),
    background=Gamma(2.0, 10.0),
    alpha=Gamma(6.0, 2.0),
    reciprocity=Gamma(4.0, 2.0),
    mix=2.4,
)
MATRICES = {
    ("bipartite", "binary"): [[1, M, 1], [0, 0, 1]],
    ("directed", "binary"): [[0, M, 1], [1, 0, 0], [1, 0, 0]],
    ("undirected", "binary"): [[0, M, 1], [M, 0, 0], [1, 0, 0]],
    ("bipartite", "count"): [[3, M, 1], [0, 0, 2]],
    ("undirected", "count"): [[0, M, 3], [M, 0, 0], [3, 0, 0]],
    ("directed", "category"): [[0, M, 1], [3, 0, 0], [1, 0, 0]],
    ("undirected", "category"): [[0, M, 1], [M, 0, 2], [1, 2, 0]],
}
FIXED = {"theta": 0.6, "tau": 0.5, "gamma": 0.06}
LEARNED = {"theta": 0.6, "tau": 0.5}
SPP, PAPER = {"model": "spp"}, {"sampler": "paper"}
CASES = {
    "paper, gamma fixed": ("bipartite", PAPER | FIXED),
    "paper, gamma learned": ("bipartite", PAPER | LEARNED),
    "spp, gamma fixed": ("bipartite", SPP | FIXED),
    "spp, two orders": ("undirected", SPP | LEARNED | {"order": "separate"}),
    "spp, one order": ("directed", SPP),
    "spp-dc, two orders": ("bipartite", {}),
    "spp-dc, one order, gamma fixed": ("directed", FIXED | {"reciprocity": False}),
    "spp-dc, folded": ("undirected", {}),
    "spp-dc, folded, one scale": ("undirected", {"theta": 0.6}),
    "reciprocity": ("directed", {}),
    "counts": ("bipartite", {"values": "count"}),
    "categories": ("directed", {"values": "category"}),
}
if EFFORT > 1:
    CASES |= {
        "spp, folded, gamma fixed": ("undirected", SPP | FIXED),
        "categories, folded, spp": ("undirected", SPP | {"values": "category"}),
        "counts, folded, spp": ("undirected", SPP | FIXED | {"values": "count"}),
        "paper, undirected": ("undirected", PAPER | FIXED),
        "paper, directed": ("directed", PAPER | LEARNED),
        "spp-dc, two orders, gamma fixed": ("undirected", FIXED | {"order": "separate"}),
        "reciprocity, two orders": ("directed", {"order": "separate"}),
        "counts, mirrored": ("undirected", {"values": "count", "order": "separate"}),
        "categories, mirrored": ("undirected", {"values": "category", "order": "separate"}),
    }
MASKED_PAIR = Pairs.of([0], [1])


@cache
def prepared(name):
    kind, given = CASES[name]
    settings = Settings(patches=2, **given)
    matrix = np.array(MATRICES[kind, settings.values])
    data = data_of(matrix, kind, 3 if settings.values == "category" else 0)
    return data, Case(matrix, kind, data.n_types, with_defaults(settings, data), HYPER)


def sampler_of(name):
    data, case = prepared(name)
    sampler = PaperSampler if case.settings.sampler == "paper" else FastSampler
    return sampler(data, case.settings, HYPER)


def compare(name, model, fault=None, effort=1):
    data, case = prepared(name)

    def statistics(state):
        parameters = {name: value.tolist() for name, value in state.parameters.items()}
        parameters.pop("mixes", None)
        found = parameter_statistics(parameters, (state.rates * areas(state.boxes)).tolist())
        found |= position_statistics(state.row_order, state.boxes)
        found["score"] = model.score(state, MASKED_PAIR)[0]
        if case.settings.values != "binary":
            family, opinion = FAMILIES[case.settings.values], model.opinion(state, MASKED_PAIR)
            found["value"] = np.log1p(family.predict(data, MASKED_PAIR, [opinion]).flat[0])
        orders = state.row_order, state.column_order
        x = intensity(orders, state.boxes, state.rates, parameters["background"])
        if case.folded:
            positions = state.row_order.argsort()
            x = np.where(positions[:, None] < positions, x, x.T)
        return found | {f"x{pair}": x[pair] / (1 + x[pair]) for pair in np.ndindex(x.shape)}

    return long_run_test(
        model.start,
        lambda state, rng: model.sweep(state, rng, None)[0],
        statistics,
        posterior_means(case, 128 << (effort - 1).bit_length(), fault),
        chains=20,
        steps=40 * effort,
        warmup=10 * min(effort, 4),
    )


@pytest.mark.parametrize("name", CASES)
def test_the_long_run_is_the_exact_posterior(name):
    assert_exact(compare(name, sampler_of(name), effort=EFFORT))


@pytest.mark.parametrize(
    ("name", "fault", "effort"),
    [("spp-dc, folded", "no jacobian", 1), ("paper, gamma fixed", "factorial twice", 2)],
)
def test_the_target_of_a_faulty_sampler_is_told_apart(name, fault, effort):
    assert_rejected(compare(name, sampler_of(name), fault, effort))


def test_gamma_in_the_poisson_rate_is_rejected():
    model = sampler_of("paper, gamma fixed")
    expected = model.first_prior.expected_patches * FIXED["gamma"]
    model.first_prior = model.first_prior._replace(expected_patches=expected)
    assert_rejected(compare("paper, gamma fixed", model))
