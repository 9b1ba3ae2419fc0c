import itertools

import numpy as np
import pytest

from spp_core import InputError
from spp_core.links import candidates, densest
from spp_core.models.chain import pooled_draws, pooled_scores
from spp_core.models.fast.likelihood.layout import predicting
from spp_core.models.fast.variant import Variant
from spp_core.models.registry import model_for
from spp_core.numerics.arrays import Pairs
from spp_core.results.nodes import node_detail, node_named
from spp_core.results.outcome import predictor
from tests.spp_core.results.fits import EVERY_KIND, PATCH_MODELS, dense, fitted, grouped


def named(fit, pairs):
    rows, columns = fit.network.rows.names, fit.network.columns.names
    return [(rows[row], columns[column]) for row, column in zip(*pairs, strict=True)]


def open_pairs(fit):
    known = dense(fit, fit.network.links) * (dense(fit, fit.network.unknown) == 0)
    if fit.data.kind != "bipartite":
        known += np.eye(len(known), dtype=int) + np.tri(len(known), dtype=int) * (
            fit.data.kind == "undirected"
        )
    return named(fit, np.nonzero(known == 0))


@pytest.mark.parametrize("name", EVERY_KIND)
def test_missing_links_are_exactly_the_likeliest_open_pairs(name):
    fit = fitted(name)
    pairs = open_pairs(fit)
    chance = dict(zip(pairs, fit.predict(pairs), strict=True))
    found = fit.missing_links(40)
    probabilities = [link.probability for link in found]
    assert probabilities == pytest.approx(sorted(chance.values(), reverse=True)[:40])
    assert probabilities == pytest.approx([chance[link.source, link.target] for link in found])
    assert len({(link.source, link.target) for link in found}) == 40


@pytest.mark.parametrize("join", [False, True])
@pytest.mark.parametrize("name", PATCH_MODELS)
def test_the_search_for_large_networks_finds_nearly_the_same(name, join, monkeypatch):
    fit = fitted(name)
    exact = candidates.likeliest_pairs(predictor(fit), 1000, join)[1][:20]
    monkeypatch.setattr(candidates, "MOST_SCORES", 0)
    monkeypatch.setattr(candidates, "_NOMINEES_PER_WANTED", 10)
    monkeypatch.setattr(candidates, "_all_pairs", None)
    assert candidates.likeliest_pairs(predictor(fit), 20, join)[1] == pytest.approx(exact, rel=0.02)


@pytest.mark.parametrize("name", PATCH_MODELS)
def test_the_densest_cells_are_those_of_a_table_of_all(name, monkeypatch):
    monkeypatch.setattr(densest, "_CELLS_AT_ONCE", 40)
    fit = fitted(name)
    state, cells = fit.chains[0].state, Pairs.of(*np.indices(fit.data.shape).reshape(2, -1))
    means = predicting(state, Variant.of(fit.data, fit.settings)).means
    found = densest.densest_cells(fit.final, state, 50, lambda cells: cells.rows % 2 == 0)
    assert means(found) == pytest.approx(np.sort(means(cells)[cells.rows % 2 == 0])[:-51:-1])


def test_masked_pairs_use_every_kept_sweep_and_others_the_draws():
    fit = fitted("directed")
    data, chains = fit.final.data, fit.final_chains
    assert np.array_equal(fit.predict(named(fit, data.masked), join=False), pooled_scores(chains))
    model, links = model_for(data, fit.settings), Pairs.of(*data.links)
    scores = [model.score(draw, links) for draw in pooled_draws(chains)]
    assert fit.predict(named(fit, links)) == pytest.approx(np.mean(scores, axis=0))


@pytest.mark.parametrize("name", ["undirected", "two orders", "bipartite"])
def test_a_pair_without_direction_may_be_named_either_way(name):
    fit = fitted(name)
    pairs = named(fit, fit.data.masked) + named(fit, fit.data.links)
    assert np.array_equal(fit.predict(pairs), fit.predict([pair[::-1] for pair in pairs]))


def test_explaining_patches_lie_over_the_link():
    fit = fitted("undirected")
    patches, links = fit.patches(), fit.missing_links(20)
    assert all(link.patches for link in links)
    for link, patch in itertools.product(links, patches):
        row, column = sorted((link.row, link.column))
        over = patch.row_start <= row < patch.row_end
        over &= patch.column_start <= column < patch.column_end
        assert over == (patch.rank in [tag.rank for tag in link.patches])


def test_a_nodes_missing_links_are_its_likeliest_in_both_directions():
    fit = fitted("directed")
    own = [pair for pair in open_pairs(fit) if "n00007" in pair]
    found = node_detail(grouped(fit), *node_named(fit, "n00007"), missing=5).missing_links
    assert [link.probability for link in found] == pytest.approx(sorted(fit.predict(own))[:-6:-1])


def test_values_are_predicted_with_the_links():
    pairs = [("n00000", "n00003"), ("n00002", "n00005")]
    assert fitted("category").predict_values(pairs).argmax(axis=1).tolist() == [0, 2]
    low, high = fitted("count").predict_values(pairs)
    assert low < 2 < 5 < high
    assert all(x.type == f"t{int(x.source[1:]) % 3}" for x in fitted("category").missing_links(9))
    with pytest.raises(InputError, match="binary"):
        fitted("directed").predict_values(pairs)


@pytest.mark.parametrize(
    ("pairs", "cause"),
    [
        ([("n00001", "oak")], "no node named 'oak'"),
        (("n00001", "c00002"), "not a pair"),
        ([("n00001", "n00002")], "same side"),
    ],
)
def test_bad_pairs_are_refused(pairs, cause):
    with pytest.raises(InputError, match=cause):
        fitted("bipartite").predict(pairs)


def test_nodes_may_be_named_as_in_the_graph_that_was_fitted():
    fit = fitted("karate")
    assert fit.predict([(0, 9)]) == fit.predict([("0", "9")])
    assert fit.predict([]).shape == (0,)
