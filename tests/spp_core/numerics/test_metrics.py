import numpy as np
import pytest
from sklearn import calibration
from sklearn import metrics as reference

from spp_core.numerics import metrics


@pytest.fixture
def tied():
    rng = np.random.default_rng(0)
    scores = (rng.integers(0, 20, 500) + 0.5) / 20
    return scores, (rng.random(500) < scores).astype(int)


def test_scores_agree_with_scikit_learn(tied):
    scores, truth = tied
    for ours, theirs in [
        (metrics.auc, reference.roc_auc_score),
        (metrics.average_precision, reference.average_precision_score),
        (metrics.log_loss, reference.log_loss),
    ]:
        assert ours(scores, truth) == pytest.approx(theirs(truth, scores))


def test_curves_agree_with_scikit_learn(tied):
    scores, truth = tied
    expected = reference.roc_curve(truth, scores, drop_intermediate=False)[:2]
    assert np.allclose(metrics.roc(scores, truth), expected)
    observed, predicted = calibration.calibration_curve(truth, scores, n_bins=10)
    assert np.allclose(metrics.reliability(scores, truth)[:2], [predicted, observed])


@pytest.mark.parametrize(
    ("truth", "reason"), [([], "No pairs"), ([0, 0], "None of"), ([1, 3], "Every")]
)
def test_one_class_has_a_reason_and_no_number(truth, reason):
    truth = np.array(truth)
    assert metrics.why_no_score(truth).startswith(reason)
    assert metrics.auc(np.zeros(len(truth)), truth) is None
    assert metrics.average_precision(np.zeros(len(truth)), truth) is None
