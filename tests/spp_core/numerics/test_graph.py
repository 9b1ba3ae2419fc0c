import numpy as np
import pytest

from spp_core.numerics import arrays
from spp_core.numerics.arrays import Pairs, find
from spp_core.numerics.graph import Graph, by_group, crossed


@pytest.mark.parametrize("n_groups", [1, 4, 60])
def test_a_merged_graph_sums_the_ties_between_its_groups(n_groups):
    rng = np.random.default_rng(n_groups)
    weights = np.triu(rng.random((30, 30)) * (rng.random((30, 30)) < 0.2), 1)
    graph = Graph.of("directed", (30, 30), Pairs.of(*weights.nonzero()), weights[weights > 0])
    groups = rng.integers(n_groups, size=30)
    member = np.eye(groups.max() + 1)[groups]
    expected = member.T @ (weights + weights.T) @ member
    np.fill_diagonal(expected, 0)
    merged = graph.merged(groups)
    assert np.allclose(merged.ties.toarray(), expected)
    assert merged.ties.nnz == np.count_nonzero(expected)
    assert np.allclose(merged.sent, member.T @ weights.sum(axis=1))


def test_nodes_share_a_piece_just_where_both_partitions_join_them():
    first, second = np.random.default_rng(0).integers(-1, 5, (2, 80))
    pieces = crossed(first, second)
    both = np.equal.outer(first, first) & np.equal.outer(second, second)
    assert np.array_equal(np.equal.outer(pieces, pieces), both) and np.bincount(pieces).all()
    assert np.array_equal(by_group(first + 1), np.argsort(first, kind="stable"))


def test_many_codes_are_found_as_few_are(monkeypatch):
    rng = np.random.default_rng(0)
    known, asked = (
        np.unique(rng.integers(300, size=200)) * 10**9,
        rng.integers(310, size=400) * 10**9,
    )
    expected = [list(known).index(code) if code in known else -1 for code in asked]
    monkeypatch.setattr(arrays, "_CACHED", 10)
    assert find(known, asked).tolist() == expected
