from dataclasses import replace
from datetime import timedelta

import networkx as nx
import pytest

from spp_backend import datasets
from spp_backend.routes import examples
from tests.backend.api import edge_list, ended, fitted, refusal, start, upload

MUTUAL = "source,target\na,b\nb,a\nb,c\nc,b\n"


def post(client, path, text, filename="file.csv", **form):
    return client.post(path, files={"file": (filename, text)}, data=form)


def test_an_upload_is_described_listed_and_removed(client, tmp_path):
    made = post(client, "/datasets", MUTUAL, "friends.csv", kind="", top="").json()
    facts = [made[name] for name in ("name", "kind", "n_nodes", "n_links")]
    assert facts == ["friends", "undirected", 3, 2]
    path = f"/datasets/{made['id']}"
    assert client.get(path).json() == made
    assert client.get(f"{path}/preview").json()["rows"][0] == ["a", "b"]
    newer = upload(client)
    assert client.get("/datasets?offset=1&limit=1").json() == {"items": [made], "total": 2}
    assert client.delete(path).status_code == 204
    assert made["id"] in refusal(client.get(path), 404)
    assert [folder.name for folder in (tmp_path / "data/datasets").iterdir()] == [newer]


def test_options_read_the_kept_file_again(client):
    path = f"/datasets/{upload(client, MUTUAL)}"
    changed = client.patch(path, json={"kind": "directed", "name": "Calls"}).json()
    assert (changed["name"], changed["n_links"]) == ("Calls", 4)
    assert "absent" in refusal(client.patch(path, json={"columns": ["absent", "target"]}), 422)
    assert client.get(path).json() == changed
    assert client.patch(path, json={"kind": None}).json()["n_links"] == 2


def test_a_file_that_cannot_be_read_is_kept_only_if_asked(client, tmp_path):
    cause = refusal(post(client, "/datasets", MUTUAL, columns="x,y"), 422)
    assert not list((tmp_path / "data").glob("*/*"))
    kept = post(client, "/datasets", MUTUAL, columns="x,y", keep="true").json()
    assert (kept["error"], kept["n_links"]) == (cause, None)
    assert refusal(client.post("/jobs", json={"dataset_id": kept["id"]}), 422) == cause
    mended = client.patch(f"/datasets/{kept['id']}", json={"columns": None}).json()
    assert (mended["error"], mended["n_links"]) == (None, 2)


def test_only_a_file_that_was_never_read_is_dropped_after_a_day(client, tmp_path, monkeypatch):
    refused = post(client, "/datasets", MUTUAL, columns="x,y", keep="true").json()["id"]
    spoiled = upload(client, MUTUAL)
    assert client.patch(f"/datasets/{spoiled}?keep=true", json={"columns": "x,y"}).json()["error"]
    assert client.get(f"/datasets/{refused}").is_success
    monkeypatch.setattr(datasets, "TIME_TO_CORRECT", timedelta(0))
    kept = {spoiled, upload(client, MUTUAL)}
    assert {dataset["id"] for dataset in client.get("/datasets").json()["items"]} == kept
    assert {folder.name for folder in (tmp_path / "data" / "datasets").iterdir()} == kept


@pytest.mark.parametrize("filename", ["../../up.csv", "C:\\files\\up.csv", "..", "é" * 300])
def test_a_file_name_is_never_a_path(client, tmp_path, filename):
    dataset_id = upload(client, MUTUAL, filename)
    kept = [
        path
        for path in tmp_path.rglob("*")
        if path.is_file() and path.read_bytes()[:6] == b"source"
    ]
    assert [path.parent for path in kept] == [tmp_path / "data/datasets" / dataset_id / "file"]


