from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import spp_core as spp
from conftest import KARATE_FIT
from spp_core.data import split as splitting
from spp_core.models.states import PatchState
from spp_core.reading import ReadOptions, as_network
from spp_core.running.fitting import planned
from spp_core.running.updating.splits import with_splits
from spp_core.running.updating.starts import carried_over
from spp_core.settings import Settings
from tests.executors import Watched

QUICK = {"quiet": True, "join": False, "executor": Watched(sweeps=1000)}
LETTERS = {letter: [f"{letter}{number}" for number in range(16)] for letter in "abcdefgh"}


def grouped(*groups, seed=0, kind=nx.Graph):
    """Each group is some letters' nodes. A pair's lot is the same in every network."""
    graph, names = kind(), [node for nodes in LETTERS.values() for node in nodes]
    lots = np.random.default_rng(seed).random((len(names),) * 2)
    group = {node: at for at, letters in enumerate(groups) for x in letters for node in LETTERS[x]}
    for (i, one), (j, other) in ((p, q) for p in enumerate(names) for q in enumerate(names)):
        possible = one in group and other in group and (i < j or (i > j and graph.is_directed()))
        if possible and lots[i, j] < (0.75 if group[one] == group[other] else 0.01):
            graph.add_edge(one, other, weight=1 + (i + j) % 3)
    return graph


def named_pairs(fit, places):
    names, pairs = fit.network.rows.names, fit.data.masked.take(places)
    return {(names[row], names[column]) for row, column in zip(*pairs, strict=True)}


def number_of(fit, node):
    return next(c.rank for c in fit.communities() if node in [m.node for m in c.members if m.main])


@pytest.fixture(scope="module")
def old():
    fit = spp.fit(grouped("ab", "c", "d", "e", "f"), chains=2, sweeps=60, **QUICK)
    fit.rename(number_of(fit, "e0"), "Eels")
    return fit


@pytest.fixture(scope="module")
def update(old):
    return spp.fit(grouped("a", "b", "cd", "eg", "h"), start_from=old, chains=2, **QUICK)


def test_the_changes_say_what_was_born_grew_split_merged_and_ended(old, update):
    fates = {change.community: change for change in update.changes().communities}
    now = {letter: fates[number_of(update, f"{letter}0")] for letter in "abceh"}
    assert [change.change for change in now.values()] == [
        "split",
        "split",
        "merged",
        "grew",
        "born",
    ]
    assert number_of(old, "a0") in (now["a"].community, now["b"].community)
    assert (fates[number_of(old, "f0")].change, fates[number_of(old, "f0")].size) == ("ended", 0)
    assert {now["c"].community, *now["c"].came_from} == {number_of(old, x) for x in ("c0", "d0")}
    assert now["h"].community not in [community.rank for community in old.communities()]
    changes = update.changes()
    assert (changes.new_nodes, changes.gone_nodes, changes.moved_nodes) == (32, 16, 32)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("seed", range(4))
def test_only_a_square_that_has_come_apart_is_split(kind, seed):
    network = as_network(grouped("a", "b", "cd", "e", seed=seed, kind=kind))
    data, letters = splitting.split(network, Settings()), np.array(network.rows.names, "U1")
    rng, home = np.random.default_rng(seed), np.searchsorted(["b", "d"], letters)
    order = np.lexsort((rng.random(80), home)).astype(np.int32)
    boxes = np.array([[0, 32] * 2, [32, 64] * 2, [64, 80] * 2], np.int32)
    prior = {"theta": np.full(2, 0.9), "tau": 1.0, "gamma": 1.0, "beta": 1.0, "background": 0.01}
    state = with_splits(
        rng, PatchState(order, order, boxes, np.full(3, 1.4), 3, **prior), data, tanh=False
    )
    held = ["".join(np.unique(letters[state.row_order[a:b]])) for a, b, _, _ in state.boxes]
    assert (held[:3], sorted(held[3:])) == (["ab", "cd", "e"], ["a", "b"])
    assert state.rates[0] < 0.1 and (state.rates[1:] > 1.3).all()


def test_a_community_that_doubles_keeps_its_number_colour_and_name_also_when_saved(
    old, update, tmp_path
):
    update.export(tmp_path, "fit.npz", "changes.csv", "moves.csv")
    [before], [after] = (
        [(c.rank, c.color) for c in fit.communities() if c.name == "Eels"]
        for fit in (old, spp.load(tmp_path))
    )
    assert before == after
    assert after[0] == number_of(update, "g0")
    assert f"{after[0]},Eels,grew,16,32,16,0" in (tmp_path / "changes.csv").read_text()
    assert f"g0,new,,{after[0]}" in (tmp_path / "moves.csv").read_text()


def test_an_update_starts_from_the_old_state_and_is_the_same_however_it_is_sliced(old):
    graph = grouped("ab", "c", "d", "e", "f", "h")
    one, other = (
        spp.fit(graph, start_from=old, chains=1, **QUICK | {"executor": Watched(sweeps=sweeps)})
        for sweeps in (1, 1000)
    )
    assert np.array_equal(one.chains[0].scores, other.chains[0].scores)
    first, last = one.chains[0].early[0], old.chains[0].state
    order = [one.network.rows.names[node] for node in first.row_order]
    assert order[:-16] == [old.network.rows.names[node] for node in last.row_order]
    assert first.boxes[: last.n_patches].tolist() == last.boxes.tolist()
    assert first.boxes[-1].tolist() == [96, 112, 96, 112], "the newcomers keep to themselves"


