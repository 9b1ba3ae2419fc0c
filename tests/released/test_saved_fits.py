"""Every fit that a release saved opens, whole. Never edit or remake a release's files."""

import json
import zipfile
from pathlib import Path

import pytest

import spp_core as spp
from tests.released.saved_fits import shown

ARCHIVES = sorted(Path(__file__).parent.glob("*-fits.zip"))
SAVED = [
    pytest.param(archive, name, facts, id=f"{archive.stem}-{name}")
    for archive in ARCHIVES
    for name, facts in json.loads(zipfile.Path(archive, "facts.json").read_text()).items()
]


@pytest.mark.parametrize(("archive", "name", "facts"), SAVED)
def test_it_scores_and_predicts_as_it_did(tmp_path, archive, name, facts):
    with zipfile.ZipFile(archive) as files:
        fit = spp.load(files.extract(f"{name}.npz", tmp_path))
    today = shown(fit)
    assert today["n_patches"] == facts["n_patches"]
    assert today["auc"] == pytest.approx(facts["auc"])
    assert today["predicted"] == pytest.approx(facts["predicted"], rel=1e-4)
    if name == "directed":
        assert "Named" in [patch.name for patch in fit.patches()]
        assert fit.network.rows.labels["team"][:2] == ("team 0", "team 1")
