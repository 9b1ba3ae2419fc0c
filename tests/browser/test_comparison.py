import re

import httpx
from playwright.sync_api import expect

from tests.backend.api import upload

NAME = "<img src=x> groups"


def test_start_a_comparison_read_it_and_delete_it(page, site):
    with httpx.Client(base_url=f"{site}/api/v1", trust_env=False) as client:
        dataset = upload(client)
        client.patch(f"/datasets/{dataset}", json={"name": NAME})
    page.goto(f"/comparisons?dataset={dataset}")
    for title in ("SPP Overlapping", "LFRM", "MP-RM"):
        page.get_by_role("checkbox", name=title).uncheck()
    page.get_by_label("Splits").fill("2")
    page.get_by_label("Seconds for each fit").fill("0")
    expect(page.locator("#compare-plan")).to_contain_text("6 fits")
    page.get_by_role("button", name="Start the comparison").click()
    expect(page.locator("#compare-refusal")).to_contain_text("seconds")
    page.get_by_label("Seconds for each fit").fill("0.3")
    page.get_by_role("button", name="Start the comparison").click()

    expect(page.get_by_role("heading", name=NAME)).to_be_visible()
    expect(page.get_by_role("heading", name="has the best AUC")).to_be_visible(timeout=300_000)
    rows = page.locator(".compare-table tbody tr")
    expect(rows).to_have_count(5)
    expect(rows.first).to_contain_text(re.compile(r"0\.[89]\d\d ± 0\.\d{3}"))
    expect(rows.last).to_contain_text("Degree product")
    expect(page.locator("#compare-likelihood .scatterlayer .trace")).to_have_count(3)

    page.get_by_text("Fitted probability").click()
    expect(page).to_have_url(re.compile("layer=probability"))
    page.emulate_media(color_scheme="dark")
    page.reload()
    picture = page.get_by_alt_text("The matrix as IRM sorts it")
    expect(picture).to_have_attribute("src", re.compile("layer=probability&theme=dark"))
    expect(picture).to_have_js_property("naturalWidth", 720)
    page.get_by_label("Switch between light and dark").click()
    expect(picture).to_have_attribute("src", re.compile("theme=light"))

    page.get_by_role("button", name="Download").click()
    with page.expect_download() as saved:
        page.get_by_role("menuitem", name="CSV").click()
    assert len(saved.value.path().read_text().splitlines()) == 1 + 2 * 5

    page.get_by_role("button", name="Delete", exact=True).click()
    page.get_by_role("button", name="Delete for good").click()
    expect(page.get_by_role("heading", name="Compare models")).to_be_visible()
    expect(page.locator(".compare-earlier", has_text=NAME)).to_have_count(0)
