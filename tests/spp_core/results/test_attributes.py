from dataclasses import replace

import numpy as np
import pytest

import spp_core as spp
from spp_core.data.walks import Adjacency
from spp_core.links.attributes import alike
from spp_core.links.attributes.likeness import Likeness
from spp_core.links.attributes.overlap import overlap
from spp_core.reading import with_attributes
from spp_core.results.attributes.marks import marks_in_words, marks_of
from spp_core.results.outcome import predictor
from spp_core.running.workers import InProcess
from spp_sample_data import growing
from tests.networks import from_dense
from tests.spp_core.results.fits import firm, fit_of

HIRES = [f"New hire {number}" for number in range(1, 5)]


def informed(network, features):
    return with_attributes(network, None, features, None)


def label(fit, name):
    return dict(zip(fit.network.rows.names, fit.network.rows.labels[name], strict=True))


def with_features(fit, features, **settings):
    network, data = (replace(each, features=features) for each in (fit.network, fit.data))
    return replace(
        fit, network=network, data=data, settings=fit.settings.model_copy(update=settings)
    )


def test_the_table_tells_useful_attributes_from_a_useless_one():
    scores = firm().summary().attributes
    columns = {column.name: column for column in scores.columns}
    assert (columns["drink"].relation, columns["drink"].weight) == ("none", 0)
    assert columns["office"].likeness > 0.8 and 0.3 < columns["office"].by_chance < 0.4
    assert columns["practice"].auc_gain > 0.005
    assert scores.auc > scores.auc_alone + 0.02
    assert scores.auc_alone == pytest.approx(with_features(firm(), None).summary().joined.auc)


def test_random_attributes_and_a_weight_of_0_change_no_prediction():
    fit, pairs = firm(), [("L001", f"L{k:03}") for k in range(2, 40)]
    shuffled = fit.network.features.of_nodes(np.random.default_rng(0).permutation(180))
    alone = with_features(fit, None).predict(pairs)
    assert np.array_equal(with_features(fit, shuffled).predict(pairs), alone)
    off, half = (with_features(fit, fit.network.features, feature_weight=w) for w in (0, 0.3))
    assert np.array_equal(off.predict(pairs), alone) and off.agreement("office").warning is None
    apart = [np.abs(np.log(each.predict(pairs) / alone)).mean() for each in (half, fit)]
    assert 0 < apart[0] < apart[1]


def test_the_held_out_links_do_not_reach_the_scored_join():
    fit = firm()
    flipped = replace(fit, data=replace(fit.data, truth=fit.data.truth[::-1]), final_chains=[])
    pairs = fit.data.masked.take(slice(200))
    ours, theirs = (predictor(each) for each in (fit, flipped))
    assert np.array_equal(ours._local(ours.scored, pairs), theirs._local(theirs.scored, pairs))


def test_a_node_with_no_link_is_offered_its_like_also_after_saving(tmp_path):
    fit, offices = firm(), label(firm(), "office")
    found = fit.suggestions(5, HIRES)
    assert np.mean([offices[each.node] == offices[each.suggestion] for each in found]) > 0.8
    assert all(each.chance == pytest.approx(each.probability) for each in found)
    fit.save(tmp_path / "fit.npz")
    again = spp.load(tmp_path / "fit.npz")
    assert again.suggestions(5, HIRES) == found
    assert again.summary().attributes == fit.summary().attributes


def test_reasons_name_what_is_shared_and_of_use():
    offices = label(firm(), "office")
    for link in firm().missing_links(10):
        (reason,) = (each for each in link.reasons if "in common" in each)
        assert f"office {offices[link.source]}" in reason and "drink" not in reason


def test_marks_name_a_group():
    fit = firm()
    offices, practices = (np.array(fit.network.rows.labels[n]) for n in ("office", "practice"))
    marks = marks_of(fit, np.flatnonzero((offices == "Boston") & (practices == "tax")))
    assert {mark.text for mark in marks[:2]} == {"tax", "Boston"} and marks[0].share == 1
    assert marks_in_words(marks) == "mostly Boston, tax"
    taxing = marks_in_words(marks_of(fit, np.flatnonzero(practices == "tax")))
    assert taxing.startswith("mostly tax; often ") and "audits" in taxing
    assert marks_of(fit, np.arange(0, 180, 6)) == []
    assert all(group.marks[0].text in group.name for group in fit.communities())


