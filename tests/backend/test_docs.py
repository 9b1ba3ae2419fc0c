"""The examples of docs/rest.md, as written, against a real server."""

import re
import shutil
import subprocess
import sys
import zipfile

import pytest

from benchmarks.server import ROOT, live_server, until


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    with live_server(tmp_path_factory.mktemp("data"), "--workers", "1") as server:
        until(lambda: not server.client.get("/health").json()["compiling"])
        page = (ROOT / "docs/rest.md").read_text().replace("http://127.0.0.1:8050", server.url)
        yield lambda language: "".join(re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL))


def output_of(command, folder):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")
def test_the_curl_example(example, tmp_path):
    printed = output_of(["sh", "-ec", example("sh")], tmp_path)
    assert '"status":"done"' in printed
    assert re.search(r'"probabilities":\[\d', printed)
    assert (tmp_path / "matrix.png").read_bytes().startswith(b"\x89PNG")
    assert "summary.json" in zipfile.ZipFile(tmp_path / "export.zip").namelist()


def test_the_python_example(example, tmp_path):
    printed = output_of([sys.executable, "-c", example("python")], tmp_path)
    assert printed.startswith("done 0.")
    assert "members:" in printed
