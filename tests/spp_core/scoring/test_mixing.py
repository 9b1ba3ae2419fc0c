import numpy as np
import pytest
from arviz_stats.base import array_stats

from spp_core.scoring.mixing import effective_size, r_hat


@pytest.mark.parametrize("length", [10, 11, 25, 200])
@pytest.mark.parametrize("memory", [-0.5, 0, 0.7, 1])
def test_both_agree_with_arviz(length, memory):
    rng = np.random.default_rng(length)
    for chains in (1, 2, 8):
        draws = rng.standard_normal((chains, length))
        for at in range(1, length):
            draws[:, at] += memory * draws[:, at - 1]
        draws = draws.round(1)  # some tie
        assert effective_size(draws) == pytest.approx(array_stats.ess(draws))
        if chains > 1:
            assert r_hat(draws) == pytest.approx(array_stats.rhat(draws))


def test_too_little_gives_no_figure():
    assert np.isnan([r_hat(np.eye(1, 20)), r_hat(np.eye(3)), effective_size(np.eye(3))]).all()