def test_a_label_that_informed_the_fit_is_flagged_under_any_name(tmp_path):
    fit = firm()
    city = tuple(name.upper() for name in fit.network.rows.labels["office"])
    rows = replace(fit.network.rows, labels={"city": city, "parity": ("odd", "even") * 90})
    other = replace(fit, network=replace(fit.network, rows=rows, columns=rows))
    assert fit.agreement("office").warning and other.agreement("city").warning
    assert other.agreement("parity").warning is None
    report, table = fit.export(tmp_path, "report.html", "attributes.csv")
    assert "is no test of the groups" in report.read_text() and "Mostly " in report.read_text()
    assert table.read_text().splitlines()[-1].startswith("drink,category,3,none")


def test_overlaps_are_the_products_of_rows():
    traits, data = predictor(firm()).traits(), firm().data
    graph, rows = Adjacency.both_ways(data.ends, 180), traits.rows.toarray()
    pairs = data.masked.take(np.random.default_rng(0).permutation(data.masked.size)[:300])
    means = graph.matrix() @ rows / graph.degrees.clip(1)[:, None]
    found = overlap(traits, graph, pairs)
    assert np.allclose(found.with_target.sum(axis=1), (rows @ rows.T)[pairs], atol=1e-5)
    assert np.allclose(found.with_neighbours.sum(axis=1), (rows @ means.T)[pairs], atol=1e-5)
    assert np.allclose(found.of_neighbours, (means @ means.T)[pairs], atol=1e-5)


def test_a_search_round_centres_finds_most_of_the_alike(monkeypatch):
    data, traits = firm().data, predictor(firm()).traits()
    likeness, asked = Likeness(traits, data.kind, data.shape, data.links), np.arange(180)
    exact = alike.Alike(likeness)(asked, asked > 9, 5)[:, :5]
    monkeypatch.setattr(alike, "_MOST_SEARCHED", 100)
    monkeypatch.setattr(alike, "_NODES_A_CENTRE", 50)
    rough = alike.Alike(likeness)(asked, asked > 9, 5)
    assert not np.isin(rough, range(10)).any()
    assert (exact[:, :, None] == rough[:, None, :5]).any(axis=2).mean() > 0.6


def test_a_new_item_is_offered_to_those_who_like_its_sort():
    genre = np.arange(60) % 3
    linked = np.random.default_rng(0).random((60, 60)) < np.where(
        genre[:, None] == genre, 0.4, 0.02
    )
    genres = {f"c{k:05}": {"genre": ("folk", "jazz", "rock")[k % 3]} for k in range(61)}
    fit = fit_of(informed(from_dense(linked, "bipartite"), genres), chains=1, sweeps=10)
    assert fit.summary().attributes.columns[0].relation == "neighbours"
    assert {int(each.suggestion[1:]) % 3 for each in fit.suggestions(8, ["c00060"])} == {0}
    assert "in common with neighbours of" in " ".join(fit.missing_links(1)[0].reasons)


def test_unlike_nodes_may_attract():
    sort = np.arange(60) % 2
    linked = np.random.default_rng(0).random((60, 60)) < 0.25 * (sort[:, None] > sort)
    sorts = {f"n{k:05}": {"sort": ("prey", "hunter")[k % 2]} for k in range(62)}
    fit = fit_of(informed(from_dense(linked), sorts), chains=1, sweeps=10, feature_weight=1)
    forth, back = fit.predict([("n00061", "n00060"), ("n00060", "n00061")])
    assert forth > 3 * back
    assert {int(each.suggestion[1:]) % 2 for each in fit.suggestions(8, ["n00061"])} == {0}


def test_a_forecast_uses_them_and_an_update_keeps_them(tmp_path):
    early, late = growing.graph(200), growing.graph(220)
    early.add_node("newcomer", project="Birch")
    quick = {"chains": 1, "sweeps": 6, "quiet": True, "executor": InProcess()}
    table = dict(early.nodes(data="project"))
    fit = spp.fit(early, features=table, time="date", holdout_by="time", **quick)
    fit.save(tmp_path / "fit.npz")
    fit = spp.load(tmp_path / "fit.npz")
    assert fit.summary().attributes.auc_alone > 0.5
    assert {table[each.suggestion] for each in fit.suggestions(3, ["newcomer"])} == {"Birch"}
    network = spp.fit(late, start_from=fit, **quick).network
    row = network.features.matrix[[network.rows.names.index("newcomer")]]
    assert [network.features.names[k] for k in row.indices] == ["Birch"]
