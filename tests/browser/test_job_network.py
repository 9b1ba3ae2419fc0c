"""The drawing of the network, the levels, the table of nodes, and the user's own labels."""

import json
from itertools import combinations

import networkx as nx
from playwright.sync_api import expect

from tests.browser.job_page import MATRIX, NETWORK, address, drawing, open_job, soon


def names(page):
    return json.loads(page.locator(NETWORK).get_attribute("data-names"))


def test_the_network_is_linked_to_the_matrix_the_lists_and_the_level(page, server, novel):
    path, network = f"/jobs/{novel}", page.locator(NETWORK)
    open_job(page, novel)
    expect(network).to_have_attribute("data-dots", "77")
    assert "Valjean" in [name["text"] for name in names(page)]
    for one, other in combinations(names(page), 2):
        left, right = sorted((one, other), key=lambda name: name["x"])
        assert abs(one["y"] - other["y"]) > 11 or left["x"] + left["width"] < right["x"]

    scene, box = server.client.get(f"{path}/drawing").json(), network.bounding_box()
    dot, scale = scene["names"].index("Valjean"), min(box["width"], box["height"]) / 1.05
    sides = {"x": "width", "y": "height"}
    network.click(
        position={at: box[side] / 2 + scale * scene[at][dot] for at, side in sides.items()}
    )
    detail = page.locator("#job-detail")
    expect(detail.get_by_role("heading", level=2)).to_have_text("Valjean")
    expect(network).to_have_attribute("data-missing", "10")
    expect(network).to_have_attribute("data-lit", str(1 + scene["size"][dot] + 10))
    page.keyboard.press("Escape")

    first = server.client.get(f"{path}/communities").json()["items"][0]
    page.locator("#job-list .job-patch").first.click()
    expect(detail).to_contain_text(f"Community · {first['size']} nodes")
    expect(network).to_have_attribute("data-lit", str(first["size"]))
    page.keyboard.press("Escape")

    levels = server.client.get(f"{path}/levels").json()["items"]
    coarsest, finest = levels[0], levels[-1]
    assert coarsest != finest
    most = server.client.get(f"{path}/communities?groups=1000").json()
    page.get_by_label("Or exactly").fill("1000")
    expect(page.locator("#job-count h2")).to_have_text(f"{most['total']} communities")
    expect(page.locator("#job-list").get_by_role("status")).to_have_text(most["note"])
    expect(page.locator(MATRIX)).to_have_attribute("data-blocks", str(most["total"]))
    page.get_by_role("button", name="Level 1:").click()
    rows = page.locator("#job-list .job-patch")
    expect(rows).to_have_count(coarsest["n_communities"])
    soon(lambda: drawing(page)["level"] == 1 and address(page).get("level") == "1")
    parts = page.locator(".job-unfold").first
    count = int(parts.inner_text())
    parts.click()
    expect(rows).to_have_count(coarsest["n_communities"] + count)


def test_nodes_are_searched_and_sorted_and_labels_are_added_and_compared(page, server, novel):
    path, graph = f"/jobs/{novel}", nx.les_miserables_graph()
    open_job(page, novel, "?opened=1")
    first = server.client.get(f"{path}/communities").json()["items"][0]
    expect(page.locator(NETWORK)).to_have_attribute("data-dots", str(first["size"]))
    page.get_by_role("button", name="Network", exact=True).click()
    expect(page.locator(NETWORK)).to_have_attribute("data-dots", "77")

    cells = page.locator("#job-rows td:first-child")
    expect(cells.first).to_have_text("Valjean")
    page.locator("#job-rows").get_by_role("button", name="Node", exact=True).click()
    expect(cells.first).to_have_text(min(graph))
    page.get_by_label("Search the nodes").fill("mme. thénardier")
    expect(cells).to_have_text(["MmeThenardier"])
    page.get_by_label("Search the nodes").fill("")

    # Each node is labelled with its own community, but for one.
    nodes = server.client.get(f"{path}/nodes?limit=100").json()["items"]
    camps = {n["node"]: f"<i>{n['community']['rank']}" for n in nodes if n["community"]}
    table = "name,camp\n" + "".join(f"{n},{c}\n" for n, c in (camps | {"Valjean": "x"}).items())
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Add labels").click()
    chooser.value.set_files({"name": "c.csv", "mimeType": "text/csv", "buffer": table.encode()})
    card = page.locator("#job-agreement")
    expect(card).to_contain_text("Agreement with camp")
    assert 0.9 < float(card.locator(".stat-value").inner_text()) < 1
    expect(card.get_by_role("columnheader", name="<i>1", exact=True)).to_be_visible()
    card.get_by_text("best match").click()
    expect(card.locator(".job-matches tbody tr")).to_have_count(len({*camps.values(), "x"}))
    card.get_by_role("button", name=f"1 of {len(camps)} labelled nodes disagrees").click()
    expect(cells).to_have_text(["Valjean"])
    soon(lambda: drawing(page)["label"] == "camp")
    with page.expect_download() as download:
        page.locator("#job-nodes-file").click()
    assert download.value.path().read_text().count("\n") == 78
