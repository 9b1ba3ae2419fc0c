"""Small screens, tiny networks, saved fits, and a server behind JupyterHub or on Windows."""

import re
import subprocess
import sys
from functools import partial

from playwright.sync_api import expect

from benchmarks.server import ROOT
from conftest import KARATE_FIT
from tests.backend.api import fitted, upload
from tests.browser.job_page import NETWORK, open_job, soon

PHONE = {"width": 360, "height": 740}
# The registry of some Windows machines says this of scripts, and Python believes it.
ON_SUCH_A_WINDOWS = (
    "import mimetypes; from spp_backend.cli import main;"
    "[mimetypes.add_type('text/plain', ending) for ending in ('.mjs', '.js', '.css')]; main()"
)


def inside(part, whole):
    """False while plotly, which redraws on a resize, has taken the part away."""
    part, whole = part.bounding_box(), whole.bounding_box()
    return part and all(
        whole[start] - 1 <= part[start] <= whole[start] + whole[size] - part[size] + 1
        for start, size in (("x", "width"), ("y", "height"))
    )


def test_nothing_is_cut_off_on_a_laptop_or_a_phone(page, novel):
    open_job(page, novel)
    for chart in ("#job-auc", "#job-likelihood"):
        tick = page.locator(f"{chart} .xtick text").last
        expect(tick).to_be_visible()
        for frame in (chart, ".job-overview"):
            soon(partial(inside, tick, page.locator(frame)))
    expect(page.locator("#job-score .stat-value")).to_be_in_viewport()

    page.set_viewport_size(PHONE)
    for link in page.locator(".bar :is(nav a, button):visible").all():
        expect(link).to_be_in_viewport(ratio=1)
    page.locator("#job-list .job-patch").first.click()
    expect(page.locator(".job-members .job-row").first).to_be_in_viewport(ratio=1)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def test_no_button_cuts_off_its_words(page, server):
    cut_off = """parts => parts.filter(part => part.scrollWidth > part.clientWidth + 1)
        .map(part => part.textContent)"""
    dataset = server.client.post("/examples/karate").json()["id"]
    for address, button in [
        ("/prior", "Shuffle and fit this draw"),
        ("/comparisons", "Start the comparison"),
        (f"/?dataset={dataset}", "Fit this network"),
    ]:
        page.goto(address)
        expect(page.get_by_role("button", name=button)).to_be_visible()
        for width in (1440, 900, PHONE["width"]):
            page.set_viewport_size({"width": width, "height": 900})
            assert page.locator("button, .mantine-Button-label").evaluate_all(cut_off) == []


def test_three_links_give_no_empty_community_and_no_auc_above_one(page, server):
    job = fitted(server.client, upload(server.client, "source,target\na,b\nb,c\nc,d\n"))
    open_job(page, job)
    expect(page.locator(NETWORK)).to_have_attribute("data-dots", "4")
    expect(page.locator(".job-lists")).not_to_contain_text(" 0% linked")
    ticks = page.locator("#job-auc .ytick text")
    expect(ticks.first).to_be_visible()
    assert all(0 <= float(text.replace("−", "-")) <= 1 for text in ticks.all_text_contents())


def test_a_dropped_fit_opens_and_says_that_it_is_working_out_its_missing_links(page):
    page.goto("/")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Drop a network file").click()
    chooser.value.set_files(KARATE_FIT)
    expect(page.locator("#job-status")).to_have_text("Done")
    expect(page.locator(NETWORK)).to_have_attribute("data-dots", "34")

    held, released = [], []

    def hold(route):
        sent = route.request.post_data_json
        listing = "job-missing" in sent["output"] and sent["inputs"][0]["value"] == "missing"
        held.append(route) if listing and not released else route.fallback()

    page.route(re.compile("_dash-update-component"), hold)
    page.get_by_role("tab", name="Missing links").click()
    soon(lambda: page.title() and held)  # playwright calls `hold` only while it is asked something
    expect(page.get_by_text("Working out the missing links")).to_be_visible()
    expect(page.get_by_text("when the fit ends").locator("visible=true")).to_have_count(0)
    released.append(True)
    for route in held:
        route.fallback()
    expect(page.locator("#job-missing tbody tr").first).to_be_visible()
    expect(page.get_by_text("Working out the missing links")).to_be_hidden()


def test_spp_view_works_under_a_hubs_prefix_whatever_the_registry_says(browser, server, tmp_path):
    prefix = "/user/a%40b~c@d/proxy/1"
    flags = ["--no-browser", "--data-dir", tmp_path, "--url-prefix", prefix, "--token", "t"]
    command = [sys.executable, "-c", ON_SUCH_A_WINDOWS, "view", KARATE_FIT, *flags]
    with (
        subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as process,
        browser.new_page() as page,
    ):
        try:
            page.goto(f"{process.stdout.readline().split()[-1]}?token=t", timeout=120_000)
            expect(page.locator(NETWORK)).to_have_attribute("data-dots", "34")
            page.get_by_role("link", name="Compare").click()
            expect(page.locator(".lead")).to_contain_text("Stochastic Patching Process")
            with page.expect_popup() as guide:
                page.get_by_role("link", name="Guide").click()
            guide.value.get_by_role("link", name="Settings").first.click()
            expect(guide.value.get_by_role("heading", level=1)).to_contain_text("Settings")
            assert guide.value.url.endswith(f"{prefix}/docs/settings.md")
        finally:
            process.terminate()
