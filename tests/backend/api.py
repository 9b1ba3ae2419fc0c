"""The steps that most tests of the API begin with."""

from contextlib import contextmanager

import numpy as np
from fastapi.testclient import TestClient

from benchmarks.server import until
from spp_backend.app import create_api
from spp_backend.service import Service
from tests.networks import planted_groups


@contextmanager
def serving(folder, executor=None, workers=1):
    """A client of an API in this process. Its paths are relative to /api/v1."""
    with (
        Service(folder, workers, executor) as service,
        TestClient(create_api(service), base_url="http://127.0.0.1/api/v1") as client,
    ):
        yield client


def edge_list(network=None):
    network = network or planted_groups()
    pairs = zip(*network.links, strict=True)
    lines = [f"{network.rows.names[i]},{network.columns.names[j]}\n" for i, j in pairs]
    return "source,target\n" + "".join(lines)


def visits():
    """Three kinds of plant and three of bee. Each kind of plant shuns one kind of bee."""
    plants, bees = (
        [side + kind + str(n) for kind in "abc" for n in range(10, 26)] for side in "pb"
    )
    random = np.random.default_rng(0).random
    lines = [f"{p},{b}\n" for p in plants for b in bees if p[1] != b[1] and random() < 0.8]
    return "plant,pollinator\n" + "".join(lines)


def upload(client, text=None, filename="groups.csv", **form):
    response = client.post("/datasets", files={"file": (filename, text or edge_list())}, data=form)
    assert response.status_code == 201, response.text
    return response.json()["id"]


def start(client, dataset_id=None, **settings):
    length = {} if "seconds" in settings else {"sweeps": 20}
    body = {"dataset_id": dataset_id or upload(client), "chains": 2, **length, **settings}
    response = client.post("/jobs", json=body)
    assert response.status_code == 202, response.text
    return response.json()["id"]


def reached(client, job_id, condition):
    """The job, once it meets the condition or has ended."""

    def look():
        job = client.get(f"/jobs/{job_id}").json()
        return (condition(job) or job["status"] not in ("queued", "running")) and job

    return until(look)


def ended(client, job_id):
    return reached(client, job_id, lambda job: False)


def fitted(client, dataset_id=None, **settings):
    """The id of a job that is done, and whose results can be read."""
    job = ended(client, start(client, dataset_id, **settings))
    assert job["status"] == "done", job["error"]
    until(lambda: not client.get("/health").json()["compiling"])
    return job["id"]


def outcome(client, job_id):
    """All of a job's result that does not depend on the clock."""
    job = client.get(f"/jobs/{job_id}").json()
    chains = client.get(f"/jobs/{job_id}/trace").json()["chains"]
    return job["auc"], job["n_patches"], [chain | {"seconds": None} for chain in chains]


def refusal(response, status):
    assert response.status_code == status, response.text
    return response.json()["detail"]
