import numpy as np
import pytest

import spp_core as spp
from spp_core.data.split import split
from spp_core.models.chain import pooled_draws
from spp_core.results.outcome import predictor
from spp_core.results.scoring import curves, score_lines
from spp_core.settings import Settings
from tests.executors import Watched

QUICK = {"chains": 1, "sweeps": 12, "quiet": True, "executor": Watched(sweeps=1000)}


def events(count=700, seed=0):
    """Only a drifting window of 25 nodes is active at any time."""
    rng = np.random.default_rng(seed)
    ends = (np.arange(count)[:, None] // 4 + rng.integers(25, size=(count, 2))) % 120
    return [(f"n{a}", f"n{b}", time) for time, (a, b) in enumerate(ends) if a != b]


def read(folder, rows, **options):
    lines = [",".join(map(str, row)) for row in [("source", "target", "time"), *rows]]
    (folder / "timed.csv").write_text("\n".join(lines))
    return spp.read(folder / "timed.csv", **{"kind": "undirected", "time": "time"} | options)


@pytest.fixture(scope="module")
def by_time(tmp_path_factory):
    return spp.fit(read(tmp_path_factory.mktemp("timed"), events()), holdout_by="time", **QUICK)


def test_the_past_is_fitted_and_the_later_links_score_it(by_time):
    data, network = by_time.data, by_time.network
    first = network.events.first_times(network.n_links)
    assert np.array_equal(data.links, network.links.take(first <= data.later.cut))
    assert (data.truth > 0).sum() == pytest.approx(network.n_links / 10, abs=2)
    assert np.array_equal(by_time.final.data.links, network.links)
    summary = by_time.summary()
    assert f"up to {data.later.cut:.0f}" in summary.score_note
    assert summary.joined.auc > max(0.9, summary.auc)
    assert "recent activity" in [method.name for method in curves(by_time).methods]


@pytest.mark.parametrize("options", [{}, {"kind": "directed", "values": "count"}], ids=str)
def test_nothing_after_the_cut_reaches_the_fit_or_its_weights(tmp_path, options):
    rows = events()
    one = spp.fit(read(tmp_path, rows, **options), holdout_by="time", all_links=False, **QUICK)
    past = [row for row in rows if row[2] <= one.data.later.cut]
    known = {frozenset(row[:2]) for row in past}
    far = [(f"n{a}", f"n{a + 60}", 900 + a) for a in range(60)] + [
        (f"n{a}", f"n{a + 50}", 1000 + a) for a in range(60)
    ]
    assert not known & {frozenset(row[:2]) for row in far}
    repeats = [(*row[:2], 2000) for row in past[:50]]
    future = far[: one.network.n_links - one.data.links.size] + repeats
    network = read(tmp_path, past + future, **options)
    other = spp.fit(network, holdout_by="time", all_links=False, **QUICK)
    assert other.data.later.cut == one.data.later.cut
    for ours, theirs in zip(pooled_draws(one.chains), pooled_draws(other.chains), strict=True):
        assert np.array_equal(ours.rates, theirs.rates)
    ours, theirs = predictor(one), predictor(other)
    for name, array in ours.past(ours.scored).forecaster().to_arrays().items():
        assert np.array_equal(array, theirs.past(theirs.scored).forecaster().to_arrays()[name])
    assert not ours.weighing().weights.any()
    pairs = one.data.masked.take(slice(500))
    assert ours.predict(pairs) == pytest.approx(theirs.predict(pairs))
    assert one.summary().joined.auc > other.summary().joined.auc + 0.2


def test_with_times_the_list_is_of_next_links_also_when_saved(by_time, tmp_path):
    active = {name for row in events()[-60:] for name in row[:2]}
    listed = by_time.missing_links(20)
    assert sum({link.source, link.target} <= active for link in listed) >= 15
    assert "latest tenth" in listed[0].reasons[-1]
    by_time.save(tmp_path / "fit.npz")
    loaded = spp.load(tmp_path)
    assert loaded.missing_links(20) == listed
    assert loaded.summary().top_of_list == by_time.summary().top_of_list
    assert loaded.summary().top_of_list.forecast


def test_random_hidden_pairs_do_not_vouch_for_a_forecast(tmp_path, capsys):
    fit = spp.fit(read(tmp_path, events(300)), **QUICK)
    fit.save(tmp_path / "fit.npz")
    summary = spp.load(tmp_path).summary()
    assert (summary.joined, summary.top_of_list.forecast) == (None, True)
    assert "set holdout_by to time" in summary.top_of_list.test
    assert (summary.suggestions, summary.top_of_list.hint) == (None, None)
    found = spp.fit(read(tmp_path, events(300), time=None), **QUICK | {"quiet": False})
    assert "time='time' would forecast" in capsys.readouterr().err
    assert "--time time would forecast" in score_lines(found.summary())[-1]
    assert not found.summary().top_of_list.forecast


def test_two_years_can_be_split_but_are_too_short_a_past_to_forecast_from(tmp_path):
    rows = [(a, b, 2020 + (time % 8 == 0)) for a, b, time in events(300)]
    summary = spp.fit(read(tmp_path, rows), holdout_by="time", **QUICK).summary()
    assert "up to 2020" in summary.score_note
    assert summary.joined.auc > 0.6


def test_an_update_by_time_is_scored_only_on_what_came_after_the_old_fit(tmp_path):
    old = spp.fit(read(tmp_path, events()[:-20]), holdout=0, join=False, **QUICK)
    new = spp.fit(read(tmp_path, events()), start_from=old, holdout_by="time", join=False, **QUICK)
    assert new.data.links.size == old.network.n_links
    assert new.auc is not None


def test_an_update_keeps_the_question_or_says_that_it_cannot(tmp_path):
    old = spp.fit(read(tmp_path, events(300), time=None), holdout_by="time", per_node=3, **QUICK)
    new = spp.fit(read(tmp_path, events(340), time=None), start_from=old, **QUICK)
    assert (new.settings.holdout_by, new.settings.per_node) == ("time", 3)
    assert new.data.later and predictor(new).history
    with pytest.warns(UserWarning, match="forecast the next links, but no times"):
        spp.fit([row[:2] for row in events(340)], kind="undirected", start_from=old, **QUICK)


def test_a_split_by_time_needs_different_times(tmp_path):
    by_time = Settings(holdout_by="time")
    with pytest.raises(spp.InputError, match="all were made at 2020"):
        split(read(tmp_path, [(a, b, 2020) for a, b, _ in events(50)]), by_time)
    with pytest.raises(spp.InputError, match="option time"):
        spp.fit([("ash", "elm"), ("elm", "oak")], holdout_by="time")
