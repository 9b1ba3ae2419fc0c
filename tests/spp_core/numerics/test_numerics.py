import numpy as np
import pytest
from scipy import stats

from spp_core.numerics.draws import pick, positive_poisson
from spp_core.numerics.elementary import exp, log


def test_log_and_exp_agree_with_numpy():
    for value in [*np.geomspace(1e-300, 1e300, 301), *np.linspace(0.5, 2, 301), 1 + 1e-9]:
        assert log(value) == pytest.approx(np.log(value), rel=1e-12, abs=1e-25)
    for value in -np.geomspace(1e-12, 699, 500):
        assert exp(value) == pytest.approx(np.exp(value), rel=1e-12, abs=0)
    assert (exp(0.0), exp(-1e100), exp(-np.inf)) == (1, 0, 0)


@pytest.mark.parametrize("mean", [0.3, 3, 9.5, 14, 900])
def test_positive_counts_have_their_law(mean):
    counts = positive_poisson(np.random.default_rng(0), np.full(50_000, float(mean)))
    values = np.arange(1, counts.max() + 1)
    expected = 1 - stats.poisson.sf(values, mean) / stats.poisson.sf(0, mean)
    assert np.bincount(counts)[1:].cumsum() / len(counts) == pytest.approx(expected, abs=0.007)


def test_a_vanishing_mean_gives_one_event():
    means = np.repeat([0, 1e-200, 3e-16, 1e-13], 5000)
    assert (positive_poisson(np.random.default_rng(0), means) == 1).all()


def test_a_weight_of_zero_is_never_picked():
    rng = np.random.default_rng(0)
    assert {pick(rng, np.array([0, 1e-300, 0, 1e-300, 0])) for _ in range(50)} == {1, 3}
