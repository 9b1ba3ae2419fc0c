"""From the click on "Fit this network" to the first patches, in Chromium, on a warm server."""

import statistics
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from playwright.sync_api import Page, sync_playwright

from benchmarks.browser import LAPTOP, launch, settle
from benchmarks.networks import KINDS, arguments, file_of, print_header, print_row
from benchmarks.server import ROOT, Server, live_server, until

EXAMPLES = ("karate", "stdlib-imports")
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


def warm_server(stack: ExitStack, root: Path) -> Server:
    folder = Path(stack.enter_context(TemporaryDirectory()))
    server = stack.enter_context(live_server(folder, root=root))
    until(lambda: not server.client.get("/health").json()["compiling"], seconds=1800)
    return server


def main() -> None:
    parser = arguments(__doc__, ["digg", "twitter", "gplus", "flickr"])
    parser.add_argument("--release", type=Path, help="a checkout to take turns with")
    given = parser.parse_args()
    with ExitStack() as stack:
        servers = [warm_server(stack, root) for root in (ROOT, given.release) if root]
        page = launch(stack.enter_context(sync_playwright())).new_page(viewport=LAPTOP)
        rival = ["The release's", "Ratio"] * bool(given.release)
        print_header("Network", "Nodes", "Links", "Median, s", "Slowest, s", *rival)
        for name in (*EXAMPLES, *given.networks):
            datasets = {server: added(server, given.folder, name) for server in servers}
            turns = [
                [seconds(server, page, dataset["id"]) for server, dataset in datasets.items()]
                for _ in range(REPEATS)
            ]
            ours, *theirs = map(statistics.median, zip(*turns, strict=True))
            figures = [ours, max(turn[0] for turn in turns), *theirs, *(ours / t for t in theirs)]
            sizes = (f"{datasets[servers[0]][size]:,}" for size in ("n_nodes", "n_links"))
            print_row(name, *sizes, *(f"{figure:.2f}" for figure in figures))


if __name__ == "__main__":
    main()
