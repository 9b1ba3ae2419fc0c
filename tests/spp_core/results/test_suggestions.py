import csv
import re
from collections import defaultdict
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.special import expit, logit

from spp_core import Fit, InputError, load
from spp_core.links import node_trial, suggesting, taming
from spp_core.links.evidence import factors
from spp_core.numerics.arrays import Pairs
from spp_core.results.outcome import predictor
from spp_core.results.prediction.suggestions import Suggestions
from spp_core.results.saving import fit_from_arrays, fit_to_arrays
from spp_core.storage.checking import Stored
from tests.networks import from_dense
from tests.spp_core.results.fits import dense, fit_of, fitted
from tests.spp_core.storage.mutations import MAY_BE_HARMLESS, mutations

KINDS = ["directed", "undirected", "bipartite"]


@cache
def labelled(name):
    """Every third node is of the same kind, and the first has two teams."""
    fit = fitted(name)

    def with_labels(nodes):
        kinds = tuple(("drug", "disease", "gene")[at % 3] for at in range(len(nodes)))
        teams = ("a | b", *("ab"[at % 2] * (at > 1) for at in range(1, len(nodes))))
        return replace(nodes, labels={"kind": kinds, "team": teams})

    rows = with_labels(fit.network.rows)
    columns = with_labels(fit.network.columns) if name == "bipartite" else rows
    return replace(fit, network=replace(fit.network, rows=rows, columns=columns))


def labels(fit, attribute):
    return {
        name: set(text.split(" | ")) - {""}
        for nodes in (fit.network.rows, fit.network.columns)
        for name, text in zip(nodes.names, nodes.labels[attribute], strict=True)
    }


def rated(fit):
    """For each node, the probability of each other that it has no known link to."""
    rows, columns = fit.network.rows.names, fit.network.columns.names
    unlinked = zip(*np.nonzero(dense(fit, fit.data.whole.links) == 0), strict=True)
    pairs = [(rows[a], columns[b]) for a, b in unlinked if rows[a] != columns[b]]
    found = defaultdict(dict)
    for (source, target), probability in zip(pairs, fit.predict(pairs), strict=True):
        found[source][target] = probability
        if fit.data.kind == "bipartite":
            found[target][source] = probability
    return found


def assert_are_the_best(suggestions, every, count, allowed=lambda node, other: True):
    lists = defaultdict(list)
    for each in suggestions:
        assert allowed(each.node, each.suggestion)
        assert each.probability == pytest.approx(every[each.node][each.suggestion], rel=1e-4)
        lists[each.node].append(each)
    for node, others in every.items():
        best = sorted((p for other, p in others.items() if allowed(node, other)), reverse=True)
        assert [each.probability for each in lists[node]] == pytest.approx(best[:count], rel=1e-4)
        assert [each.rank for each in lists[node]] == [*range(1, len(best[:count]) + 1)]


@pytest.mark.parametrize("name", [*KINDS, "irm"])
def test_every_node_gets_its_likeliest_new_links(name):
    assert_are_the_best(fitted(name).suggestions(5), rated(fitted(name)), 5)


def test_the_report_lists_the_links_that_were_asked_for(tmp_path):
    fit, limit = labelled("directed"), {"from_label": "drug", "to_label": "disease"}
    page = fit.export(tmp_path, "report.html", **limit)[0].read_text("utf-8")
    listed = re.findall(r"<tr><td>(n\d+)</td><td>(n\d+)</td>", page)
    assert listed == [(link.source, link.target) for link in fit.missing_links(25, **limit)]
    assert "Only links from “drug” to “disease” are listed" in page


