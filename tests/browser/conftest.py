"""A real server and a page that fails its test on any console error or outside request."""

import re

import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.browser import FLAGS, LAPTOP, program
from benchmarks.server import live_server, until
from tests.browser.job_page import fitted_example

PATIENCE_MS = 60_000
# A route could refuse outside requests too, but it turns the browser's cache off.
STAY_ON_THIS_MACHINE = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One `spp serve` for all the tests: none may assume that it is empty."""
    with live_server(tmp_path_factory.mktemp("site"), "--workers", "1") as server:
        until(lambda: not server.client.get("/health").json()["compiling"])
        yield server


@pytest.fixture(scope="session")
def site(server):
    return server.url


@pytest.fixture(scope="session")
def novel(server):
    """A finished fit that many tests share: none may rely on its names or labels."""
    return fitted_example(server, "les-miserables", sweeps=60)


# Playwright holds the thread's event loop while it lives, which tests outside this folder need.
@pytest.fixture(scope="package")
def browser(site, tmp_path_factory):
    """With a profile on disk, it keeps the scripts compiled: that nearly halves a page's load."""
    with sync_playwright() as playwright:
        context = playwright.chromium.launch_persistent_context(
            tmp_path_factory.mktemp("profile"),
            executable_path=program(),
            args=[*FLAGS, STAY_ON_THIS_MACHINE],
            base_url=site,
            viewport=LAPTOP,
        )
        context.set_default_timeout(PATIENCE_MS)
        yield context
        context.close()


@pytest.fixture
def expected_errors():
    """Append a pattern for each console error that the test provokes, such as "status of 422"."""
    return []


@pytest.fixture
def page(browser, site, expected_errors):
    errors, outside = [], []

    def note(request):
        if not request.url.startswith((f"{site}/", f"blob:{site}/", "data:")):
            outside.append(request.url)

    page = browser.new_page()
    browser.clear_cookies()
    stored = {"origin": site, "storageTypes": "local_storage"}
    browser.new_cdp_session(page).send("Storage.clearDataForOrigin", stored)
    browser.on("request", note)
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("console", lambda said: errors.append(said.text) if said.type == "error" else None)
    yield page
    faults = [text for text in errors if not any(re.search(p, text) for p in expected_errors)]
    page.close()
    browser.remove_listener("request", note)
    assert not outside
    assert not faults
