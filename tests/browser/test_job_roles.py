"""The choice between communities and roles, and the page when it shows roles."""

import csv
import re

from playwright.sync_api import expect

from tests.backend.api import reached, start, upload, visits
from tests.browser.job_page import MATRIX, NETWORK, address, open_job, soon


def test_the_page_follows_the_roles_that_lead_when_a_fit_ends(page, server):
    dataset = upload(server.client, visits().replace("plant", "<i>plant"))
    job = start(server.client, dataset, sweeps=1_000_000, warmup=20, join=False)
    try:
        open_job(page, job)
        expect(page.get_by_role("tab", name="Communities")).to_be_visible()
        expect(page.get_by_text("follow when the fit ends")).to_be_visible()
        reached(server.client, job, lambda job: job["sweep"] > 40)
    finally:
        server.client.post(f"/jobs/{job}/cancel")
    expect(page.locator("#job-status")).to_have_text("Cancelled")
    expect(page.get_by_text("follow when the fit ends")).to_be_hidden()
    expect(page.locator("#job-lead")).to_contain_text("Roles lead")
    expect(page.locator("#job-count h2")).to_have_text("6 roles")
    expect(page.locator(MATRIX)).to_have_attribute("data-blocks", "6")
    expect(page.locator("#job-rows th").nth(1)).to_have_text("Role")
    expect(page.locator("#job-rows")).not_to_contain_text("Also in")
    expect(page.locator("#job-network-key")).to_contain_text("pollinator")

    card, detail = page.locator("#job-role-links"), page.locator("#job-detail")
    soon(lambda: card.locator("img").evaluate("image => image.naturalWidth"))
    shared = card.locator("table", has_text="Shared by these roles (<i>plant)")
    partners = shared.locator("tbody tr").first.locator("td + td button")
    expect(partners).to_have_count(2)
    partners.first.click()
    expect(detail).to_contain_text("<i>plant (16)")
    expect(detail.locator("section", has_text="Links with").get_by_role("button")).to_have_count(2)
    expect(page.locator(NETWORK)).to_have_attribute("data-lit", "16")
    detail.get_by_role("button", name="Rename").click()
    page.get_by_role("dialog").get_by_label("Name").fill("Daisies")
    page.keyboard.press("Enter")
    expect(card).to_contain_text("Daisies")


def test_the_switch_and_an_exact_number_reach_the_address_and_the_files(page, server, novel):
    open_job(page, novel, "?patch=1")
    lead = page.locator("#job-lead")
    expect(lead).to_contain_text("Communities lead")
    expect(page.locator("#job-role-links")).to_be_hidden()
    expect(page.locator("#job-modularity")).to_contain_text("Modularity 0.")
    methods = server.client.get(f"/jobs/{novel}/methods").json()["paragraph"]
    expect(page.locator("#job-methods")).to_contain_text(methods)
    lead.get_by_role("button", name="Roles").click()
    soon(lambda: address(page) == {"grouping": "roles"})
    roles = server.client.get(f"/jobs/{novel}/roles").json()["items"]
    expect(page.locator("#job-list .job-patch")).to_have_count(len(roles))
    weak = sum(role["weak"] for role in roles)
    expect(page.locator("#job-list .job-patch .job-weak")).to_have_count(weak)
    page.locator("#job-levels [aria-pressed=false]").first.click()
    expect(page.locator("#job-list")).to_contain_text(re.compile(r"fit chose.*(joins|part of) \d"))

    page.get_by_label("Or exactly").fill("7")
    expect(page.locator("#job-count h2")).to_have_text("7 roles")
    soon(lambda: address(page) == {"grouping": "roles", "groups": "7"})
    expect(page.locator("#job-role-links tbody tr")).to_have_count(7)
    file = page.locator("#job-nodes-file")

    def roles_in_the_file():
        lines = page.request.get(file.get_attribute("href")).text().splitlines()
        return {row["role"] for row in csv.DictReader(lines)} - {""}

    soon(lambda: len(roles_in_the_file()) == 7)
