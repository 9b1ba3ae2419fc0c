"""Chromium, for the browser tests and the docs' screenshots."""

import os
import shutil

from playwright.sync_api import Browser, Page, Playwright, ViewportSize

LAPTOP: ViewportSize = {"width": 1280, "height": 720}
FLAGS = ["--disable-gpu"]


def program() -> str | None:
    """The browser named by SPP_BROWSER, else Chromium on the PATH, else playwright's own."""
    on_path = shutil.which("chromium") or shutil.which("chromium-browser")
    return os.environ.get("SPP_BROWSER") or on_path


def launch(playwright: Playwright) -> Browser:
    return playwright.chromium.launch(executable_path=program(), args=FLAGS)


def settle(page: Page) -> None:
    page.wait_for_timeout(1500)
    page.wait_for_selector("[data-dash-is-loading]", state="detached")
    page.wait_for_timeout(1500)
