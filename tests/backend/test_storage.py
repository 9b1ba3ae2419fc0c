import errno
import os
import sqlite3
from contextlib import closing

import pytest

from spp_backend.storage import database
from spp_backend.storage.store import Store
from spp_core import InputError
from tests.backend.api import (
    edge_list,
    ended,
    fitted,
    outcome,
    reached,
    refusal,
    serving,
    start,
    upload,
)
from tests.executors import Held, Watched


def sql(folder, statement, *values):
    with closing(sqlite3.connect(folder / "spp.sqlite", isolation_level=None)) as connection:
        return connection.execute(statement, values).fetchall()


def no_space(_):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def test_a_second_server_on_one_folder_is_refused(tmp_path):
    first = Store(tmp_path)
    with pytest.raises(InputError, match="Another server"):
        Store(tmp_path)
    first.close()
    Store(tmp_path).close()


def test_a_newer_or_damaged_database_is_refused_and_left_alone(tmp_path):
    Store(tmp_path).close()
    sql(tmp_path, "PRAGMA user_version = 99")
    with pytest.raises(InputError, match=r"newer SPP Explorer \(format 99"):
        Store(tmp_path)
    (tmp_path / "spp.sqlite").write_bytes(b"not a database" * 100)
    with pytest.raises(InputError, match="is damaged"):
        Store(tmp_path)
    assert (tmp_path / "spp.sqlite").read_bytes() == b"not a database" * 100


def test_a_migration_runs_once_and_whole_or_not_at_all(tmp_path, monkeypatch):
    with serving(tmp_path, Watched()) as client:
        dataset_id = upload(client)
    steps = database.MIGRATIONS
    rename = (
        "UPDATE records SET body = json_set(body, '$.name', json_extract(body, '$.name') || '!');"
    )
    monkeypatch.setattr(database, "MIGRATIONS", [*steps, rename + "DROP TABLE absent;"])
    with pytest.raises(InputError, match="absent"):
        Store(tmp_path)
    monkeypatch.setattr(database, "MIGRATIONS", [*steps, rename])
    for _ in range(2):
        with serving(tmp_path, Watched()) as client:
            assert client.get(f"/datasets/{dataset_id}").json()["name"] == "groups!"


def test_a_damaged_record_leaves_the_others(tmp_path):
    with serving(tmp_path, Watched()) as client:
        lost, whole = upload(client), upload(client)
    sql(tmp_path, "UPDATE records SET body = '{' WHERE id = ?", lost)
    with serving(tmp_path, Watched()) as client:
        assert [dataset["id"] for dataset in client.get("/datasets").json()["items"]] == [whole]


@pytest.mark.parametrize("harm", [lambda path: os.truncate(path, 500), os.remove])
def test_a_damaged_chain_fails_its_job_and_resume_computes_it_again(tmp_path, harm):
    with serving(tmp_path, Watched()) as client:
        job_id, twin = fitted(client), fitted(client)
    harm(tmp_path / "jobs" / job_id / "chain-1.npz")
    with serving(tmp_path, Watched()) as client:
        assert "Resume" in refusal(client.get(f"/jobs/{job_id}/patches"), 409)
        assert client.get(f"/jobs/{job_id}").json()["status"] == "failed"
        client.post(f"/jobs/{job_id}/resume")
        assert ended(client, job_id)["status"] == "done"
        assert outcome(client, job_id) == outcome(client, twin)


def test_damaged_inputs_fail_one_job_and_a_damaged_dataset_is_read_again(tmp_path):
    with serving(tmp_path, Held(at=5)) as client:
        dataset_id = upload(client)
        harmed, whole = start(client, dataset_id), start(client, dataset_id)
    (tmp_path / "jobs" / harmed / "split.npz").write_bytes(b"")
    (tmp_path / "datasets" / dataset_id / "network.npz").write_bytes(b"")
    with serving(tmp_path, Watched()) as client:
        assert "split.npz is damaged" in ended(client, harmed)["error"]
        assert ended(client, whole)["status"] == "done"
        assert outcome(client, fitted(client, dataset_id)) == outcome(client, whole)
        assert client.delete(f"/jobs/{harmed}").status_code == 204


def test_a_full_disk_refuses_new_work_and_keeps_the_last_slice(tmp_path, monkeypatch):
    executor = Held(at=10)
    with serving(tmp_path, executor) as client:
        job_id = start(client, chains=1)
        dataset_id = reached(client, job_id, lambda job: job["sweep"] == 10)["dataset_id"]
        files = sorted(tmp_path.rglob("*"))
        with monkeypatch.context() as full:
            full.setattr(os, "fsync", no_space)
            executor.gate.set()
            failed = ended(client, job_id)
            assert (failed["status"], failed["sweep"]) == ("failed", 10)
            assert "disk is full" in failed["error"]
            uploaded = client.post("/datasets", files={"file": ("net.csv", edge_list())})
            assert "disk is full" in refusal(uploaded, 507)
            assert refusal(client.post("/jobs", json={"dataset_id": dataset_id}), 507)
        assert sorted(tmp_path.rglob("*")) == files
        client.post(f"/jobs/{job_id}/resume")
        ended(client, job_id)
        assert outcome(client, job_id) == outcome(client, fitted(client, chains=1))


def test_a_long_job_takes_no_more_room_than_a_shorter_one(client, tmp_path, monkeypatch):
    monkeypatch.setattr("spp_core.models.chain.MOST_TRACE_ROWS", 24)

    def size(sweeps):
        job_id = fitted(client, chains=1, sweeps=sweeps, warmup=8, patches=4)
        return sum(file.stat().st_size for file in (tmp_path / "data/jobs" / job_id).iterdir())

    assert size(400) < 1.2 * size(32)
