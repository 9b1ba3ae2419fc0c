"""The matrix of a finished fit, and the views linked to it."""

import re
import zipfile

import pytest
from playwright.sync_api import expect

from tests.backend.api import edge_list, fitted, upload
from tests.browser.job_page import (
    MATRIX,
    NETWORK,
    address,
    choose,
    drawing,
    fitted_example,
    open_job,
    pixels,
    soon,
)


@pytest.fixture(scope="module")
def karate(server):
    return fitted_example(server, "karate", sweeps=90)


def test_zoom_hover_layers_and_order_survive_a_reload(page, server, karate):
    open_job(page, karate)
    whole = pixels(page)
    page.locator(MATRIX).hover()
    page.mouse.wheel(0, -400)
    soon(lambda: drawing(page)["cells"] != [[0, 34], [0, 34]])
    page.locator(MATRIX).press("0")
    soon(lambda: drawing(page)["cells"] == [[0, 34], [0, 34]] and "window" not in address(page))

    for key in ("Shift+ArrowUp", "Shift+ArrowUp", "Shift+ArrowRight"):
        page.keyboard.press(key)
    cell = server.client.get(f"/jobs/{karate}/cell", params={"row": 15, "column": 18}).json()
    expect(page.locator(".job-tip-names")).to_have_text(f"{cell['source']} – {cell['target']}")
    expect(page.locator(".job-matrix .job-tip")).to_contain_text(
        "Linked" if cell["linked"] else "Not linked"
    )
    expect(page.locator(".job-matrix .job-tip")).to_contain_text("Predicted probability")

    page.locator(".job-matrix").get_by_role("button", name="Zoom in").click()
    choose(page, "What the cells show", "Probability")
    choose(page, "Order of the nodes", "File order")
    soon(lambda: address(page).keys() == {"layer", "order", "window"})
    page.reload()
    expect(page.locator(MATRIX)).to_have_attribute("data-patches", "0")
    shown = drawing(page)
    assert (shown["layer"], shown["order"], shown["label"]) == ("probability", "file", "club")
    assert shown["cells"] == [[8, 26], [8, 26]]
    assert pixels(page) != whole

    page.get_by_role("button", name="Switch between light and dark").click()
    soon(lambda: drawing(page)["theme"] == "dark")


def test_a_community_is_picked_on_the_matrix_renamed_and_exported(page, server, novel):
    patch = server.client.get(f"/jobs/{novel}/communities").json()["items"][0]
    block = patch["block"]
    edges = [block[f"{axis}_{end}"] for axis in ("row", "column") for end in ("start", "end")]
    open_job(page, novel, f"?order=fitted&window={','.join(map(str, edges))}")
    side = page.locator(MATRIX).bounding_box()["height"]
    page.locator(MATRIX).click(position={"x": 0.6 * side, "y": 0.6 * side})
    row = page.locator("#job-list .job-patch").first
    expect(row).to_have_attribute("aria-pressed", "true")
    detail = page.locator("#job-detail")
    expect(detail).to_contain_text(patch["members"][0]["node"])

    detail.get_by_role("button", name="Rename").click()
    page.get_by_role("dialog").get_by_label("Name").fill("<b>Students</b>")
    page.keyboard.press("Enter")
    expect(row).to_contain_text("<b>Students</b>")
    expect(detail.get_by_role("heading", level=2)).to_have_text("<b>Students</b>")

    page.get_by_role("button", name="Download").click()
    expect(page.get_by_role("dialog")).to_contain_text("spp fit")
    for name in ("Network as SVG", "Matrix as PNG", "Nodes as CSV", "Graph as GEXF"):
        expect(page.get_by_role("link", name=name)).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="Results as a ZIP").click()
    with zipfile.ZipFile(download.value.path()) as files:
        assert b"<b>Students</b>" in files.read("patches.csv")


