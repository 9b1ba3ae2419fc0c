import io
import json
import shlex
import zipfile

import pytest

from spp_backend.cli import main
from tests.backend.api import ended, fitted, outcome, refusal, serving, start, upload
from tests.executors import Held, Watched
from tests.spp_core.running.test_updating import grouped


def listed(*groups):
    return "source,target\n" + "".join(f"{a},{b}\n" for a, b in grouped(*groups).edges)


def dataset(client, *groups):
    return upload(client, listed(*groups), kind="undirected")


def community_of(client, job, node):
    return client.get(f"/jobs/{job}/node", params={"name": node}).json()["community"]


def test_an_update_keeps_names_lists_changes_and_outlives_the_old_job(client):
    old = fitted(client, dataset(client, *"abc"), join=False)
    rank = community_of(client, old, "b0")["rank"]
    client.patch(f"/jobs/{old}/patches/{rank}", json={"name": "Bees"})
    before = outcome(client, old), community_of(client, old, "b0")
    new = fitted(client, dataset(client, "a", "bd", "c", "e"), start_from=old, join=False)
    assert (outcome(client, old), community_of(client, old, "b0")) == before
    assert "no update" in refusal(client.get(f"/jobs/{old}/changes"), 409)
    client.delete(f"/jobs/{old}")

    assert community_of(client, new, "d0") == before[1]
    changes = client.get(f"/jobs/{new}/changes", params={"limit": 2}).json()
    assert [(c["change"], c["size"]) for c in changes["communities"]] == [
        ("born", 16),
        ("grew", 32),
    ]
    sizes = {c["rank"]: c["size"] for c in client.get(f"/jobs/{new}/communities").json()["items"]}
    assert all(c["n_members"] == sizes[c["community"]] for c in changes["communities"])
    moves = client.get(f"/jobs/{new}/moves").json()
    assert moves["total"] == 32
    assert moves["items"][0] == {"node": "d0", "change": "new", "before": None, "after": rank}
    archive = zipfile.ZipFile(io.BytesIO(client.get(f"/jobs/{new}/export.zip").content))
    assert b"Bees,grew" in archive.read("changes.csv")

    opened = client.post("/datasets", files={"file": ("fit.npz", archive.read("fit.npz"))}).json()
    assert client.get(f"/jobs/{opened['job_id']}/changes", params={"limit": 2}).json() == changes


def test_an_update_that_a_restart_cuts_short_still_goes_on_from_the_old_states(tmp_path):
    with serving(tmp_path, Watched()) as client:
        old, newer = fitted(client, dataset(client, *"abc")), dataset(client, *"abcd")
        whole = outcome(client, fitted(client, newer, start_from=old))
    with serving(tmp_path, Held(at=0)) as client:
        job = start(client, newer, start_from=old)
        assert "still" in refusal(
            client.post("/jobs", json={"dataset_id": newer, "start_from": job}), 409
        )
        refusal(client.post("/jobs", json={"dataset_id": newer, "start_from": "none"}), 404)
    with serving(tmp_path, Watched()) as client:
        assert ended(client, job)["status"] == "done"
        assert outcome(client, job) == whole


def test_the_command_repeats_a_job_s_update(client, tmp_path, monkeypatch, capsys):
    old = fitted(client, dataset(client, *"abc"), join=False)
    new = fitted(client, dataset(client, *"abcd"), start_from=old, join=False)
    lines = client.get(f"/jobs/{new}/repeat").json()
    assert lines["files"] == ["groups.csv", "earlier.npz"]
    monkeypatch.chdir(tmp_path)
    (tmp_path / "groups.csv").write_text(listed(*"abcd"))
    (tmp_path / "earlier.npz").write_bytes(client.get(f"/jobs/{old}/files/fit.npz").content)
    monkeypatch.setattr("sys.argv", shlex.split(lines["command"]))
    with pytest.raises(SystemExit) as end:
        main()
    assert not end.value.code
    assert "16 nodes and" in capsys.readouterr().out
    summary = json.loads((tmp_path / "results" / "summary.json").read_text())
    assert summary["auc"] == client.get(f"/jobs/{new}").json()["auc"]
    assert "born" in (tmp_path / "results" / "changes.csv").read_text()


def test_a_level_that_has_gone_since_it_was_listed_gives_the_finest(client):
    picture = f"/jobs/{fitted(client, dataset(client, *'abc'), join=False)}/matrix.png"
    refusal(client.get(picture, params={"level": 9}), 422)
    assert client.get(picture, params={"level": 9, "version": 2}).is_success
