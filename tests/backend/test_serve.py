"""The real server, its worker processes, and what happens when they are killed."""

import socket
from contextlib import suppress

import psutil
import pytest

from benchmarks.server import live_server, until
from spp_backend.cli import main
from tests.backend.api import ended, fitted, outcome, reached, start

LONG = {"chains": 2, "sweeps": 400, "seed": 5}


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def test_a_job_survives_a_killed_worker_and_a_killed_server(tmp_path, client):
    with live_server(tmp_path / "live", "--workers", "1") as server:
        job_id = start(server.client, **LONG)
        before = reached(server.client, job_id, lambda job: job["progress"] > 0)
        family = psutil.Process(server.process.pid)
        # A slow machine may have started a second one while the first loaded its kernels.
        workers = [one for one in family.children() if "--pipe" in one.cmdline()]
        assert workers
        for worker in workers:
            worker.kill()
        until(
            lambda: any(
                "--pipe" in p.cmdline() for p in family.children() if alive(p) and p not in workers
            )
        )
        before = server.client.get(f"/jobs/{job_id}").json()
        before = reached(server.client, job_id, lambda job: job["progress"] > before["progress"])
        children = family.children(recursive=True)
        server.process.kill()
        assert until(lambda: not any(map(alive, children)), 30)
    assert before["status"] == "running"
    with live_server(tmp_path / "live", "--workers", "1") as server:
        assert server.client.get(f"/jobs/{job_id}").json()["progress"] >= before["progress"]
        assert ended(server.client, job_id)["status"] == "done"
        assert outcome(server.client, job_id) == outcome(client, fitted(client, **LONG))

        # An open stream does not hold up the end, and the job that it follows is not lost.
        endless = start(server.client, sweeps=10**6)
        with server.client.stream("GET", f"/jobs/{endless}/events") as stream:
            server.process.terminate()
            assert b'"done"' not in stream.read()
        assert server.process.wait(60) == 0


def test_a_port_in_use_is_named(tmp_path, capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(SystemExit) as end:
        port = taken.getsockname()[1]
        main(["serve", "--port", str(port), "--data-dir", str(tmp_path), "--no-browser"])
    assert end.value.code == 2
    assert f"Port {port} is already in use" in capsys.readouterr().err