def test_labels_reach_the_jobs_that_a_dataset_already_has(client):
    dataset_id = upload(client)
    job_id = fitted(client, dataset_id)
    labels = "node,team\n" + "".join(f"n{i:05},team {i % 3}\n" for i in range(60))
    assert post(client, f"/datasets/{dataset_id}/labels", labels).json()["labels"] == ["team"]
    teams = client.app.state.service.jobs.fit(job_id).network.rows.labels["team"]
    assert teams[:2] == ("team 0", "team 1")
    assert client.delete(f"/datasets/{dataset_id}/labels").json()["labels"] == []


def test_unknown_pairs_bring_their_nodes(client):
    files = {"file": ("net.csv", edge_list()), "unknown": ("u.csv", "source,target\nn00001,new\n")}
    dataset = client.post("/datasets", files=files).json()
    assert dataset["n_nodes"] == ended(client, start(client, dataset["id"]))["n_nodes"] == 61
    assert client.delete(f"/datasets/{dataset['id']}/unknown").json()["n_nodes"] == 60


def test_a_dataset_with_jobs_is_deleted_only_by_force(client):
    dataset_id, other = upload(client), fitted(client)
    job_id = start(client, dataset_id, sweeps=10**6)
    assert "used by 1 job." in refusal(client.delete(f"/datasets/{dataset_id}"), 409)
    assert client.get(f"/jobs/{job_id}").json()["status"] in ("queued", "running")
    assert client.delete(f"/datasets/{dataset_id}?force=true").status_code == 204
    assert [job["id"] for job in client.get("/jobs").json()["items"]] == [other]
    assert client.get("/health").json()["active_jobs"] == 0


def test_an_example_becomes_a_dataset_once(client):
    assert "karate" in [example["id"] for example in client.get("/examples").json()["items"]]
    first = client.post("/examples/karate").json()
    assert (first["n_nodes"], first["n_links"]) == (34, 78)
    assert client.post("/examples/karate").json() == first
    assert "absent" in refusal(client.post("/examples/absent"), 404)


def test_an_example_that_has_changed_is_made_anew(client, monkeypatch):
    assert client.post("/examples/karate").json()["n_nodes"] == 34
    (karate,) = (example for example in examples.EXAMPLES if example.id == "karate")
    monkeypatch.setattr(examples, "EXAMPLES", [replace(karate, graph=nx.petersen_graph)])
    assert client.post("/examples/karate").json()["n_nodes"] == 10


def test_the_formats_are_listed(client):
    assert {"CSV", "Excel", "GraphML"} <= set(client.get("/datasets/formats").json()["items"])


def test_a_stored_network_is_not_read_again_for_labels_or_top(client, tmp_path):
    path = f"/datasets/{upload(client, MUTUAL)}"
    (kept,) = tmp_path.glob("data/datasets/*/file/*")
    kept.write_text("source,target\na,z\n")  # as if a newer reader saw another network in it
    assert post(client, f"{path}/labels", "node,club\na,red\n").json()["n_links"] == 2
    assert client.patch(path, json={"top": 3}).json()["n_links"] == 2


def test_attributes_inform_only_when_asked(client):
    table = "node,team\na,red\nb,red\nc,blue\nd,blue\n"
    files = {"file": ("links.csv", MUTUAL), "features": ("teams.csv", table)}
    made = client.post("/datasets", files=files).json()
    path = f"/datasets/{made['id']}"

    def informing():
        return client.get(f"{path}/preview").json()["features"]

    assert (made["n_nodes"], informing()) == (4, {"team": "category"})
    job = fitted(client, made["id"], holdout=0)
    assert client.get(f"/jobs/{job}/summary").json()["attributes"]["n_newcomers"] == 1
    assert "--features teams.csv" in client.get(f"/jobs/{job}/repeat").json()["command"]
    assert "Attributes: " in refusal(post(client, f"{path}/features", "node,team\nx,y\n"), 422)
    assert client.delete(f"{path}/features").json()["n_nodes"] == 3
    post(client, f"{path}/labels", table)
    assert informing() == {}
    assert "only 'team'" in refusal(client.patch(path, json={"features": ["age"]}), 422)
    client.patch(path, json={"features": ["team"]})
    assert informing() == {"team": "category"}
