"""How quick a finished fit's page is in Chromium, for a small network and a large one."""

import statistics
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Page, sync_playwright

import spp_core as spp
from benchmarks.browser import LAPTOP, launch
from benchmarks.networks import load
from benchmarks.server import Server, until, warm_server
from benchmarks.tables import Table

FITTED = ("email_eu_core", "dblp")
NETWORK = ".job-network canvas"
# Each frame is forced to its pixels, so that the time is that of drawing and not of asking to.
DRAG = """async (canvas) => {
  const times = [];
  for (let frame = 0; frame < 40; frame++) {
    const key = frame % 8 < 4 ? "ArrowLeft" : "ArrowRight";
    let began;
    requestAnimationFrame(() => (began = performance.now()));
    canvas.dispatchEvent(new KeyboardEvent("keydown", { key }));
    await new Promise(requestAnimationFrame);
    canvas.getContext("2d").getImageData(0, 0, 1, 1);
    times.push(performance.now() - began);
  }
  return times;
}"""


def milliseconds(page: Page, act: Callable[[], object], until_there: str) -> float:
    began = time.perf_counter()
    act()
    page.wait_for_selector(until_there)
    return 1000 * (time.perf_counter() - began)


def timings(server: Server, page: Page, saved: Path) -> dict[str, float]:
    with saved.open("rb") as file:
        job = server.client.post("/datasets", files={"file": file}, timeout=None).json()["job_id"]
    until(lambda: server.client.get(f"/jobs/{job}/levels", timeout=None).is_success)
    found = {}
    for visit in ("First", "Later"):
        found[f"{visit} visit: the list"] = listed = milliseconds(
            page, lambda: page.goto(f"/jobs/{job}"), "#job-list .job-patch"
        )
        drawn = milliseconds(page, lambda: None, f"{NETWORK}[data-dots]")
        found[f"{visit} visit: the network"] = listed + drawn
        page.wait_for_selector("#job-curves .scatterlayer")

    canvas = page.locator(NETWORK)
    canvas.press("+")
    page.wait_for_timeout(2000)
    found["A frame while panning the network"] = statistics.median(canvas.evaluate(DRAG))
    found["Selecting a community"] = milliseconds(
        page, page.locator("#job-list .job-patch").last.click, ".job-members"
    )
    page.keyboard.press("Escape")
    found["Sorting the nodes"] = milliseconds(
        page, page.locator("[data-value=community]").click, "th:nth-child(2)[aria-sort]"
    )
    return found


def measure(data: Path) -> list[Table]:
    with TemporaryDirectory() as folder:
        files = [Path(folder) / f"{name}.npz" for name in FITTED]
        for file in files:
            spp.fit(load(data, file.stem), quiet=True).save(file)
        with warm_server("--workers", "1") as server, sync_playwright() as playwright:
            page = launch(playwright).new_page(base_url=server.url, viewport=LAPTOP)
            page.set_default_timeout(900_000)
            measured = [timings(server, page, file) for file in files]
    table = Table("On the page", *FITTED, "Last / first")
    for step in measured[0]:
        times = [found[step] for found in measured]
        table.add(step, *(f"{ms:,.0f} ms" for ms in times), f"{times[-1] / times[0]:.1f}")
    return [table]
