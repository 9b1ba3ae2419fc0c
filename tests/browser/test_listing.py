import re
import uuid

import pytest
from playwright.sync_api import expect

from tests.backend.api import edge_list


@pytest.fixture
def network(page):
    """A dataset with a name that no other test uses."""
    file = {"name": f"{uuid.uuid4()}.csv", "mimeType": "text/csv", "buffer": edge_list().encode()}
    return page.request.post("/api/v1/datasets", multipart={"file": file}).json()


def start(page, route, network, **settings):
    response = page.request.post(f"/api/v1/{route}", data={"dataset_id": network["id"], **settings})
    assert response.ok, response.text()
    return response.json()["id"]


def test_a_fit_is_run_longer_renamed_and_fitted_again(page, network):
    job = start(page, "jobs", network, sweeps=6, chains=1, seed=7)
    page.goto(f"/jobs?q={network['name']}")
    row = page.locator("#listing li")
    expect(row).to_contain_text(re.compile(r"Done.*0\.\d{3}Test AUC"))
    expect(row.locator(".listing-thumbnail")).to_have_css("background-image", re.compile(job))
    row.get_by_role("button", name="Run longer").click()
    expect(page.get_by_text("from 6 to 12 sweeps")).to_be_visible()
    row.get_by_role("button", name="Rename fit").click()
    expect(page.get_by_role("dialog").get_by_label("Name")).to_have_value(network["name"])
    page.get_by_role("dialog").get_by_label("Name").fill("<b>Second try</b>")
    page.keyboard.press("Enter")
    expect(row.get_by_role("link", name="<b>Second try</b>")).to_be_visible()
    row.get_by_role("link", name="Fit again").click()
    expect(page.get_by_label("Seed")).to_have_value("7")


def test_the_list_needs_no_timer_and_tells_fits_of_two_kinds_apart(page, network):
    start(page, "jobs", network, sweeps=2, chains=1)
    page.request.patch(f"/api/v1/datasets/{network['id']}", data={"kind": "undirected"})
    start(page, "jobs", network, sweeps=2, chains=1)
    page.add_init_script("window.setInterval = () => 0")
    page.goto(f"/jobs?dataset={network['id']}")
    newer, older = f"{network['name']} (2)Undirected", f"{network['name']}Directed"
    expect(page.locator(".listing-name")).to_contain_text([newer, older])
    expect(page.locator(".listing-head")).not_to_contain_text("irected")


def test_deleting_asks_first_and_says_what_goes(page, network):
    kept, dropped = (start(page, "jobs", network, sweeps=2, chains=1) for _ in range(2))
    page.goto(f"/jobs?dataset={network['id']}")
    rows, dialog = page.locator("#listing li"), page.get_by_role("dialog")
    rows.first.get_by_role("button", name="Delete fit").click()
    dialog.get_by_role("button", name="Keep it").click()
    expect(dialog).to_be_hidden()
    assert page.request.get(f"/api/v1/jobs/{dropped}").ok
    rows.first.get_by_role("button", name="Delete fit").click()
    dialog.get_by_role("button", name="Delete").click()
    expect(rows).to_have_count(1)
    assert page.request.get(f"/api/v1/jobs/{dropped}").status == 404
    page.get_by_role("button", name="Delete network").click()
    expect(dialog).to_contain_text("and with it 1 fit")
    dialog.get_by_role("button", name="Delete").click()
    expect(page.locator("#listing .state")).to_be_visible()
    assert page.request.get(f"/api/v1/jobs/{kept}").status == 404


def test_a_refused_upload_is_not_among_the_networks_but_can_be_deleted(page, network):
    file = {"name": "agenda.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.4"}
    assert page.request.post("/api/v1/datasets", multipart={"file": file, "keep": "true"}).ok
    page.goto("/jobs")
    expect(page.locator("#listing")).to_contain_text(network["name"])
    expect(page.locator("#listing")).not_to_contain_text("agenda")
    page.get_by_role("link", name="that could not be read").click()
    refused = page.locator(".listing-card", has_text="agenda.pdf")
    refused.get_by_role("button", name="Delete network").click()
    page.get_by_role("dialog").get_by_role("button", name="Delete").click()
    expect(refused).to_have_count(0)


def test_a_comparison_is_one_row_for_all_its_jobs(page, network):
    start(page, "comparisons", network, models=["spp-dc", "spp"], splits=2, sweeps=2)
    page.goto(f"/jobs?dataset={network['id']}")
    expect(page.locator("#listing li")).to_contain_text(["Comparison of spp-dc, spp"])
    expect(page.locator("#listing li")).to_have_count(1)
