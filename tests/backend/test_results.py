import csv
import io
import json
import shlex
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import networkx as nx
import numpy as np
import pytest
from PIL import Image

import spp_core as spp
from spp_backend.cli import main
from tests.backend.api import edge_list, ended, fitted, serving, upload
from tests.networks import planted_groups

NETWORK = planted_groups("undirected")
TEAMS = "node,team\n" + "".join(
    f"{name},team {'ABC'[number % 3]}\n" for number, name in enumerate(NETWORK.rows.names)
)


def labelled_job(client, **settings):
    dataset = upload(client, edge_list(NETWORK), kind="undirected")
    client.post(f"/datasets/{dataset}/labels", files={"file": ("teams.csv", TEAMS)})
    return fitted(client, dataset, **settings)


@pytest.fixture(scope="module")
def job(module_client):
    return labelled_job(module_client, sweeps=40)


@pytest.fixture
def get(module_client, job):
    def get(path, status=200, **parameters):
        response = module_client.get(f"/jobs/{job}/{path}", params=parameters)
        assert response.status_code == status, response.text
        return response

    return get


def pixels(response):
    assert response.headers["content-type"] == "image/png"
    return np.asarray(Image.open(io.BytesIO(response.content)))


@pytest.mark.parametrize("order", ["fitted", "file"])
def test_picture_axes_and_cells_tell_the_same(get, order):
    window = {"row_start": 3, "row_end": 7, "column_start": 5, "column_end": 11, "order": order}
    image = pixels(get("matrix.png", **window, width=6, height=4, patches=0))
    axes = get("axes", **window).json()
    graph = nx.parse_edgelist(edge_list(NETWORK).splitlines()[1:], delimiter=",")
    for row, source in enumerate(axes["rows"]):
        for column, target in enumerate(axes["columns"]):
            cell = get("cell", row=3 + row, column=5 + column, order=order).json()
            assert (cell["source"], cell["target"]) == (source, target)
            linked = graph.has_edge(source, target)
            assert bool(cell["linked"]) == (image[row, column, 0] < 128) == linked


def test_every_layer_and_snapshot_is_drawn_at_the_size_asked_for(get):
    picture = get("picture", theme="dark").json()
    images = [
        pixels(get("matrix.png", layer=layer, snapshot=snapshot["sweep"], size=90, theme="dark"))
        for layer in picture["layers"]
        for snapshot in (picture["snapshots"][0], picture["snapshots"][-1])
    ]
    assert {image.shape for image in images} == {(90, 90, 3)}
    assert len({image.tobytes() for image in images}) == 6


def test_strip_has_the_colours_of_the_legend(get):
    swatches = get("picture").json()["labels"]["team"]["swatches"]
    strip = pixels(get("strip.png", label="team", axis="column", size=60))
    colors = {swatch["label"]: swatch["color"] for swatch in swatches}
    teams = [f"team {'ABC'[int(name[1:]) % 3]}" for name in get("axes").json()["columns"]]
    assert [f"#{pixel.tobytes().hex()}" for pixel in strip[0]] == [colors[team] for team in teams]


def test_communities_lead_to_patches_and_nodes(get):
    communities = get("communities", members=2).json()
    assert sorted(item["name"] for item in communities["items"]) == ["team A", "team B", "team C"]
    first = communities["items"][0]
    assert (len(first["members"]), first["size"]) == (2, 20)
    detail = get(f"patches/{first['rank']}").json()
    assert detail["density"] > 2 * detail["background_density"]
    name = detail["members"][0]["node"]
    assert get("nodes", q=name.upper()).json()["items"][0]["node"] == name
    assert get("node", name=name).json()["communities"][0]["rank"] == first["rank"]


def test_predictions_are_paged_and_agree_with_scores(module_client, job, get):
    page = get("predictions", offset=3, limit=4).json()
    assert page["items"] == get("predictions", limit=7).json()["items"][3:]
    pairs = [[link["target"], link["source"]] for link in page["items"]]
    scores = module_client.post(f"/jobs/{job}/scores", json={"pairs": pairs}).json()
    assert scores["probabilities"] == pytest.approx([x["probability"] for x in page["items"]])


