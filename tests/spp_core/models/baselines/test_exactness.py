"""Each sampler's whole sweep against its prior, which is drawn here from its definition."""

import numpy as np
import pytest
from scipy.special import expit

from spp_core.data.masked import Coding, Data
from spp_core.models.baselines import irm, lfrm, mondrian
from spp_core.models.baselines.tree import BUDGET, LEAF, Tree
from spp_core.numerics.arrays import Pairs
from spp_core.settings import Settings
from tests.exactness.harness import assert_exact, assert_rejected, joint_test

SHAPES = {"directed": (5, 5), "bipartite": (4, 6)}


def hidden(kind):
    mask = np.eye(*SHAPES[kind], dtype=bool) & (kind == "directed")
    mask[0, 1] = mask[3, 2] = True
    return mask


def data_of(matrix, kind):
    links, none = Pairs.of(*np.nonzero(matrix)), np.empty(0, int)
    masked = Pairs.of([0, 3], [1, 2])
    return Data(kind, matrix.shape, links, np.ones(links.size, int), Coding(), masked, none, none)


def draw_shapes(rng):
    return np.exp(rng.normal(0, 2, 2))


def draw_links(chances, kind, rng):
    return (rng.random(chances.shape) < chances) & ~hidden(kind)


def block_statistics(blocks, shapes, matrix, kind):
    """`blocks` numbers each cell's block."""
    seen = ~hidden(kind)
    links, pairs = np.bincount(blocks[seen], matrix[seen]), np.bincount(blocks[seen])
    return {
        "blocks": len(np.unique(blocks)),
        "mixed pairs": (links * (pairs - links)).sum(),
        "misfit": abs(matrix[seen].mean() - shapes[0] / shapes.sum()),
        "first shape": shapes[0],
        "second shape": shapes[1],
    }


def simulate_blocks(blocks, shapes, kind, rng):
    return draw_links(rng.beta(*shapes, blocks.max() + 1)[blocks], kind, rng)


def chinese_restaurant(count, concentration, rng):
    groups = [0]
    for seated in range(1, count):
        new = rng.random() * (seated + concentration) < concentration
        groups.append(max(groups) + 1 if new else groups[rng.integers(seated)])
    return np.array(groups)


def irm_scores(kind):
    def draw(rng):
        concentrations = rng.gamma(1, size=2)
        rows, columns = map(chinese_restaurant, SHAPES[kind], concentrations, [rng] * 2)
        return {"row_groups": rows, "column_groups": columns} | {
            "concentrations": concentrations,
            "shapes": draw_shapes(rng),
        }

    def blocks(drawn):
        return drawn["row_groups"][:, None] * 6 + drawn["column_groups"]

    def step(drawn, matrix, rng):
        model = irm.Irm(data_of(matrix, kind), Settings())
        groups = [drawn["row_groups"], drawn["column_groups"]]
        orders = [np.arange(side) for side in matrix.shape]
        state = model.state_of(groups, orders, drawn["concentrations"], drawn["shapes"])
        return model.sweep(state, rng, None)[0].parameters

    def statistics(drawn, matrix):
        return block_statistics(blocks(drawn), drawn["shapes"], matrix, kind) | {
            "row concentration": drawn["concentrations"][0],
            "column concentration": drawn["concentrations"][1],
            "first two rows together": drawn["row_groups"][0] == drawn["row_groups"][1],
        }

    def simulate(drawn, rng):
        return simulate_blocks(blocks(drawn), drawn["shapes"], kind, rng)

    return joint_test(draw, simulate, step, statistics, chains=150)


def draw_tree(rng):
    axes, children, births, extents = [], [], [0.0], [np.array([[0.0, 1], [0, 1]])]
    for slot, extent in enumerate(extents):
        sides = extent[:, 1] - extent[:, 0]
        time = births[slot] + rng.exponential(1 / sides.sum())
        axes.append(LEAF if time > BUDGET else int(rng.random() * sides.sum() > sides[0]))
        children.append(len(extents))
        if axes[-1] != LEAF:
            first, second = extent.copy(), extent.copy()
            first[axes[-1], 1] = second[axes[-1], 0] = rng.uniform(*extent[axes[-1]])
            extents += [first, second]
            births += [time, time]
    return Tree(*map(np.array, (axes, children, births, extents)))


