"""Weights and counts: their unit does not matter, and their groups are found."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import spearmanr
from sklearn.metrics import adjusted_mutual_info_score

import spp_core as spp
from spp_core.data.split import split
from spp_core.numerics.arrays import Pairs
from spp_core.reading import as_network
from spp_core.results.drawing.scene import scene
from spp_core.results.pictures import palette, raster
from spp_core.results.pictures.picture import picture
from spp_core.results.pictures.window import Arrangement, Window, cell
from spp_core.running.workers import InProcess
from spp_core.settings import Settings
from spp_core.values.grades import NEGATIVE
from spp_core.values.weights import rank_correlation
from tests.networks import from_dense
from tests.spp_core.results.fits import correlations, fit_of, fitted, grouped

GROUP = np.arange(60) % 3
INSIDE = GROUP[:, None] == GROUP
WEIGHT = Settings(values="weight")


def agreement(fit):
    found = {int(row["node"].lstrip("n")): row["community"] or 0 for row in fit.nodes()}
    return adjusted_mutual_info_score([node % 3 for node in found], list(found.values()))


def heavy_tailed(density=0.4):
    """Groups that lie only in the weights, under a factor of each node."""
    rng = np.random.default_rng(0)
    factor = rng.lognormal(0, 1, len(GROUP))
    weights = np.outer(factor, factor) * rng.lognormal(3 * INSIDE, 1)
    return from_dense(weights * (rng.random(INSIDE.shape) < density), "undirected")


@pytest.mark.parametrize("density", [0.4, 1])
@pytest.mark.parametrize("unit", [1000, 1e-12, 1 / 3])
def test_the_unit_changes_nothing_that_a_fit_sees(unit, density):
    network = heavy_tailed(density)
    plain, scaled = (
        split(replace(network, weights=network.weights * x), WEIGHT) for x in (1, unit)
    )
    assert np.array_equal(plain.links, scaled.links)
    assert np.array_equal(plain.link_values, scaled.link_values)
    assert np.array_equal(plain.truth, scaled.truth)


@pytest.mark.parametrize("density", [0.4, 1])
def test_hidden_weights_do_not_sway_the_grades(density):
    network = heavy_tailed(density)
    data = split(network, WEIGHT)
    hidden = data.places_in_masked(network.links) >= 0
    other = split(replace(network, weights=np.where(hidden, -1e9, network.weights)), WEIGHT)
    assert all(map(np.array_equal, data.coding.grading, other.coding.grading))


def test_groups_are_found_under_heavy_tails():
    assert agreement(fit_of(heavy_tailed(), values="weight", join=False, sweeps=45)) > 0.9


def test_a_full_signed_matrix_gives_its_groups_and_predicts_its_weights():
    fit, pairs = fitted("correlations"), Pairs.of(*np.triu_indices(45, 1))
    assert fit.network.kind == "undirected" and agreement(fit) == 1
    assert NEGATIVE in fit.data.link_values
    assert [score.beats_naive for score in fit.summary().value_scores.scores] == [True, True]
    predicted, truth = fit.predict_values(zip(*pairs, strict=True)), correlations()[pairs]
    assert np.corrcoef(predicted, truth)[0, 1] > 0.9 and predicted.min() < -0.2
    assert "stands out" in fit.summary().score_note
    assert fit.missing_links() == []  # a pair with an ordinary weight is not missing


def test_a_full_matrix_of_noise_has_no_groups():
    noise = from_dense(np.random.default_rng(0).normal(size=INSIDE.shape), "undirected")
    fit = fit_of(noise, values="weight")
    assert fit.communities() == fit.roles() == []


def test_negative_weights_have_their_own_colour():
    grouping, shades = grouped(fitted("correlations")), palette.SHADES["light"]
    pixels = np.asarray(raster.draw_window(grouping, Window(order="file"), (45, 45))).astype(int)
    redder, truth = pixels[..., 0] > pixels[..., 2], correlations()
    assert redder[truth < -0.4].all() and not redder[truth > 0].any()
    legend = picture(grouping).layers["links"].swatches
    assert (legend[0].color, legend[-1].color) == (shades.negative[-1], shades.ramp[-1])
    assert float(legend[0].label) < 0 < float(legend[-1].label)
    drawn = scene(grouping, 1)
    ends = ([int(drawn.names[dot]) for dot in dots] for dots in (drawn.sources, drawn.targets))
    assert np.array_equal(np.sign(drawn.strengths), np.sign(truth[*ends]))
    shown = cell(grouping, 0, 1, Arrangement(order="file"))
    assert float(shown.value) == pytest.approx(truth[0, 1], rel=1e-5)


def test_weights_are_saved_predicted_for_unknown_pairs_and_updated(tmp_path):
    short = {"chains": 1, "sweeps": 45, "executor": InProcess(), "quiet": True}
    fit = spp.fit(correlations(), values="weight", unknown=[(0, 3), (0, 2)], **short)
    fit.export(tmp_path, "unknown.csv", "fit.npz")
    inside, against = csv.DictReader((tmp_path / "unknown.csv").read_text().splitlines())
    assert float(inside["expected_weight"]) > 0.3 > 0 > float(against["expected_weight"])
    again = spp.load(tmp_path)
    assert again.predict_values([(0, 3)]) == pytest.approx(float(inside["expected_weight"]), 1e-4)
    assert agreement(spp.fit(correlations(), start_from=again, **short)) > 0.8


def test_rank_correlation_is_spearmans():
    one, other = np.random.default_rng(0).poisson(3, (2, 50))
    assert rank_correlation(one, one + other) == pytest.approx(spearmanr(one, one + other)[0])
    assert rank_correlation(np.ones(50), other) == 0


@pytest.mark.parametrize(
    ("rows", "kind"),
    [
        ([("a", "b", 1e-12), ("b", "a", 3e-12)], "directed"),
        ([("a", "b", 2), ("b", "a", 2), ("b", "c", 1), ("c", "b", 1)], "undirected"),
        ([("a", "b", 2), ("a", "c", -1), ("b", "c", 0.5)], "undirected"),  # half of a table
    ],
)
def test_weights_settle_the_kind(rows, kind):
    assert as_network(rows, values="weight").kind == kind


@pytest.mark.parametrize("rows", [[("a", "b"), ("b", "c")], [("a", "b", 2), ("b", "c", 2)]])
def test_weights_that_are_absent_or_all_alike_are_refused(rows):
    with pytest.raises(spp.InputError, match="Weights need a number for each link"):
        split(as_network(rows, values="weight"), WEIGHT)


def test_a_common_factor_of_counts_changes_only_their_unit():
    counts = np.random.default_rng(0).poisson(np.where(INSIDE, 2, 0.2))
    plain, tens = (
        fit_of(from_dense(counts * factor), values="count", chains=1, join=False)
        for factor in (1, 10)
    )
    assert plain.nodes() == tens.nodes() and plain.auc == tens.auc
    pairs = [("n00000", "n00003"), ("n00000", "n00001")]
    assert tens.predict_values(pairs) == pytest.approx(10 * plain.predict_values(pairs))
    ours, theirs = (fit.summary().value_scores.scores[1] for fit in (tens, plain))
    assert (ours.model, ours.naive) == pytest.approx((10 * theirs.model, 10 * theirs.naive))


def test_groups_that_lie_only_in_the_counts_are_found():
    counts = 1 + np.random.default_rng(0).poisson(np.where(INSIDE, 9, 5))
    fit = fit_of(from_dense(counts, "undirected"), values="count", chains=1, join=False)
    assert agreement(fit) > 0.9
