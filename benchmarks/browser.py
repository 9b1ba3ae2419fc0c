"""Chromium and a server of its own, for the browser tests and the docs' screenshots."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
from playwright.sync_api import Browser, Playwright, ViewportSize

LAPTOP: ViewportSize = {"width": 1280, "height": 720}


def launch(playwright: Playwright) -> Browser:
    """The browser named by SPP_BROWSER, else Chromium on the PATH, else playwright's own."""
    on_path = shutil.which("chromium") or shutil.which("chromium-browser")
    return playwright.chromium.launch(
        executable_path=os.environ.get("SPP_BROWSER") or on_path, args=["--disable-gpu"]
    )


@contextmanager
def serving(folder: Path) -> Iterator[str]:
    """Run `spp serve` on a free port, and give its address once its kernels are compiled."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    address = f"http://127.0.0.1:{port}"
    options = ["--port", str(port), "--data-dir", str(folder), "--workers", "2", "--no-browser"]
    command = [sys.executable, "-m", "backend", "serve", *options]
    with subprocess.Popen(command, cwd=Path(__file__).parents[1]) as server:
        try:
            while not _ready(address):
                if server.poll() is not None:
                    raise RuntimeError(f"spp serve ended with code {server.returncode}")
                time.sleep(0.2)
            yield address
        finally:
            server.terminate()


def _ready(address: str) -> bool:
    with suppress(httpx.TransportError):
        health = httpx.get(f"{address}/api/v1/health", trust_env=False)
        return health.is_success and not health.json()["compiling"]
    return False
