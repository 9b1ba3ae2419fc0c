"""Retake the docs' screenshots from the shipped examples.

python -m benchmarks.screenshots [--out docs/images]
"""

import argparse
import io
from pathlib import Path
from typing import Any

from PIL import Image
from playwright.sync_api import Page, sync_playwright

from benchmarks.browser import LAPTOP, launch, settle
from benchmarks.server import ROOT, Server, until, warm_server

SHARPNESS = 1.5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "docs" / "images")
    arguments = parser.parse_args()
    with warm_server("--workers", "1") as server, sync_playwright() as playwright:
        page = launch(playwright).new_page(
            base_url=server.url, viewport=LAPTOP, device_scale_factor=SHARPNESS
        )
        page.set_default_timeout(300_000)
        take_screenshots(server, page, arguments.out)


def take_screenshots(server: Server, page: Page, out: Path) -> None:
    out.mkdir(parents=True, exist_ok=True)
    novel, library = (_fitted(server, example) for example in ("les-miserables", "stdlib-imports"))

    _open(page, novel)
    _save(page, out / "explorer.png")

    _open(page, library, "?groups=20&patch=2")
    _save(page, out / "community.png")
    _save(page.locator(".job-tables"), out / "nodes.png")
    _save(page.locator(".job-quality"), out / "quality.png")

    page.emulate_media(color_scheme="dark")
    _open(page, novel, "?tab=missing&layer=probability")
    page.wait_for_selector("#job-missing [data-pair]")
    settle(page)
    _save(page, out / "missing-links.png")


def _fitted(server: Server, example: str) -> str:
    dataset = server.client.post(f"/examples/{example}").json()
    job = server.client.post("/jobs", json={"dataset_id": dataset["id"]}).json()["id"]
    until(lambda: server.client.get(f"/jobs/{job}").json()["status"] == "done")
    return str(job)


def _open(page: Page, job: str, query: str = "") -> None:
    page.goto(f"/jobs/{job}{query}")
    for part in ("#job-curves .scatterlayer", "canvas[data-dots]", "#job-rows table"):
        page.wait_for_selector(part)
    settle(page)


def _save(subject: Any, path: Path) -> None:
    """With 256 colours, a third of the size."""
    style = None if isinstance(subject, Page) else ".bar { position: static !important }"
    image = Image.open(io.BytesIO(subject.screenshot(style=style))).convert("RGB")
    image.quantize(method=Image.Quantize.MEDIANCUT).save(path, optimize=True)
    print(f"{path}: {path.stat().st_size // 1000} kB")


if __name__ == "__main__":
    main()