@pytest.mark.parametrize("limits", [(10**6, 10**6), (100, 100), (10**6, 100)], ids=str)
def test_the_score_uses_only_pairs_that_the_old_chains_never_saw(monkeypatch, limits):
    monkeypatch.setattr(splitting, "LEAST_SAMPLED_NON_LINKS", 300)
    monkeypatch.setattr(splitting, "MOST_HELD_OUT", limits[0])
    old = spp.fit(grouped("a", "b", "c", "d"), chains=1, sweeps=6, **QUICK)
    monkeypatch.setattr(splitting, "MOST_HELD_OUT", limits[1])
    new = spp.fit(grouped("a", "bc", "de"), start_from=old, chains=1, sweeps=6, seed=5, **QUICK)
    scored, hidden = named_pairs(new, new.data.held_out), named_pairs(old, slice(None))
    with_new_node = {pair for pair in scored if pair[1].startswith("e")}
    assert with_new_node
    assert set() < scored - with_new_node <= hidden
    assert "never saw" in new.summary().score_note


def test_a_random_network_scores_no_better_for_having_been_fitted_before():
    graph = nx.gnp_random_graph(120, 0.1, seed=1)
    old = spp.fit(graph.subgraph(range(110)), chains=2, sweeps=30, **QUICK)
    low, high = spp.fit(graph, start_from=old, chains=2, seed=9, **QUICK).summary().auc_interval
    assert low < 0.5 < high


def test_without_an_unseen_pair_there_is_a_reason_in_place_of_a_score():
    old = spp.fit(grouped("a", "b"), chains=1, sweeps=6, holdout=0, **QUICK)
    summary = spp.fit(grouped("ab"), start_from=old, chains=1, sweeps=6, **QUICK).summary()
    assert summary.auc is None
    assert "saw every pair" in summary.score_note


def two_sided(graph):
    matrix = nx.to_scipy_sparse_array(graph, sorted(graph))
    return matrix[:, : matrix.shape[1] - 5]


@pytest.mark.parametrize(
    ("form", "settings"),
    [
        (nx.DiGraph, {}),
        (nx.DiGraph, {"order": "separate", "values": "count"}),
        (nx.Graph, {"values": "category"}),
        (nx.Graph, {"model": "spp", "gamma": 0.00003, "patches": 4}),
        (two_sided, {}),
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_every_variant_can_be_updated(form, settings):
    before, after = (
        two_sided(grouped(*groups)) if form is two_sided else grouped(*groups, kind=form)
        for groups in ("abc", ["a", "b", "cd", "e"])
    )
    if form is nx.Graph:
        after.remove_nodes_from(LETTERS["a"])
        after.add_edge("b0", "e0", weight=7)
    old = spp.fit(before, chains=1, sweeps=24, **settings, **QUICK)
    new = spp.fit(after, start_from=old, chains=1, sweeps=15, **QUICK)
    assert new.auc > 0.8
    assert new.settings.model_dump(include=set(settings)) == settings
    assert new.changes().new_nodes >= 32


def test_a_new_node_is_seated_among_its_neighbours(old):
    graph = grouped("ab", "c", "d", "e", "f")
    graph.add_edges_from([("new", "d1"), ("new", "d2"), ("newer", "new")])
    run = planned(graph, ReadOptions(), {"holdout": 0}, None, None, old)
    state = carried_over(np.random.default_rng(0), run.starts[0], run.data, run.settings)
    order = [run.network.rows.names[node] for node in state.row_order]
    assert order[order.index("new") - 1] in ("d1", "d2")
    assert order[order.index("new") + 1] == "newer"


def test_a_released_fit_can_be_a_start_and_stays_as_it_is(tmp_path):
    (tmp_path / "fit.npz").write_bytes(KARATE_FIT.read_bytes())
    ties = tmp_path / "ties.csv"
    nx.write_edgelist(nx.karate_club_graph(), ties, delimiter=",", data=False)
    ties.write_text(ties.read_text() + "0,34\n1,34\n")
    new = spp.fit(ties, start_from=tmp_path, chains=2, **QUICK)
    assert (new.network.kind, new.changes().new_links) == ("undirected", 2)
    with pytest.raises(spp.InputError, match="holds the earlier fit"):
        spp.fit(ties, start_from=tmp_path, out=tmp_path)
    assert (tmp_path / "fit.npz").read_bytes() == KARATE_FIT.read_bytes()


@pytest.mark.parametrize(
    ("network", "settings", "cause"),
    [
        (grouped("g", "h"), {}, "Too few names in common.*'a0'.*'g0'"),
        (grouped("a", "b", kind=nx.DiGraph), {}, "undirected network.*read as directed"),
        (grouped("a", "b"), {"model": "irm"}, "keeps the earlier fit's model"),
        (grouped("a", "b"), {"values": "count"}, "keeps the earlier fit's values"),
    ],
)
def test_what_cannot_be_an_update_is_refused_with_the_cause(old, network, settings, cause):
    with pytest.raises(spp.InputError, match=cause):
        spp.fit(network, start_from=old, **settings)


def test_only_an_update_has_changes_and_only_the_fast_sampler_can_go_on(old):
    with pytest.raises(spp.InputError, match="no update"):
        old.changes()
    baseline = replace(old, settings=old.settings.model_copy(update={"model": "irm"}))
    with pytest.raises(spp.InputError, match="this one is of irm"):
        spp.fit(grouped("a", "b"), start_from=baseline)
