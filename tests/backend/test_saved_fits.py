"""A saved fit opens in the app: uploaded, by `spp view`, and from Python."""

import io
import json
import re

import httpx
import numpy as np
import pytest

import spp_core as spp
from conftest import KARATE_FIT
from spp_backend.cli import main
from spp_backend.commands.serving import checked_prefix
from spp_backend.saved_fits import add_fit
from spp_core.reading import limits, with_unknown
from tests.backend.api import fitted, refusal, serving, upload
from tests.networks import planted_groups


def test_an_uploaded_fit_is_a_done_job_with_its_names_and_can_be_fitted_again(client, tmp_path):
    fit = spp.load(KARATE_FIT)
    fit.title = "Club"
    fit.rename(1, "Officers")
    fit.save(tmp_path / "fit.npz")
    dataset = client.get(f"/datasets/{upload(client, (tmp_path / 'fit.npz').read_bytes())}").json()
    path = f"/jobs/{dataset['job_id']}"
    job = client.get(path).json()
    assert (job["name"], job["status"], job["auc"]) == ("Club", "done", fit.auc)
    assert (dataset["kind"], dataset["n_links"], dataset["labels"]) == ("undirected", 78, ["club"])
    again = client.get(f"/jobs/{fitted(client, dataset['id'], sweeps=2)}").json()
    assert (again["name"], again["n_links"]) == ("Club (2)", 78)
    listed = client.get(f"{path}/communities").json()["items"]
    assert [item["name"] for item in listed] == [each.name for each in fit.communities()]
    assert client.get(f"{path}/patches/1").json()["name"] == "Officers"
    scored = client.post(f"{path}/scores", json={"pairs": [[0, 9]]}).json()["probabilities"]
    assert scored == pytest.approx(fit.predict([(0, 9)]))


def test_a_fit_keeps_its_unknown_pairs_and_both_stages_on_the_way_in(client, tmp_path):
    network = planted_groups()
    network = with_unknown(network, [network.rows.names[:2]])
    fit = spp.fit(network, chains=1, sweeps=10, workers=1, quiet=True)
    fit.save(tmp_path / "fit.npz")
    dataset = client.get(f"/datasets/{upload(client, (tmp_path / 'fit.npz').read_bytes())}").json()
    assert dataset["unknown_file"]
    path = f"/jobs/{dataset['job_id']}"
    assert client.get(path).json()["status"] == "done"
    assert client.get(f"{path}/files/unknown.csv").content == (
        fit.export(tmp_path, "unknown.csv")[0].read_bytes()
    )


def test_a_damaged_fit_is_refused_and_leaves_nothing(client):
    arrays, file = dict(np.load(KARATE_FIT)), io.BytesIO()
    del arrays["data.links"]
    np.savez(file, **arrays)
    before = client.get("/datasets").json()["total"]
    response = client.post("/datasets", files={"file": ("fit.npz", file.getvalue())})
    assert "damaged" in refusal(response, 422)
    assert client.get("/datasets").json()["total"] == before


def test_view_names_a_folder_without_a_fit(tmp_path, capsys):
    with pytest.raises(SystemExit) as end:
        main(["view", str(tmp_path), "--no-browser"])
    assert end.value.code == 2
    assert "fit.npz" in capsys.readouterr().err


def test_the_explorer_opens_from_python_and_keeps_only_what_was_changed(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    fit = spp.load(KARATE_FIT)

    def job_of(explorer, method="GET", **body):
        address = explorer.url.replace("/jobs/", "/api/v1/jobs/")
        return httpx.request(method, address, json=body or None, trust_env=False, timeout=60).json()

    with fit.explore(browser=False) as explorer:
        assert fit.explore(browser=False) is explorer
        assert job_of(explorer)["auc"] == fit.auc
    assert not list(tmp_path.glob("*/viewed/*"))
    with fit.explore(browser=False) as explorer:
        job_of(explorer, "PATCH", name="Mine")
    with fit.explore(browser=False) as explorer:
        assert job_of(explorer)["name"] == "Mine"


@pytest.mark.parametrize("prefix", ["/user/a@b.org/proxy/80", "/user/a%40b", "/~ash/spp"])
def test_a_hubs_path_is_a_prefix(prefix):
    assert checked_prefix(f"{prefix}/") == prefix


@pytest.mark.parametrize("prefix", ['/a"b', "/a/../b", "/a/%2e%2e", "/a//b", "/50%", "/a?b"])
def test_a_prefix_that_is_no_plain_path_is_refused(prefix):
    with pytest.raises(spp.InputError, match="plain path"):
        checked_prefix(prefix)


def test_a_fit_beyond_the_limit_on_files_can_still_be_viewed(tmp_path, monkeypatch):
    fit = spp.fit(planted_groups(), chains=2, sweeps=30, join=False, quiet=True)
    fit.save(tmp_path / "fit.npz")
    monkeypatch.setattr(limits, "MOST_BYTES", (tmp_path / "fit.npz").stat().st_size // 2)
    with serving(tmp_path / "data") as client:
        job = add_fit(client.app.state.service, fit, "Large").job_id
        assert client.get(f"/jobs/{job}").json()["auc"] == fit.auc


def test_a_fit_whose_order_repeats_a_node_is_refused_and_the_server_lives(client):
    arrays, file = dict(np.load(KARATE_FIT)), io.BytesIO()
    entries = json.loads(arrays["chain0.states.index"].tobytes())[-1][1]
    [start] = (start for name, _, _, start in entries if name == "row_order")
    order = arrays["chain0.states.content"][start : start + 8].view(np.int32)
    order[1] = order[0]
    np.savez(file, **arrays)
    detail = refusal(client.post("/datasets", files={"file": ("fit.npz", file.getvalue())}), 422)
    assert re.fullmatch(r"fit\.npz is damaged: .*row_order does not list each node once\.", detail)
    assert client.get(f"/datasets/{upload(client, KARATE_FIT.read_bytes())}").json()["job_id"]
