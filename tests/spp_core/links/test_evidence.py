import networkx as nx
import numpy as np
import pytest
from scipy.special import expit

from spp_core.data.walks import Adjacency
from spp_core.links.evidence import surroundings as seen
from spp_core.links.evidence.perceptron import train
from spp_core.links.evidence.spectrum import RANKS, Spectrum
from spp_core.numerics.arrays import Pairs


def test_surroundings_are_those_of_dense_algebra():
    graph = nx.disjoint_union(nx.gnm_random_graph(25, 40, seed=1), nx.path_graph(4))
    matrix, n = nx.to_numpy_array(graph), len(graph)
    pairs = Pairs.of(*np.nonzero(matrix + np.eye(n) == 0))
    found = seen.surroundings(Adjacency.of(Pairs.of(*np.nonzero(matrix)), n), pairs)
    degree, distance = matrix.sum(axis=1), nx.floyd_warshall_numpy(graph)
    expected = {
        seen.COMMON: (matrix @ matrix)[pairs],
        seen.PATHS: (matrix @ matrix @ matrix)[pairs],
        seen.DISTANCE: np.minimum(distance[pairs], seen.FAR),
        seen.DEGREE: degree[pairs.rows],
        seen.TRIANGLES: np.array([*nx.triangles(graph).values()])[pairs.rows],
        seen.COMPONENT: np.isfinite(distance).sum(axis=1)[pairs.rows],
    }
    for column, values in expected.items():
        assert found[:, column] == pytest.approx(values), column
    step, walks = matrix / np.maximum(degree, 1)[:, None], np.eye(n)
    for links in range(1, 5):
        walks = walks @ step * (1 - np.eye(n))
        if links > 1:
            assert found[:, links - 2] == pytest.approx(walks[pairs], rel=1e-4)


def test_common_neighbours_follow_the_directions_asked_for():
    rng = np.random.default_rng(0)
    matrix, weights = rng.random((12, 12)) < 0.4, rng.random(12)
    sent, received = (Adjacency.of(Pairs.of(*np.nonzero(m)), 12) for m in (matrix, matrix.T))
    pairs = Pairs.of(*rng.integers(12, size=(2, 60)))
    found = seen.common_neighbours(sent, received, pairs, weights)
    assert found == pytest.approx((matrix * weights @ matrix)[pairs])


def test_the_spectrum_gives_the_best_approximation_of_each_rank():
    matrix = np.random.default_rng(0).random((30, 20)) < 0.3
    cells = Pairs.of(*np.indices(matrix.shape).reshape(2, -1))
    found = Spectrum.of(Pairs.of(*np.nonzero(matrix)), matrix.shape).scores(cells)
    left, strengths, right = np.linalg.svd(matrix, full_matrices=False)
    for scores, rank in zip(found.T, RANKS, strict=True):
        best = left[:, :rank] * strengths[:rank] @ right[:rank]
        assert scores == pytest.approx(best.ravel(), abs=1e-4)


def test_the_perceptron_learns_true_odds_from_a_biased_sample():
    rng = np.random.default_rng(0)
    x = rng.uniform(-2, 2, (200_000, 2)).astype(np.float32)
    odds = 2 * np.abs(x[:, 0]) - 6
    linked, chance = rng.random(len(x)) < expit(odds), np.where(x[:, 1] > 0, 0.1, 0.01)
    kept = linked | (rng.random(len(x)) < chance)
    net = train(x[kept], linked[kept], -np.log(chance[kept]), rng)
    assert np.abs(net(x) - odds).mean() < 0.15
