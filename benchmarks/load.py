"""Status latency while every core fits, 20 more jobs wait their turn and 50 clients follow them.

python -m benchmarks.load FOLDER
"""

import asyncio
import http.client
import socket
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from urllib.parse import urlsplit

import httpx
import numpy as np

from benchmarks.networks import arguments, file_of
from benchmarks.server import Server, live_server, until

QUEUED, POLLING, STREAMING, STALLED = 20, 25, 25, 5
BETWEEN_POLLS, BETWEEN_PROBES = 0.5, 0.02


def main() -> None:
    parser = arguments(__doc__, ["twitter"])
    parser.add_argument("--seconds", type=float, default=20)
    given = parser.parse_args()
    for name in given.networks:
        with tempfile.TemporaryDirectory() as folder, live_server(Path(folder)) as server:
            measure(server, file_of(given.folder, name), given.seconds)


def measure(server: Server, file: Path, seconds: float) -> None:
    client = server.client
    dataset = client.post("/datasets", files={"file": (file.name, file.read_bytes())}).json()

    def start(**settings: int) -> str:
        job = client.post("/jobs", json={"dataset_id": dataset["id"], **settings})
        return f"/jobs/{job.raise_for_status().json()['id']}"

    def time_to_first_picture() -> float:
        began, path = time.monotonic(), start()
        until(lambda: client.get(f"{path}/matrix.png").is_success)
        seconds = time.monotonic() - began
        client.delete(path)
        return seconds

    def timed_small_job() -> tuple[str, float]:
        began, path = time.monotonic(), start(chains=2, sweeps=10)
        until(lambda: client.get(path).json()["status"] == "done")
        return path, time.monotonic() - began

    until(lambda: not client.get("/health").json()["compiling"])
    print(f"first picture of a default job: {time_to_first_picture():.1f} s")
    finished, alone = timed_small_job()
    idle = probe(server.url, finished, seconds / 2)
    workers = client.get("/health").json()["workers"]
    jobs = [start(sweeps=100_000, seed=seed) for seed in range(workers + QUEUED)]
    stalled = [stall(server.url, job) for job in jobs[:STALLED]]
    with ProcessPoolExecutor(1) as pool:
        crowd = pool.submit(follow, server.url, jobs, seconds + 4)
        time.sleep(2)
        for vanishing in stalled[::2]:
            vanishing.close()
        loaded = probe(server.url, jobs[0], seconds)
        answers, errors = crowd.result()
    _, crowded = timed_small_job()
    failed = client.get("/jobs", params={"status": "failed"}).json()["total"]
    for name, times in (("idle", idle), ("loaded", loaded)):
        median, tail = np.percentile(times, [50, 95]) * 1000
        print(f"{name:<7} median {median:.2f} ms, 95th percentile {tail:.2f} ms")
    print(
        f"ratio at the 95th percentile: {np.percentile(loaded, 95) / np.percentile(idle, 95):.1f}"
    )
    print(f"{answers} answers and events, {errors} errors, {failed} failed jobs")
    print(f"a small job: {alone:.1f} s alone, {crowded:.1f} s among {len(jobs)} long ones")


def probe(url: str, job: str, seconds: float) -> list[float]:
    """With the plainest client, so that the time is the server's."""
    connection = http.client.HTTPConnection(urlsplit(url).netloc)
    times, end = [], time.monotonic() + seconds
    while time.monotonic() < end:
        began = time.perf_counter()
        connection.request("GET", f"/api/v1{job}")
        response = connection.getresponse()
        response.read()
        times.append(time.perf_counter() - began)
        if response.status != 200:
            raise RuntimeError(f"a status request got {response.status}")
        time.sleep(BETWEEN_PROBES)
    return times


def stall(url: str, job: str) -> socket.socket:
    """Open a stream, and never read it."""
    address = urlsplit(url)
    connection = socket.create_connection((address.hostname, address.port or 80))
    connection.sendall(f"GET /api/v1{job}/events HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
    return connection


def follow(url: str, jobs: list[str], seconds: float) -> tuple[int, int]:
    """How many answers and events the crowd got, and how many errors."""
    statuses: list[int] = []

    async def poll(client: httpx.AsyncClient, number: int) -> None:
        await asyncio.sleep(BETWEEN_POLLS * number / POLLING)
        while True:
            statuses.append((await client.get(jobs[number % len(jobs)])).status_code)
            await asyncio.sleep(BETWEEN_POLLS)

    async def stream(client: httpx.AsyncClient, number: int) -> None:
        async with client.stream("GET", f"{jobs[number % len(jobs)]}/events") as response:
            async for line in response.aiter_lines():
                statuses.extend([response.status_code] * line.startswith("data:"))

    async def crowd() -> int:
        limits = httpx.Limits(max_connections=None, max_keepalive_connections=None)
        async with httpx.AsyncClient(
            base_url=f"{url}/api/v1", limits=limits, timeout=60, trust_env=False
        ) as client:
            tasks = [asyncio.create_task(poll(client, number)) for number in range(POLLING)]
            tasks += [asyncio.create_task(stream(client, number)) for number in range(STREAMING)]
            ended_early, going = await asyncio.wait(tasks, timeout=seconds)
            for task in going:
                task.cancel()
            await asyncio.gather(*going, return_exceptions=True)
            return len(ended_early)

    broken = asyncio.run(crowd())
    return len(statuses), broken + sum(status != 200 for status in statuses)


if __name__ == "__main__":
    main()