def mondrian_scores(kind):
    def draw(rng):
        return draw_tree(rng), [rng.random(side) for side in SHAPES[kind]], draw_shapes(rng)

    def blocks(tree, places):
        leaves = tree.extents[tree.axes == LEAF]
        rows, columns = (
            (leaves[:, axis, :1] <= places[axis]) & (places[axis] < leaves[:, axis, 1:])
            for axis in (0, 1)
        )
        return (rows[:, :, None] & columns[:, None]).argmax(axis=0)

    def step(drawn, matrix, rng):
        (tree, places, shapes), model = drawn, mondrian.Mondrian(data_of(matrix, kind), Settings())
        state = model.state_of(tree, places, model.canvas(places, shapes))
        after = model.sweep(state, rng, None)[0].parameters
        tree = Tree(*(after[name] for name in Tree._fields))
        return tree, [after["row_places"], after["column_places"]], after["shapes"]

    def statistics(drawn, matrix):
        tree, places, shapes = drawn
        leaves = tree.extents[tree.axes == LEAF]
        return block_statistics(blocks(tree, places), shapes, matrix, kind) | {
            "leaves": len(leaves),
            "largest leaf": np.diff(leaves).prod(axis=1).max(),
            "age of the leaves": tree.births[tree.axes == LEAF].mean(),
            "first cut's time": tree.births[tree.children[0]] if tree.axes[0] != LEAF else BUDGET,
            "a row's place": places[0][0],
        }

    def simulate(drawn, rng):
        return simulate_blocks(blocks(*drawn[:2]), drawn[2], kind, rng)

    return joint_test(draw, simulate, step, statistics, chains=150)


def lfrm_scores(kind):
    n_rows, n_columns = SHAPES[kind]
    n_nodes = n_rows + n_columns * (kind == "bipartite")

    def draw(rng):
        concentration, features = rng.gamma(2), np.ones((n_nodes, 1), dtype=bool)
        for node in range(n_nodes):
            features[node, 1:] = rng.random(features.shape[1] - 1) * (node + 1) < features[
                :node, 1:
            ].sum(axis=0)
            new = np.zeros((n_nodes, rng.poisson(concentration / (node + 1))), dtype=bool)
            new[node] = True
            features = np.hstack([features, new])
        weights = rng.normal(size=(features.shape[1],) * 2)
        return {"features": features, "weights": weights, "concentration": concentration}

    def logits(drawn):
        return drawn["features"][:n_rows] @ drawn["weights"] @ drawn["features"][-n_columns:].T

    def step(drawn, matrix, rng):
        model = lfrm.Lfrm(data_of(matrix, kind), Settings())
        return model.sweep(model.state_of(**drawn), rng, None)[0].parameters

    def statistics(drawn, matrix):
        features, seen = drawn["features"], ~hidden(kind)
        return {
            "features": features.shape[1],
            "features held": features.sum(),
            "lone features": (features.sum(axis=0) == 1).sum(),
            "bias": drawn["weights"][0, 0],
            "size of the weights": (drawn["weights"] ** 2).mean(),
            "concentration": float(drawn["concentration"]),
            "log-likelihood": (matrix * logits(drawn) - np.logaddexp(0, logits(drawn)))[seen].sum(),
        }

    def simulate(drawn, rng):
        return draw_links(expit(logits(drawn)), kind, rng)

    return joint_test(draw, simulate, step, statistics, chains=150)


@pytest.mark.parametrize(
    ("scores", "kind"),
    [
        (irm_scores, "directed"),
        (mondrian_scores, "directed"),
        (lfrm_scores, "directed"),
        (lfrm_scores, "bipartite"),  # the other two treat rows and columns apart in any case
    ],
)
def test_a_sweep_keeps_the_joint_distribution(scores, kind):
    assert_exact(scores(kind))


def test_irm_with_a_wrong_prior_on_its_concentration_is_rejected(monkeypatch):
    right = irm.draw_concentration
    monkeypatch.setattr(irm, "draw_concentration", lambda *given: 1.3 * right(*given))
    assert_rejected(irm_scores("directed"))


def test_mondrian_that_ignores_the_lengths_of_segments_is_rejected(monkeypatch):
    right = mondrian._draw_segments

    def blind(*given):
        *rest, log_lengths, uniforms = given
        return right(*rest, 0 * log_lengths, uniforms)

    monkeypatch.setattr(mondrian, "_draw_segments", blind)
    assert_rejected(mondrian_scores("directed"))


def test_lfrm_with_too_many_new_features_is_rejected(monkeypatch):
    right = lfrm.update_features

    def eager(features, weights, partners, concentration, rng):
        right(features, weights, partners, 1.5 * concentration, rng)

    monkeypatch.setattr(lfrm, "update_features", eager)
    assert_rejected(lfrm_scores("directed"))