def test_the_patches_alone_can_be_asked_for(module_client, job, get):
    links = get("predictions", limit=4, join=False).json()["items"]
    pairs, path = [[link["source"], link["target"]] for link in links], f"/jobs/{job}/scores"
    alone, joined = (
        module_client.post(path, json={"pairs": pairs, "join": join}).json()["probabilities"]
        for join in (False, True)
    )
    assert joined != alone == pytest.approx([link["probability"] for link in links])


def test_summary_and_curves_have_the_jobs_auc(module_client, job, get):
    auc = module_client.get(f"/jobs/{job}").json()["auc"]
    methods = get("curves").json()["methods"]
    assert get("summary").json()["auc"] == methods[0]["auc"] == pytest.approx(auc)
    assert [m["name"] for m in methods] == ["spp-dc", "degree product", "resource allocation"]


@pytest.mark.parametrize(
    ("path", "parameters", "status", "cause"),
    [
        ("matrix.png", {"row_start": 60}, 422, "no row 60"),
        ("matrix.png", {"column_start": 5, "column_end": 5}, 422, "empty"),
        ("matrix.png", {"width": 10**6}, 422, "width"),
        ("cell", {"row": 0, "column": 10**30}, 422, "no column"),
        ("strip.png", {"label": "age"}, 422, "'team'"),
        ("patches/0", {}, 404, "no patch 0"),
        ("node", {"name": "nobody"}, 404, "'nobody'"),
        ("files/names.npz", {}, 404, "report.html"),
    ],
)
def test_bad_requests_name_the_cause(get, path, parameters, status, cause):
    assert cause in get(path, status, **parameters).json()["detail"]


def test_every_download_comes_under_a_harmless_name(module_client, job, get):
    module_client.patch(f"/jobs/{job}", json={"name": '../a"; é=<b>'})
    for item in get("downloads").json()["items"]:
        header = get(f"files/{item['name']}").headers["content-disposition"]
        assert header.split("; ")[1] == f'filename="_a____b_-{item["name"]}"'


def test_only_the_figures_follow_the_view(get):
    items = get("downloads").json()["items"]
    following = {item["name"] for item in items if item["follows_view"]}
    figures = ("matrix", "network", "roles")
    assert following == {f"{figure}.{form}" for figure in figures for form in ("png", "svg")}
    plain, bare = get("files/matrix.png"), get("files/matrix.png", patches=0)
    assert plain.headers["content-type"] == "image/png"
    assert plain.content != bare.content
    assert get("files/order.csv", patches=0).content == get("files/order.csv").content


def test_a_given_name_survives_a_restart_and_a_longer_run_and_is_exported(tmp_path):
    with serving(tmp_path, ThreadPoolExecutor(2)) as client:
        job = labelled_job(client)
        community = client.get(f"/jobs/{job}/communities").json()["items"][0]
        renamed = client.patch(f"/jobs/{job}/patches/{community['rank']}", json={"name": "Sales"})
        assert renamed.json()["name"] == "Sales"
        client.post(f"/jobs/{job}/resume", json={"sweeps": 50})
        assert ended(client, job)["sweep"] == 50
    with serving(tmp_path, ThreadPoolExecutor(2)) as client:
        archive = zipfile.ZipFile(io.BytesIO(client.get(f"/jobs/{job}/export.zip").content))
    rows = csv.DictReader(io.StringIO(archive.read("communities.csv").decode()))
    members = {row["node"] for row in rows if row["name"] == "Sales"}
    assert members == {member["node"] for member in community["members"]}
    assert b"Sales" in archive.read("report.html")


def test_the_lines_shown_repeat_a_fit_that_was_run_longer(client, tmp_path, monkeypatch):
    dataset = upload(client, filename="-it's $HOME.csv", kind="undirected", top=50, header=True)
    job = fitted(client, dataset, seed=3, unknown=[["n00001", "n00004"]])
    client.post(f"/jobs/{job}/resume", json={"sweeps": 30})
    auc, lines = ended(client, job)["auc"], client.get(f"/jobs/{job}/repeat").json()

    words = shlex.split(lines["curl"])
    again = client.post(words[1], json=json.loads(words[-1])).json()["id"]
    assert ended(client, again)["auc"] == auc

    monkeypatch.chdir(tmp_path)
    (tmp_path / lines["files"][0]).write_bytes(client.get(f"/datasets/{dataset}/file").content)
    (tmp_path / lines["files"][1]).write_bytes(client.get(f"/jobs/{job}/files/unknown.csv").content)
    monkeypatch.setattr("spp_core.running.completing.LocalWorkers", ThreadPoolExecutor)
    exec(lines["python"], {})
    assert spp.load("results").auc == auc

    (tmp_path / "results" / "fit.npz").unlink()
    monkeypatch.setattr("sys.argv", shlex.split(lines["command"]))
    monkeypatch.setattr("signal.signal", lambda *_: None)
    with suppress(SystemExit):
        main()
    assert spp.load("results").auc == auc