@pytest.mark.parametrize("name", KINDS)
def test_labels_limit_every_list(name):
    fit = labelled(name)
    every, kind, team = rated(fit), labels(fit, "kind"), labels(fit, "team")
    for limit, allowed in [
        (
            {"from_label": "kind=drug", "to_label": "disease"},
            lambda a, b: "drug" in kind[a] and "disease" in kind[b],
        ),
        ({"within": "team"}, lambda a, b: bool(team[a] & team[b])),
    ]:
        assert_are_the_best(fit.suggestions(4, **limit), every, 4, allowed)
        ends = tuple if name == "directed" else frozenset
        pairs = {ends((a, b)): p for a in every for b, p in every[a].items() if allowed(a, b)}
        found = fit.missing_links(30, **limit)
        assert len({ends((link.source, link.target)) for link in found} & pairs.keys()) == 30
        best = sorted(pairs.values(), reverse=True)[:30]
        assert [link.probability for link in found] == pytest.approx(best, rel=1e-4)


def test_a_page_is_a_part_of_the_whole_table():
    table = Suggestions.of(labelled("bipartite"), 1000, side="column")
    rows = [(row.node, row.rank, row.side) for row in table.records()]
    assert {side for *_, side in rows} == {"column"}
    for offset in (0, 37, len(rows) - 2, len(rows), len(rows) + 9):
        page, total = table.page(offset, 50)
        assert [(row.node, row.rank, row.side) for row in page] == rows[offset : offset + 50]
        assert total == len(rows)


@pytest.mark.parametrize("kind", ["undirected", "bipartite"])
def test_shortlists_keep_the_best_and_serve_lonely_nodes(kind, monkeypatch):
    group = np.arange(400) // 20
    linked = np.random.default_rng(0).random((400, 400)) < (group[:, None] == group) * 0.3 + 0.001
    linked[-2:] = linked[:, -2:] = False
    linked[-2, -1] = True
    saved = fit_to_arrays(fit_of(from_dense(linked, kind), chains=1, sweeps=12))
    fit = fit_from_arrays(Stored("fit.npz", saved), Fit)
    nodes = fit.network.columns.names[-1::-6]
    exact = {(row.node, row.suggestion) for row in fit.suggestions(300, nodes) if row.rank <= 5}
    monkeypatch.setattr(suggesting, "SPARE", 0)
    monkeypatch.setattr(suggesting, "POOL", 2)
    monkeypatch.setattr(suggesting, "_PAIRS_AT_ONCE", 5000)
    found = {(row.node, row.suggestion) for row in fit.suggestions(5, nodes)}
    assert len(found) == 5 * len(nodes)
    assert len(found & exact) >= 0.97 * len(exact)


def test_a_net_that_was_stored_without_factors_answers_as_it_did(monkeypatch):
    old = fitted("bipartite")
    saved, listed = fit_to_arrays(old), old.suggestions(2)
    monkeypatch.setattr(factors, "_LEAST_NODES", 1)
    assert fit_from_arrays(Stored("fit.npz", saved), Fit).suggestions(2) == listed


def test_the_test_of_the_lists_is_that_of_ranking_all_pairs_and_is_stored(tmp_path):
    fit = fitted("bipartite")
    data, scores = fit.data, fit.summary().suggestions
    hidden = dense(fit, data.masked.take(data.held_out[data.truth > 0]))
    nodes, links = np.flatnonzero(hidden.any(axis=1)), dense(fit, data.links)

    def measured(table):
        best = np.argsort(-np.where(links, -1, table), kind="stable")[nodes, :20]
        return node_trial.recall_and_ndcg(hidden[nodes[:, None], best], hidden.sum(axis=1)[nodes])

    table = np.zeros(data.shape)
    table[links == 0] = predictor(fit).tested_suggester().rating(Pairs.of(*np.nonzero(links == 0)))
    assert (scores.n_nodes, scores.recall, scores.ndcg) == pytest.approx(
        (len(nodes), *measured(table))
    )
    assert scores.popularity.ndcg == pytest.approx(measured(links.sum(axis=0))[1])
    paths = (links / links.sum(axis=0).clip(1) ** 0.5) @ links.T
    paths = (paths / links.sum(axis=1).clip(1) ** 0.5) @ links
    assert scores.best_rule.ndcg == pytest.approx(measured(paths)[1], abs=0.01)
    assert scores.ndcg > scores.popularity.ndcg + 0.1
    fit.save(tmp_path / "fit.npz")
    assert load(tmp_path).summary().suggestions == scores
    assert load(tmp_path).suggestions(3) == fit.suggestions(3)
    assert fitted("karate").summary().suggestions is None


