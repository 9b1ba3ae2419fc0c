"""A million planted nodes on the page, with default settings: what a user waits for."""

import time
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Page, sync_playwright

from benchmarks.browser import LAPTOP, launch, settle
from benchmarks.first_patches import STOPWATCH
from benchmarks.planted import write_planted
from benchmarks.server import Server, warm_server
from benchmarks.tables import Table

NODES = 1_000_000
PATIENCE = 1_800_000
LAST_SECONDS = 20
"""Guesses this near to the end are not judged: a sweep takes half as long."""


def guesses(server: Server, job: str) -> list[float]:
    """Until the fit ends: each new time left, over the time that it really took from there."""
    said: dict[float, float] = {}
    while (record := server.client.get(f"/jobs/{job}").json())["active"]:
        if record["seconds_left"]:
            said.setdefault(record["seconds_left"], time.monotonic())
        time.sleep(1)
    true = {left: time.monotonic() - at for left, at in said.items()}
    return [left / taken for left, taken in true.items() if taken > LAST_SECONDS]


def hover(page: Page) -> float:
    with page.expect_response(lambda response: "/cell?" in response.url, timeout=PATIENCE):
        began = time.monotonic()
        page.locator(".job-matrix canvas").first.hover(position={"x": 150, "y": 250})
    return time.monotonic() - began


def waits(server: Server, page: Page, dataset: str) -> dict[str, str]:
    page.goto(f"{server.url}/?dataset={dataset}")
    settle(page)
    page.evaluate(STOPWATCH)
    page.get_by_role("button", name="Fit this network").click()
    clicked, first = time.monotonic(), page.evaluate("window.firstPatches") / 1000
    ratios = guesses(server, str(page.locator(".job").get_attribute("data-job")))
    ended = time.monotonic() - clicked
    page.get_by_text("Communities lead").first.wait_for()
    listed = time.monotonic() - clicked
    settle(page)
    return {
        "From the click to the first patches": f"{first:.0f} s",
        "To the last sweep": f"{ended:.0f} s",
        "To the list of communities": f"{listed:.0f} s",
        "The time left as shown, over the true one": f"{min(ratios):.2f} to {max(ratios):.2f}",
        "The first hover after that": f"{hover(page):.1f} s",
    }


def measure(data: Path) -> list[Table]:
    table = Table("On the page", "A million nodes")
    with TemporaryDirectory() as folder, warm_server() as server, sync_playwright() as playwright:
        write_planted(path := Path(folder, "planted.csv"), NODES)
        with path.open("rb") as file:
            sent = server.client.post(
                "/datasets", files={"file": file}, data={"kind": "undirected"}
            )
        page = launch(playwright).new_page(viewport=LAPTOP)
        page.set_default_timeout(PATIENCE)
        for row in waits(server, page, sent.json()["id"]).items():
            table.add(*row)
    return [table]
