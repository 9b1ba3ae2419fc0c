import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import spp_core as spp
from tests.networks import planted_groups

FIT = """
import sys
import spp_core as spp
from spp_core.numerics.compiled import INTERPRETED
from tests.networks import planted_groups
assert INTERPRETED
spp.fit(planted_groups(size=5), sweeps=4, chains=1, progress=False).export(sys.argv[1])
"""


def test_without_the_compiler_a_fit_gives_its_files_and_the_same_scores(tmp_path):
    slow, quick = tmp_path / "interpreted", tmp_path / "compiled"
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    root = Path(__file__).parents[3]
    subprocess.run([sys.executable, "-c", FIT, slow], env=environment, cwd=root, check=True)
    spp.fit(planted_groups(size=5), sweeps=4, chains=1, progress=False).export(
        quick, "summary.json"
    )
    assert {"fit.npz", "matrix.png", "report.html"} <= {path.name for path in slow.iterdir()}
    found, expected = (json.loads((each / "summary.json").read_text()) for each in (slow, quick))
    for name in "auc", "log_loss", "n_patches":
        assert found[name] == pytest.approx(expected[name])
