"""The joint-distribution test: of each move alone, and of whole sweeps."""

import numpy as np
import pytest

from spp_core.models.fast import sampler
from spp_core.models.fast.likelihood.layout import Layout
from spp_core.models.fast.node_moves import reinsertion
from spp_core.models.fast.patch_moves import schedule
from spp_core.models.fast.patch_moves.windows import Reach
from spp_core.models.fast.plan import SweepPlan
from spp_core.values.family import Family
from spp_core.values.weights import Weights
from tests.exactness.definition import areas
from tests.exactness.harness import EFFORT, assert_exact, assert_rejected, joint_test
from tests.spp_core.models.fast.plain import UNUSED_WITH_SCALES, VARIANTS, Plain, PlainLayers

NOTHING = SweepPlan(
    nodes=False, spare_cuts=2, reshapes=0, rate_steps=0, births=0, hyperparameters=False
)
# Stretches of three segments, so that even a tiny axis has several.
NARROW = Reach(least=3, per_cell=0)
MOVES = {
    "nodes": NOTHING._replace(nodes=True),
    "sides and rates": NOTHING._replace(reshapes=3, rate_steps=4),
    "sides in windows": NOTHING._replace(reshapes=9, reach=NARROW),
    "births": NOTHING._replace(births=30),
    "births in windows": NOTHING._replace(births=40, short_births=20, reach=NARROW),
    "hyperparameters": NOTHING._replace(hyperparameters=True),
}
HYPERPARAMETERS = {"theta", "tau", "gamma", "beta", "alpha", "kind_counts", "kind_beta"}
SWEEP = SweepPlan(spare_cuts=2, births=30)
LAYERED = {
    "layers, folded": PlainLayers("undirected", {"values": "layer"}),
    "layers, two orders": PlainLayers("directed", {"values": "layer", "order": "separate"}),
}
RECIPROCAL = "spp-dc, one order, reciprocity"


def scores(variant, plan, chains=120, steps=6, **sizes):
    model = LAYERED.get(variant) or Plain(*VARIANTS[variant], **sizes)
    names = set(model.draw_prior(np.random.default_rng(0)).parameters)
    names -= {"mixes"}  # which patch is last is no part of the model
    if model.variant.scaled:
        names -= set(UNUSED_WITH_SCALES)
    if not plan.hyperparameters:
        names -= HYPERPARAMETERS

    def statistics(state, matrix):
        parameters = state.parameters
        found = {name: parameters[name].flat[-1] for name in sorted(names)}
        found |= {f"mean {name}": parameters[name].mean() for name in sorted(names)}
        links = matrix > 0
        if "reciprocity" in names:  # each node's, against what the data say of that node
            chances = state.reciprocity - state.reciprocity.mean()
            found["keeps"] = chances @ (links & (matrix.T == 0)).sum(axis=0)
            found["is kept"] = chances @ (links & (matrix.T == 0)).sum(axis=1)
            found["returns"] = chances @ (links & links.T).sum(axis=0)
        means = model.means(state)
        return found | {
            "likelihood": model.log_likelihood(state, matrix),
            "patches": state.n_patches,
            "squares": (state.boxes[:, :2] == state.boxes[:, 2:]).all(axis=1).sum(),
            "mass": state.rates @ areas(state.boxes),
            "area": areas(state.boxes).sum() / max(state.n_patches, 1),
            "boundaries": len(np.unique(state.boxes)),
            "row starts": state.boxes[:, 0].sum(),
            "column ends": state.boxes[:, 3].sum(),
            "intensity": model.x(state)[0, 1],
            "at the links": np.log(means[links & model.pairs]).sum(),
            "first node": state.row_order[0],
            "purity": (parameters.get("mixes", np.zeros(1)) ** 2).sum(),
        }

    def step(state, matrix, rng):
        return model.sampler(matrix).step(state, rng, plan)[0]

    draws = model.draw_prior, model.simulate
    return joint_test(*draws, step, statistics, chains=chains * EFFORT, steps=steps)


@pytest.mark.parametrize("variant", [*VARIANTS, *LAYERED])
def test_a_sweep_keeps_the_joint_distribution(variant):
    assert_exact(scores(variant, SWEEP))


