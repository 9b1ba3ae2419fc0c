"""Every data folder that was ever released must still open, whole."""

import json
import shutil
from pathlib import Path

import pytest

from benchmarks.server import until
from tests.backend.api import ended, serving
from tests.executors import Watched

FOLDERS = sorted(Path(__file__).parents[1].glob("released/*-folder.zip"))


@pytest.mark.parametrize("archive", FOLDERS, ids=lambda path: path.stem)
def test_a_stored_folder_opens_and_its_unfinished_job_goes_on(tmp_path, archive):
    shutil.unpack_archive(archive, tmp_path)
    facts = json.loads((tmp_path / "facts.json").read_text())
    with serving(tmp_path, Watched()) as client:
        resumed = ended(client, facts["unfinished"])
        assert (resumed["status"], resumed["sweep"], resumed["repairs"]) == ("done", 20, [])
        if "update" in facts:
            assert ended(client, facts["update"])["status"] == "done"
            assert client.get(f"/jobs/{facts['update']}/changes").json()["new_nodes"] == 3

        dataset = client.get(f"/datasets/{facts['dataset']}/preview").json()
        assert (dataset["n_nodes"], dataset["labels"]) == (24, ["team"])

        job = f"/jobs/{facts['done']}"
        until(lambda: client.get(f"{job}/summary").status_code != 503)
        assert client.get(f"{job}/summary").json()["auc"] == pytest.approx(facts["auc"])
        assert "Named" in [patch["name"] for patch in client.get(f"{job}/patches").json()["items"]]
        assert client.get(f"{job}/export.zip").is_success

        scores = client.get(f"/comparisons/{facts['comparison']}").json()["scores"]
        assert {score["model"]: score["auc"] for score in scores} == facts["compared"]
