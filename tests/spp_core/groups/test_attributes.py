import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_mutual_info_score

import spp_core as spp
from spp_core.reading import with_features
from tests.networks import from_dense
from tests.spp_core.results.fits import fit_of

SIZE, LONERS = 240, 12
SHORT = {"chains": 2, "sweeps": 30, "join": False, "holdout": 0}
TRUTH = np.arange(SIZE) % 4


def fit_with(chances, telling, **given):
    """The first few nodes have no link. `telling` is the share of words from a node's own topic."""
    rng = np.random.default_rng(0)
    linked = rng.random((SIZE, SIZE)) < chances[TRUTH][:, TRUTH]
    linked[:LONERS] = linked[:, :LONERS] = False
    network = from_dense(linked, "undirected")
    strays = rng.integers(4, size=(SIZE, 8))
    topics = np.where(rng.random(strays.shape) < telling, TRUTH[:, None], strays)
    words = [f"w{word}" for word in (10 * topics + rng.integers(10, size=topics.shape)).ravel()]
    table = pd.DataFrame({"node": np.repeat(network.rows.names, 8), "feature": words})
    return fit_of(with_features(network, table), **SHORT | given)


def mains(fit, column="community"):
    return np.array([row[column] or 0 for row in fit.nodes()])


FAINT, CLEAR = 0.006 + 0.04 * np.eye(4), 0.005 + 0.3 * np.eye(4)


def test_attributes_sharpen_faint_groups_and_are_stored_with_them(tmp_path):
    informed, alone = fit_with(FAINT, 0.6), fit_with(FAINT, 0.6, feature_weight=0)
    assert adjusted_mutual_info_score(TRUTH, mains(alone)) < 0.5
    assert adjusted_mutual_info_score(TRUTH, mains(informed)) > 0.75
    assert mains(informed).all() and len(informed.communities()) == 4
    assert "alike attributes" in informed.summary().grouping_reason
    assert len(informed.communities(groups=7)) == 7
    informed.save(tmp_path / "fit.npz")
    assert spp.load(tmp_path / "fit.npz").communities() == informed.communities()
    methods = spp.load(tmp_path / "fit.npz").export(tmp_path, "methods.md")[0].read_text("utf-8")
    assert "To find communities, each node was described by its attributes" in methods
    assert "Louvain" not in methods


def test_useless_attributes_leave_the_groups_as_they_were():
    informed, alone = fit_with(FAINT, 0), fit_with(FAINT, 0, feature_weight=0)
    assert mains(informed).tolist() == mains(alone).tolist()
    assert "No attribute goes with the links" in informed.summary().grouping_reason


def test_clear_groups_stay_and_take_in_the_nodes_with_no_link(tmp_path):
    fit = fit_with(CLEAR, 0.6)
    assert "The links decide" in fit.summary().grouping_reason
    assert adjusted_mutual_info_score(TRUTH[LONERS:], mains(fit)[LONERS:]) == pytest.approx(1)
    assert np.mean(mains(fit)[:LONERS] == mains(fit)[LONERS : 2 * LONERS]) > 0.8
    assert all(0.7 < row["probability"] < 0.99 for row in fit.nodes()[:LONERS])
    fit.save(tmp_path / "fit.npz")
    assert spp.load(tmp_path / "fit.npz").nodes() == fit.nodes()


def test_alike_nodes_that_avoid_each_other_are_roles():
    fit = fit_with(0.02 * (1 - np.eye(4)), 0.8)
    assert fit.summary().grouping == "roles"
    assert adjusted_mutual_info_score(TRUTH, mains(fit, "role")) > 0.9


def test_a_category_that_is_often_wrong_is_mended_by_the_links():
    rng = np.random.default_rng(0)
    network = from_dense(rng.random((SIZE, SIZE)) < (FAINT * 2)[TRUTH][:, TRUTH], "undirected")
    told = np.where(rng.random(SIZE) < 0.6, TRUTH, rng.integers(4, size=SIZE))
    table = pd.DataFrame({"node": network.rows.names, "team": [f"t{at}" for at in told]})
    fit = fit_of(with_features(network, table), feature_weight=0.7, **SHORT)
    assert adjusted_mutual_info_score(TRUTH, told) < 0.4
    assert adjusted_mutual_info_score(TRUTH, mains(fit)) > 0.75
