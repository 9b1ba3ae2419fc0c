import json
from dataclasses import replace

import numpy as np
import pytest

from spp_core.errors import InputError
from spp_core.models.acceptance import acceptance_rates
from spp_core.models.chain import Chain, advance
from spp_core.models.fast.likelihood.layout import layout_of
from spp_core.models.fast.plan import SweepPlan, exact_plan
from spp_core.models.registry import model_for
from spp_core.numerics.draws import walk
from spp_core.scoring.diagnostics import verdict
from spp_core.storage.chains import chain_from_arrays, chain_to_arrays
from spp_core.storage.checking import Stored
from tests.networks import planted_groups, run_chain

NOTHING = SweepPlan(nodes=False, reshapes=0, rate_steps=0, births=0, hyperparameters=False)


@pytest.fixture(scope="module")
def fitted():
    return run_chain(planted_groups("undirected", inside=0.5, outside=0.1), sweeps=30, warmup=10)


def steps(fitted, plan):
    data, settings, chain = fitted
    model, rng, after = model_for(data, settings), np.random.default_rng(0), chain.state
    for _ in range(60):
        before, (after, counters) = after, model.step(after, rng, plan)
        yield before, after, counters


def test_births_less_deaths_are_the_change_in_the_number_of_patches(fitted):
    births = 0
    for before, after, counters in steps(fitted, NOTHING._replace(births=50)):
        assert counters["births"][0] - counters["deaths"][0] == after.n_patches - before.n_patches
        assert counters["births"][1] + counters["deaths"][1] == 50
        births += counters["births"][0]
    assert births > 10


def test_accepted_steps_are_the_rates_and_boxes_that_changed(fitted):
    for before, after, counters in steps(fitted, NOTHING._replace(reshapes=1, rate_steps=1)):
        assert counters["rates"].tolist() == [len(set(after.rates) - set(before.rates)), 1]
        assert (counters["background"][0] > 0) == (after.background != before.background)
        if sorted(after.boxes.tolist()) != sorted(before.boxes.tolist()):
            assert counters["sides"][0] + counters["squares"][0] > 0


def test_accepted_nodes_are_those_that_changed_their_segment(fitted):
    variant, moved = model_for(*fitted[:2]).variant, 0
    for before, after, counters in steps(fitted, NOTHING._replace(nodes=True, patches=False)):
        old, new = (layout_of(state, variant).rows.segment for state in (before, after))
        assert counters["nodes"][0] == np.count_nonzero(old != new) <= counters["nodes"][1]
        moved += counters["nodes"][0]
    assert moved > 0


def test_a_walk_on_a_normal_law_accepts_as_often_as_theory_says():
    counter, rng = np.zeros(2, int), np.random.default_rng(0)
    # The log is standard normal, and with 7 terms so are the steps.
    walk(rng, 1.0, lambda x: -(np.log(x) ** 2) / 2 - np.log(x), 7, counter, steps=5000)
    assert counter[0] / counter[1] == pytest.approx(2 / np.pi * np.arctan(2), abs=0.02)


def reloaded(chain, settings, data):
    return chain_from_arrays(Stored("chain.npz", chain_to_arrays(chain)), settings, data)


@pytest.mark.parametrize("counts", [[2, 1], [0, 0], [-1, 1], [1]])
def test_impossible_counts_in_a_file_are_refused(fitted, counts):
    data, settings, chain = fitted
    with pytest.raises(InputError, match="damaged"):
        reloaded(replace(chain, acceptance={"rates": counts}), settings, data)


def test_a_chain_counts_its_kept_sweeps_and_keeps_the_counts_in_its_file(fitted):
    data, settings, chain = fitted
    assert advance(data, settings, Chain(0), 10).acceptance == {}
    assert chain.acceptance["background"][1] == 20 * 2 * exact_plan(60, 5).rate_steps
    assert reloaded(chain, settings, data).acceptance == chain.acceptance
    shown = json.loads(verdict(data, settings, [chain]).model_dump_json())["details"]["acceptance"]
    assert shown == {move: yes / made for move, (yes, made) in chain.acceptance.items()}
    assert set(shown) == {
        "nodes",
        "sides",
        "squares",
        "rates",
        "background",
        "births",
        "deaths",
        "alpha",
    }


def test_chains_are_pooled_by_their_proposals():
    records = [{"rates": [1, 10]}, {"rates": [29, 30], "births": [0, 4]}, {}]
    assert acceptance_rates(records) == {"births": 0, "rates": 0.75}


def test_the_papers_sampler_counts_each_of_its_moves():
    data, _, chain = run_chain(planted_groups(size=4), sampler="paper", sweeps=12, warmup=2)
    counts, patches = chain.acceptance, chain.trace["blocks"][2:].sum()
    made = {"costs": patches, "boxes": patches, "gamma": 30, "swaps": 10 * sum(data.shape)}
    assert {move: counts[move][1] for move in made} == made
    assert all(0 < accepted < proposed for accepted, proposed in counts.values())
