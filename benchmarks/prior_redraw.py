"""How long the prior page takes to redraw: from a key on the θ slider to three new pictures."""

import argparse
import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks.browser import LAPTOP, launch
from benchmarks.networks import print_header, print_row
from benchmarks.server import live_server, until

TARGET_MS = 200
CASES = ((300, 0.98), (500, 0.95), (1000, 0.99), (2000, 0.99), (500, 0.4))
_TIME_A_REDRAW = """() => {
  const loaded = [...document.querySelectorAll("#prior-pictures img")].map(
    (image) => new Promise((done) => image.addEventListener("load", done, { once: true })));
  const pressed = new Promise((done) => addEventListener("keydown", done, { once: true }));
  const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  window.redrawn = pressed.then((key) =>
    Promise.all(loaded).then(painted).then(() => performance.now() - key.timeStamp));
}"""


def redraw_times(page: Page, size: int, theta: float, moves: int) -> list[float]:
    """Each move is to a θ not seen before, so that no picture comes from a cache."""
    page.goto(f"/prior?size={size}&theta={theta}&tau=0.2&gamma={1 / size**2}")
    page.wait_for_selector("#prior-measures table")
    page.get_by_role("slider").first.focus()
    times = []
    for _ in range(moves):
        page.wait_for_timeout(500)
        page.evaluate(_TIME_A_REDRAW)
        page.keyboard.press("ArrowRight")
        times.append(page.evaluate("window.redrawn"))
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--moves", type=int, default=7, choices=range(1, 11))
    moves = parser.parse_args().moves
    with (
        tempfile.TemporaryDirectory() as folder,
        live_server(Path(folder)) as server,
        sync_playwright() as playwright,
    ):
        until(lambda: not server.client.get("/health").json()["compiling"])
        page = launch(playwright).new_page(base_url=server.url, viewport=LAPTOP)
        print_header("Array", "From θ", "Median redraw", f"Against {TARGET_MS} ms")
        for size, theta in CASES:
            median = statistics.median(redraw_times(page, size, theta, moves))
            print_row(f"{size} x {size}", theta, f"{median:.0f} ms", f"{median / TARGET_MS:.2f}")


if __name__ == "__main__":
    main()
