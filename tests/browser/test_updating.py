from urllib.parse import urlparse

import networkx as nx
from playwright.sync_api import expect

from spp_sample_data import growing
from tests.backend.api import ended, upload
from tests.browser.job_page import open_job


def lab(days):
    return "\n".join(nx.generate_graphml(growing.graph(days)))


def choose_newer(page, name, text):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose the newer file").click()
    chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": text.encode()})


def test_a_fit_is_updated_with_a_newer_file(page, server, expected_errors):
    expected_errors.append("status of 422")
    dataset = upload(server.client, lab(550), "june.graphml")
    page.goto(f"/?dataset={dataset}&sweeps=40&chains=2")
    page.get_by_role("button", name="Next links").click()
    expect(page.get_by_role("button", name="Next links")).to_have_attribute("aria-pressed", "true")
    page.get_by_role("button", name="Fit this network").click()
    page.wait_for_url("**/jobs/*")
    old = ended(server.client, urlparse(page.url).path.rpartition("/")[2])["id"]
    open_job(page, old)
    expect(page.locator("#job-changes")).to_be_hidden()
    page.get_by_role("button", name="Update with newer data").click()
    datasets = server.client.get("/datasets").json()["total"]
    choose_newer(page, "other.csv", "source,target,date\nash,elm,2024-01-01\nelm,oak,2024-01-02\n")
    expect(page.locator("#job-update-news")).to_contain_text("Too few names in common")

    choose_newer(page, "december.graphml", lab(730))
    expect(page.locator("#job-changes")).to_contain_text("Born")
    assert old not in page.url
    assert server.client.get("/datasets").json()["total"] == datasets + 1
    page.locator("#job-changes tr", has_text="Born").get_by_role("button").first.click()
    expect(page.locator("#job-detail")).to_contain_text("Fern")
    page.keyboard.press("Escape")
    page.get_by_role("tab", name="Next links").click()
    expect(page.locator("#job-missing")).to_contain_text("Likely next links")
