import numpy as np
import pytest

from spp_core.numerics.arrays import find


@pytest.mark.parametrize("spread", [1, 10**9], ids=["by a table", "by a search"])
def test_find_gives_the_first_place_of_each_code(spread):
    rng = np.random.default_rng(0)
    known, asked = np.sort(rng.integers(0, 50, 30)) * spread, rng.integers(-5, 60, 200) * spread
    places = [known.tolist().index(code) if code in known else -1 for code in asked]
    assert find(known, asked).tolist() == places
