"""The files of a job's folder are checked as a saved fit is."""

import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import spp_core as spp
from spp_backend.errors import Damaged
from spp_backend.storage import runs
from spp_core.reading import ReadOptions
from spp_core.running.updating.update import update_of
from spp_core.storage.files import dump_arrays
from tests.spp_core.storage.mutations import MAY_BE_HARMLESS, mutations

ARCHIVE = Path(__file__).parents[1] / "released" / "c6105b1-fits.zip"


@pytest.fixture
def run(tmp_path):
    """An update with one chain, stored in `tmp_path`."""
    with zipfile.ZipFile(ARCHIVE) as archive:
        old = spp.load(archive.extract("category.npz", tmp_path))
    old.rename(1, "Named")
    run = update_of(old, old.network, ReadOptions(values="category"), {"chains": 1})
    runs.write_inputs(tmp_path, run)
    runs.write_chain(tmp_path, run, replace(old.chains[0], early={}, draws={}))
    return run


def damaged(path, kind, wanted):
    """Leaves each damaged file in turn at `path`, with checksums that match it."""
    arrays = dict(np.load(path))
    del arrays["format"]
    for name, how, changed in mutations(arrays, np.random.default_rng(0), wanted):
        if how not in MAY_BE_HARMLESS:
            with path.open("wb") as file:
                dump_arrays(file, kind, changed)
            yield f"{name} was {how}"


@pytest.mark.parametrize(
    ("file", "kind", "names"),
    [
        ("network.npz", "network", ("links",)),
        ("split.npz", "split", ("truth",)),
        ("earlier.npz", "start", ("starts.mapping", "starts.types", "starts.states/row_order")),
    ],
)
def test_a_damaged_input_is_named(tmp_path, run, file, kind, names):
    assert runs.read_run(tmp_path, run.settings)[1] == []
    for _ in damaged(tmp_path / file, kind, lambda name: name.startswith(names)):
        with pytest.raises(Damaged, match=r"The stored file \w+\.npz is damaged: "):
            runs.read_run(tmp_path, run.settings)


def test_a_damaged_or_misplaced_chain_starts_again(tmp_path, run):
    (tmp_path / "final-0.npz").write_bytes((tmp_path / "chain-0.npz").read_bytes())
    [fault] = runs.read_run(tmp_path, run.settings)[1]
    assert "final-0.npz is damaged: chain.facts are another chain's" in fault
    (tmp_path / "final-0.npz").unlink()
    names = ("seconds", "chain.scores")
    for what in damaged(tmp_path / "chain-0.npz", "chain", lambda name: name in names):
        again, faults = runs.read_run(tmp_path, run.settings)
        assert (again.started, len(faults)) == (False, 1), what


def test_damaged_names_give_way_to_the_default_ones(tmp_path, run):
    assert runs.read_names(tmp_path, run.fit())[0].name == "Named"
    for what in damaged(tmp_path / "names.npz", "list of names", lambda name: True):
        assert runs.read_names(tmp_path, run.fit()) == (), what
    runs.write_names(tmp_path, (run.given_names[0]._replace(rows=(30,)),))
    assert runs.read_names(tmp_path, run.fit()) == ()
