"""Pack a small data folder in today's format, for all later versions to open.

At a release: python -m tests.backend.stored_folder tests/released/COMMIT-folder.zip
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

from benchmarks.server import until
from tests.backend.api import edge_list, ended, reached, serving, start, upload
from tests.executors import Held
from tests.networks import planted_groups


def fill(client):
    """One of each thing that is stored. Gives the facts that must never be lost."""
    dataset_id = upload(client, edge_list(planted_groups(size=8)))
    labels = "node,team\n" + "".join(f"n{node:05},team {node % 3}\n" for node in range(24))
    client.post(f"/datasets/{dataset_id}/labels", files={"file": ("teams.csv", labels)})
    done = ended(client, start(client, dataset_id, sweeps=10))
    until(lambda: not client.get("/health").json()["compiling"])
    client.patch(f"/jobs/{done['id']}/patches/1", json={"name": "Named"}).raise_for_status()
    body = {"dataset_id": dataset_id, "models": ["spp-dc"], "splits": 1, "chains": 1, "sweeps": 5}
    comparison = client.post("/comparisons", json=body).raise_for_status().json()
    ended(client, comparison["job_ids"][0])
    scores = client.get(f"/comparisons/{comparison['id']}").json()["scores"]
    listed = client.get(f"/jobs/{done['id']}/communities").json()["items"]
    return {
        "communities": [[each["rank"], each["name"], each["size"]] for each in listed],
        "dataset": dataset_id,
        "done": done["id"],
        "auc": done["auc"],
        "comparison": comparison["id"],
        "compared": {score["model"]: score["auc"] for score in scores},
    }


def main(target):
    with tempfile.TemporaryDirectory() as folder:
        with serving(Path(folder), Held(at=15), workers=2) as client:
            facts = fill(client)
            facts["unfinished"] = start(client, facts["dataset"], chains=1, sweeps=20)
            grown = upload(client, edge_list(planted_groups(size=9)))
            facts["update"] = start(client, grown, start_from=facts["done"], chains=1, sweeps=20)
            for name in ("unfinished", "update"):
                reached(client, facts[name], lambda job: job["sweep"] == 15)
        Path(folder, "facts.json").write_text(json.dumps(facts))
        shutil.make_archive(target.removesuffix(".zip"), "zip", folder)


if __name__ == "__main__":
    main(sys.argv[1])