@pytest.mark.parametrize("move", MOVES)
@pytest.mark.parametrize("variant", ["spp, two orders, gamma fixed", RECIPROCAL, "spp-dc, folded"])
def test_each_move_keeps_the_joint_distribution(variant, move):
    if move == "hyperparameters" and "fixed" in variant:
        variant = "spp, two orders"
    assert_exact(scores(variant, MOVES[move]))


# Many segments and few links, so that most tiles are far from a node.
SPARSE = {"size": 48, "sparse": True, "chains": 60, "steps": 4}
CHOOSY = MOVES["nodes"]._replace(always_offered=-1000, far_tiles=1)


@pytest.mark.parametrize("variant", ["spp-dc, folded", "spp-dc, two orders, reciprocity"])
def test_nodes_that_are_offered_few_tiles_keep_the_joint_distribution(variant):
    assert_exact(scores(variant, CHOOSY, **SPARSE))


def test_reciprocities_keep_the_joint_distribution():
    assert_exact(scores(RECIPROCAL, NOTHING, size=12, steps=10))


@pytest.mark.parametrize("fault", ["returns credited to the wrong node", "too few unreturned"])
def test_a_faulty_move_of_the_reciprocities_is_rejected(monkeypatch, fault):
    move = sampler.move_reciprocity

    def faulty(rng, state, events, returns, *rest):
        sign = np.ones(len(returns.counts))
        if fault == "too few unreturned":
            shrunk = events._replace(counts=0.8 * events.counts)
            parts = shrunk, returns._replace(counts=0.2 * returns.counts)
        else:
            wrong = returns._replace(rows=returns.columns, columns=returns.rows)
            parts, returns = (events, returns._replace(counts=-sign * returns.counts), wrong), wrong
        events = type(events)(*map(np.concatenate, zip(*parts, strict=True)))
        return move(rng, state, events, returns, *rest)

    monkeypatch.setattr(sampler, "move_reciprocity", faulty)
    assert_rejected(scores(RECIPROCAL, NOTHING, size=12, steps=10))


def test_a_node_move_without_its_jacobian_is_rejected(monkeypatch):
    """Only the areas' ratio is lost: the patches look so long that one node is nothing to them."""
    extents_of = reinsertion.extents_of

    def without_jacobian(sides, boxes, rates, prior, kinds, moving, size):
        extents = extents_of(sides, boxes, rates, prior, kinds, moving, size)
        extents.lengths[moving[0] :: 2] += 1e7
        return extents

    monkeypatch.setattr(reinsertion, "extents_of", without_jacobian)
    assert_rejected(scores("spp, two orders", MOVES["nodes"], chains=500))


def test_spare_cuts_without_their_bonus_are_rejected(monkeypatch):
    draw_grid = sampler.draw_grid

    def without_bonus(*arguments):
        grid, sides = draw_grid(*arguments)
        return grid._replace(log_bonus=(0.0, 0.0)), sides

    monkeypatch.setattr(sampler, "draw_grid", without_bonus)
    assert_rejected(scores("spp-dc, folded", SWEEP))


def test_the_papers_link_without_its_extra_trials_is_rejected(monkeypatch):
    monkeypatch.setattr(sampler, "with_trials", lambda rng, state, events, variant: events)
    assert_rejected(scores("spp, folded", SWEEP))


def test_the_greedy_additions_of_warm_up_would_be_rejected(monkeypatch):
    monkeypatch.setattr(schedule, "addition_price", lambda n_cells: 0.5)
    assert_rejected(scores("spp-dc, folded", NOTHING._replace(additions=5)))


def test_weights_whose_first_event_has_no_grade_are_rejected(monkeypatch):
    monkeypatch.setattr(Weights, "draw_events", Family.draw_events)
    assert_rejected(scores("grades of weights, folded", SWEEP))


def test_layers_whose_cells_have_the_whole_pairs_mean_are_rejected(monkeypatch):
    monkeypatch.setattr(Layout, "layer_means", lambda self, pairs, channels: self.means(pairs))
    assert_rejected(scores("layers, folded", SWEEP))
