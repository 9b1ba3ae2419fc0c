from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import spp_core as spp
from spp_core.data import split as splitting
from spp_core.links.evidence import learning
from spp_core.numerics.arrays import Pairs
from spp_core.numerics.metrics import auc
from spp_core.reading import as_network
from spp_core.results.outcome import predictor
from spp_core.results.scoring import score_lines
from tests.networks import from_dense, planted_groups
from tests.spp_core.results.fits import dense, fit_of, fitted


def lattice():
    return as_network(nx.convert_node_labels_to_integers(nx.grid_2d_graph(20, 20)))


def test_local_evidence_finds_the_links_of_a_lattice_which_patches_miss():
    summary = fit_of(lattice(), chains=1).summary()
    assert summary.joined.auc > max(0.97, summary.auc + 0.05)


def test_it_is_learned_with_no_held_out_pair_too():
    network = lattice()
    gone = np.random.default_rng(0).random(network.n_links) < 0.1
    fit = fit_of(replace(network, links=network.links.take(~gone)), chains=1, holdout=0)
    names = np.array(network.rows.names)
    removed = set(map(tuple, names[np.transpose(network.links.take(gone))]))
    joined, alone = (
        sum((link.source, link.target) in removed for link in fit.missing_links(200, join=choice))
        for choice in (True, False)
    )
    assert joined > max(15, 2 * alone)
    assert fit.summary().joined is None


@pytest.mark.parametrize("name", ["directed", "undirected", "bipartite"])
def test_where_patches_are_the_truth_the_join_is_no_worse(name):
    summary = fitted(name).summary()
    assert summary.joined.auc > summary.auc_interval[0]
    assert summary.joined.log_loss < 1.05 * summary.log_loss


def test_probabilities_stay_calibrated_when_non_links_are_sampled(monkeypatch):
    monkeypatch.setattr(splitting, "MOST_HELD_OUT", 100)
    monkeypatch.setattr(splitting, "LEAST_SAMPLED_NON_LINKS", 2000)
    network = planted_groups("undirected", size=15, groups=60, inside=0.6, outside=0.001)
    cells = Pairs.of(*np.triu_indices(900, 1))
    unknown = cells.take(np.random.default_rng(1).random(cells.size) < 0.03)
    fit = fit_of(replace(network, unknown=unknown), chains=2)
    chances, linked = predictor(fit).predict(unknown), dense(fit, network.links)[unknown]
    assert fit.data.sampled and auc(chances, linked) > 0.9
    for some in (chances > 0.1, chances <= 0.1):
        assert chances[some].sum() == pytest.approx(linked[some].sum(), rel=0.3)


def test_the_setting_and_the_argument_give_the_patches_alone():
    fit, pairs = fitted("karate"), [(0, 9), (1, 33), (2, 30)]
    alone = replace(fit, settings=fit.settings.model_copy(update={"join": False}))
    assert np.array_equal(alone.predict(pairs), fit.predict(pairs, join=False))
    assert not np.allclose(alone.predict(pairs), fit.predict(pairs))
    assert alone.missing_links(5) == fit.missing_links(5, join=False)
    assert (alone.auc, alone.summary().joined) == (fit.auc, None)


def test_a_saved_fit_holds_what_it_learned(tmp_path, monkeypatch):
    fit = fitted("directed")
    fit.save(tmp_path / "fit.npz")
    monkeypatch.setattr(learning, "learn", None)
    again = spp.load(tmp_path / "fit.npz")
    assert again.missing_links(5) == fit.missing_links(5)
    assert again.summary().joined == fit.summary().joined


def test_a_small_network_learns_anew_from_all_links_and_its_test_stays_blind(tmp_path):
    fit = fit_of(lattice(), chains=1)
    fit.save(tmp_path / "fit.npz")
    blind, whole = (learning.learn(data, fit.settings.seed) for data in (fit.data, fit.data.whole))
    assert not np.allclose(blind.first, whole.first)
    for own in map(predictor, (fit, spp.load(tmp_path / "fit.npz"))):
        assert own.net(own.scored.data).first == pytest.approx(blind.first, abs=1e-4)
        assert own.net(own.final.data).first == pytest.approx(whole.first, abs=1e-4)


def test_reasons_name_the_neighbours_that_are_shared():
    graph = nx.karate_club_graph()
    for link in fitted("karate").missing_links(20):
        shared = list(nx.common_neighbors(graph, int(link.source), int(link.target)))
        said = " ".join(link.reasons)
        assert link.shared_neighbours == len(shared) and said
        assert not link.patches or link.patches[0].name in said
        assert len(link.patches) < 2 or f"in {len(link.patches) - 1} more" in said
        assert not shared or f"share {len(shared)} neighbour" in said
        assert len(shared) > 3 or all(str(node) in said for node in shared)
    assert "shares neighbours with" in fitted("bipartite").missing_links(1)[0].reasons[-1]


def test_a_list_with_each_link_once_is_warned_of_and_never_comes_back_reversed():
    graph = nx.DiGraph(list(nx.karate_club_graph().edges))
    with pytest.warns(UserWarning, match="no pair is linked both ways"):
        fit = spp.fit(graph, chains=1, sweeps=20, workers=1, quiet=True)
    for choice in (True, False):
        links = fit.missing_links(2000, join=choice)
        assert len(links) == 34 * 33 - 2 * 78
        assert not any(link.returns_link for link in links)


@pytest.mark.parametrize("kind", ["directed", "undirected", "bipartite"])
@pytest.mark.parametrize("matrix", [[[0, 1], [0, 0]], np.ones((3, 3)), np.eye(4, k=1)])
def test_the_tiniest_networks_get_probabilities(kind, matrix):
    fit = fit_of(from_dense(matrix, kind), chains=1, sweeps=6, holdout=0.4)
    assert all(0 <= link.probability <= 1 for link in fit.missing_links())
    assert "too small" in fit.summary().verdict.headline


def test_the_values_lead_the_lines_of_the_command():
    lines = score_lines(fitted("count").summary())
    assert lines[0].startswith("Held-out counts: Poisson deviance")
    assert any("95% interval" in line and "hidden links" in line for line in lines)
