"""From the click on "Fit this network" to the first patches, in Chromium, on a warm server."""

import statistics
from pathlib import Path
from typing import Any

from playwright.sync_api import Page, sync_playwright

from benchmarks.browser import LAPTOP, launch, settle
from benchmarks.networks import KINDS, file_of
from benchmarks.server import Server, warm_server
from benchmarks.tables import Table

EXAMPLES = ("karate", "stdlib-imports")
NETWORKS = ("twitter", "gplus", "flickr")
REPEATS = 5
# On the page's own clock. Asking from outside would take a share of the two cores.
STOPWATCH = """() => {
  window.firstPatches = new Promise((resolve) => {
    let clicked;
    addEventListener("click", ({ timeStamp }) => (clicked = timeStamp), true);
    const look = () => document.querySelector("canvas")?.dataset.patches > 0;
    new MutationObserver(() => look() && resolve(performance.now() - clicked))
      .observe(document, { subtree: true, attributeFilter: ["data-patches"] });
  });
}"""


def seconds(server: Server, page: Page, dataset: str) -> float:
    page.goto(f"{server.url}/?dataset={dataset}")
    settle(page)
    page.evaluate(STOPWATCH)
    page.get_by_role("button", name="Fit this network").click()
    taken: float = page.evaluate("window.firstPatches") / 1000
    server.client.post(f"/jobs/{page.locator('.job').get_attribute('data-job')}/cancel")
    return taken


def added(server: Server, folder: Path, name: str) -> Any:
    if name in EXAMPLES:
        return server.client.post(f"/examples/{name}").json()
    with file_of(folder, name).open("rb") as file:
        sent = server.client.post("/datasets", files={"file": file}, data={"kind": KINDS[name]})
    return sent.json()


def measure(data: Path) -> list[Table]:
    table = Table("Network", "Nodes", "Links", "Median, s", "Slowest, s")
    with warm_server() as server, sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport=LAPTOP)
        for name in (*EXAMPLES, *NETWORKS):
            dataset = added(server, data / "networks", name)
            times = [seconds(server, page, dataset["id"]) for _ in range(REPEATS)]
            sizes = (f"{dataset[size]:,}" for size in ("n_nodes", "n_links"))
            table.add(name, *sizes, f"{statistics.median(times):.2f}", f"{max(times):.2f}")
    return [table]