def test_levels_blocks_and_strip_tell_the_same(get):
    (level,) = (level for level in get("levels").json()["items"] if level["default"])
    page = get("communities", groups=3, members=0).json()
    assert (page["level"], page["total"], page["n_unplaced"]) == (level["level"], 3, 0)
    strip = pixels(get("strip.png", order="communities", size=60))[:, 0]
    blocks = get("blocks", order="communities").json()["items"]
    assert [block["rank"] for block in blocks] == [item["rank"] for item in page["items"]]
    for block in blocks:
        colors = {
            "#" + pixel.tobytes().hex() for pixel in strip[block["row_start"] : block["row_end"]]
        }
        assert (colors, block["size"]) == ({block["color"]}, 20)
    assert get("blocks", order="communities", row_end=5, column_end=5).json()["total"] == 1
    assert "no level 9" in get("communities", 422, level=9).json()["detail"]
    get("communities", 404, parent=999)


def test_the_node_table_sorts_filters_and_pages(get):
    def names(**parameters):
        return [item["node"] for item in get("nodes", **parameters).json()["items"]]

    everyone = sorted(NETWORK.rows.names)
    assert names(sort="node", offset=10, limit=5) == everyone[10:15]
    assert names(sort="node", descending=True) == everyone[::-1]
    assert sorted(names(sort="label:team", limit=20)) == everyone[::3]
    members = get("patches/2").json()["members"]
    assert set(names(community=2)) == {member["node"] for member in members}
    assert names(community=0) == names(disagrees="team") == []
    assert "label:team" in get("nodes", 422, sort="height").json()["detail"]
    agreement = get("agreement", label="team").json()
    assert (agreement["score"], agreement["n_disagreeing"]) == (pytest.approx(1), 0)
    assert [(match["size"], match["f1"]) for match in agreement["matches"]] == [(20, 1)] * 3


def test_the_bridging_nodes_come_in_pages(get):
    everyone = get("bridging", groups=3).json()
    assert get("bridging", groups=3, offset=2, limit=3).json()["items"] == everyone["items"][2:5]
    first = everyone["items"][0]
    assert first["links"] == get("node", name=first["node"]).json()["degree"]
    assert first["groups"][0]["rank"] == first["community"]["rank"]
    assert get("bridging", grouping="roles").json()["items"][0]["community"]["type"] == "role"
    assert get("bridging", groups=1).json() == {"items": [], "total": 0}


def test_suggestions_are_paged_limited_and_downloaded(get):
    names = NETWORK.rows.names
    page = get("suggestions", count=3, offset=4, limit=3).json()
    assert page["total"] == 3 * len(names)
    assert [(x["node"], x["rank"]) for x in page["items"]] == [
        (names[1], 2),
        (names[1], 3),
        (names[2], 1),
    ]
    assert get("labels").json()["items"][0] == {"attribute": "team", "label": "team A"}
    limit = {"from_label": "team=team A", "to_label": "team B"}
    own = get("suggestions", node=names[3], count=2, **limit).json()["items"]
    assert [names.index(x["suggestion"]) % 3 for x in own] == [1, 1]
    listed = get("node", name=names[3], missing=2, **limit).json()["missing_links"]
    assert [x["target"] for x in listed] == [x["suggestion"] for x in own]
    for link in get("predictions", limit=5, **limit).json()["items"]:
        assert [names.index(link[end]) % 3 for end in ("source", "target")] == [0, 1]
    rows = get("files/suggestions.csv", per_node=2, **limit).text.splitlines()
    assert len(rows) == 1 + 2 * len(names[::3])
    assert "no node named" in get("suggestions", 422, node="oak").json()["detail"]
    assert "No node has the label" in get("predictions", 422, to_label="x").json()["detail"]
