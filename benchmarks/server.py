"""A real `spp serve` on a free port, for benchmarks and tests."""

import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple, TypeVar

import httpx

ROOT = Path(__file__).parents[1]
SPP = [sys.executable, "-m", "spp_backend"]
Found = TypeVar("Found")


class Server(NamedTuple):
    url: str
    client: httpx.Client
    """With /api/v1 as its base."""
    process: "subprocess.Popen[str]"


@contextmanager
def live_server(folder: Path, *flags: str, **options: Any) -> Iterator[Server]:
    """It answers requests, but may still be compiling. `options` go to `Popen`."""
    command = [*SPP, "serve", "--port", "0", "--data-dir", str(folder), "--no-browser", *flags]
    with subprocess.Popen(
        command, cwd=ROOT, stdout=subprocess.PIPE, text=True, **options
    ) as process:
        try:
            assert process.stdout
            found = re.search(r"(http://\S+)/", process.stdout.readline())
            if not found:
                raise RuntimeError(f"spp serve ended with code {process.wait()}")
            with httpx.Client(
                base_url=f"{found[1]}/api/v1", timeout=120, trust_env=False
            ) as client:
                client.get("/health")
                yield Server(found[1], client, process)
        finally:
            process.terminate()


@contextmanager
def warm_server(*flags: str) -> Iterator[Server]:
    """On an empty data folder, with its kernels loaded."""
    with TemporaryDirectory() as folder, live_server(Path(folder), *flags) as server:
        until(lambda: not server.client.get("/health").json()["compiling"], seconds=1800)
        yield server


def until(look: Callable[[], Found | None], seconds: float = 600) -> Found:
    """Wait for `look` to find something. The default leaves time to compile."""
    deadline = time.monotonic() + seconds
    while not (found := look()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"nothing came within {seconds} s")
        time.sleep(0.05)
    return found