def test_search_leads_to_a_node_and_on_to_its_missing_links(page, server, novel):
    open_job(page, novel)
    page.keyboard.press("/")
    page.keyboard.type("GÁV-r")
    page.get_by_role("option", name="Gavroche").click()
    detail = page.locator("#job-detail")
    expect(detail.get_by_role("heading", level=2)).to_have_text("Gavroche")
    expect(detail.locator("tbody tr").first).to_contain_text("Gavroche")

    first, *others = server.client.get(f"/jobs/{novel}/nodes?q=thenardier").json()["items"]
    assert others
    page.keyboard.press("/")
    page.keyboard.type("thenardier")
    page.keyboard.press("Enter")
    expect(detail.get_by_role("heading", level=2)).to_have_text(first["node"])

    best = server.client.get(f"/jobs/{novel}/predictions").json()["items"][0]
    name = f"{best['source']} – {best['target']}"
    detail.get_by_role("button", name="Close").click()
    page.get_by_role("tab", name="Bridges").click()
    bridging = server.client.get(f"/jobs/{novel}/bridging").json()["items"][0]
    expect(page.locator(".job-bridging .job-cut").first).to_have_text(bridging["node"])
    page.get_by_role("tab", name="Missing links").click()
    expect(page.locator("#job-missing tbody tr").first).to_contain_text(best["reasons"][-1])
    reasons = page.locator("#job-missing tbody .hint").first
    expect(reasons).to_be_hidden()
    page.get_by_label(f"Why {name}?").click()
    expect(reasons).to_be_visible()
    page.locator("#job-missing").get_by_role("button", name=name).first.click()
    expect(detail).to_contain_text("Patches that explain it")
    soon(lambda: "window" in address(page))
    page.reload()
    expect(detail.get_by_role("heading", level=2)).to_have_text(name)
    soon(lambda: page.locator(NETWORK).get_attribute("data-lit") not in (None, "0"))
    page.keyboard.press("Escape")
    expect(page.locator("#job-missing tbody tr").first).to_contain_text(name)
    expect(page.locator(NETWORK)).to_have_attribute("data-missing", "25")


def test_replay_verdict_and_curves(page, karate):
    open_job(page, karate)
    last = pixels(page)
    page.get_by_role("slider", name="Replay").press("Home")
    soon(lambda: drawing(page)["snapshot"] == 0 and pixels(page) != last)
    page.get_by_role("button", name="Play or pause").click()
    soon(lambda: drawing(page)["snapshot"] != 0)

    quality = page.locator(".job-quality")
    quality.get_by_text("Details").click()
    expect(quality.get_by_text("How far the chains differ (R-hat")).to_be_visible()
    expect(quality).to_contain_text("Resource allocation")
    expect(page.locator("#job-advice")).to_contain_text(re.compile("95% interval.*too small"))
    expect(page.locator(".job-verdict.success")).to_have_count(0)
    expect(quality.locator(".js-plotly-plot")).to_have_count(4)


def test_names_with_markup_stay_text(page, server):
    text = edge_list().replace("n000", "<img src=x>")
    open_job(page, fitted(server.client, upload(server.client, text)), "?patch=1")
    expect(page.locator(".job-members").first).to_contain_text("<img src=x>")
    page.locator(MATRIX).hover()
    expect(page.locator(".job-matrix .job-tip")).to_contain_text("<img src=x>")
    expect(page.locator("img[src=x]")).to_have_count(0)


@pytest.mark.parametrize(
    ("example", "settings", "where", "says"),
    [
        ("davis", {}, "#job-detail", "Columns ("),
        ("karate", {"model": "irm"}, "#job-patches", "Block"),
        ("karate", {"holdout": 0}, "#job-score", "needs both links and non-links"),
        ("les-miserables-counts", {"values": "count"}, "#job-curves", "Predicting the values"),
    ],
)
def test_other_kinds_of_fit(page, server, example, settings, where, says):
    open_job(page, fitted_example(server, example, **settings), "?patch=1&tab=patches")
    expect(page.locator(where)).to_contain_text(says)
    expect(page.locator("#job-curves")).to_contain_text("How it was fitted")