def test_damage_to_the_stored_test_or_bends_is_refused():
    names, rng = ("join.lists", "join.weighing.bends"), np.random.default_rng(0)
    damaged = list(mutations(fit_to_arrays(fitted("bipartite")), rng, names.__contains__))
    assert {each.name for each in damaged} == set(names)
    for _, how, arrays in damaged:
        if how not in (*MAY_BE_HARMLESS, "dropped"):
            with pytest.raises(InputError, match="is damaged"):
                fit_from_arrays(Stored("fit.npz", arrays), Fit)


def test_the_file_is_written_when_it_is_asked_for(tmp_path):
    fit = labelled("undirected")
    fit.export(tmp_path, "suggestions.csv", "predictions.csv", per_node=2, to_label="gene")
    with (tmp_path / "suggestions.csv").open() as file:
        header, *rows = csv.reader(file)
    assert header == ["node", "rank", "suggestion", "probability"]
    listed = fit.suggestions(2, to_label="gene")
    assert rows == [[x.node, str(x.rank), x.suggestion, str(x.probability)] for x in listed]
    with (tmp_path / "predictions.csv").open() as file:
        assert all(labels(fit, "kind")[row["target"]] == {"gene"} for row in csv.DictReader(file))


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"count": 0}, "from 1 to 1,000"),
        ({"nodes": ["oak"]}, "no node named 'oak'"),
        ({"side": "left"}, "not one of row"),
        ({"to_label": "kind=oak"}, "No node has the label 'kind=oak'. There are 'kind="),
        ({"within": "club"}, "no label 'club'"),
    ],
)
def test_bad_questions_are_refused(asked, cause):
    with pytest.raises(InputError, match=cause):
        labelled("directed").suggestions(**asked)


def test_a_chance_is_the_share_of_such_pairs_that_are_hidden_links():
    """Of 100 pairs at 90%, a test hides 9 links, which then stand among the 10 non-links."""
    fit = fitted("directed")
    pairs = Pairs.of([0, 0, 0, 3], [1, 1, 1, 0])  # the last is unknown, so all its links are hidden
    chances = predictor(fit).chances(pairs, np.array([0, 0.9, 1, 0.9]))
    assert chances == pytest.approx([0, 9 / 19, 1, 0.9])
    listed = fitted("bipartite").missing_links(5) + fitted("bipartite").suggestions(1)
    assert all(x.chance == pytest.approx(x.probability / (10 - 9 * x.probability)) for x in listed)


def test_only_a_top_that_the_hidden_links_do_not_bear_out_is_lowered():
    rng = np.random.default_rng(0)
    claimed, heights = rng.normal(-2.5, 1, 100_000), np.linspace(-4, 3, 50)
    honest, capped = (
        taming.learn_bends(claimed, rng.random(len(true)) < expit(true), 0 * true)
        for true in (claimed, claimed.clip(None, logit(0.16)))
    )
    assert expit(taming.tamed(honest, heights)) == pytest.approx(expit(heights), abs=0.05)
    assert expit(taming.tamed(capped, np.zeros(1))) == pytest.approx(0.16, abs=0.04)
    assert (np.diff(taming.tamed(capped, heights)) > 0).all()


@pytest.mark.parametrize("shape", [(30, 12), (12, 30)])
def test_factors_rebuild_a_matrix_of_few_tastes(shape):
    linked = np.equal.outer(np.arange(shape[0]) % 3, np.arange(shape[1]) % 3)
    found = factors.Factors.of(Pairs.of(*np.nonzero(linked)), shape)
    approximations, cosines = found(Pairs.of(*np.indices(shape).reshape(2, -1)))
    assert np.sinh(approximations[:, -1]) / 100 == pytest.approx(1.0 * linked.ravel(), abs=0.01)
    assert cosines[:, -1] == pytest.approx(1.0 * linked.ravel(), abs=0.01)
