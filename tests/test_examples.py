"""The examples in the README, the tutorial and docs/python.md work as they are written."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

from tests.spp_core.reading.forms import workbook

ROOT = Path(__file__).parents[1]
# Added to a command, to keep it short. A server would never end, so it only shows its help.
BRIEF = {
    "fit": "--chains 1 --sweeps 10",
    "compare": "--chains 1 --sweeps 4 --splits 1 --workers 1",
    "serve": "--help",
    "view": "--help",
}


def blocks(page, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text("utf-8"), re.M | re.S)
    assert found, f"{page} has no {language} example"
    return found


def run_spp(arguments, folder):
    command = [sys.executable, "-m", "spp_backend", *arguments]
    finished = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr


COMMANDS = re.findall(r"^spp (.*?) *(?:#.*)?$", "".join(blocks("README.md", "sh")), re.M)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in blocks(page, "python"):
        exec(block, names)
    assert names["fit"].auc > 0.5
    assert names["fit"].communities()


def test_the_tutorial_prints_what_it_says_and_ends_with_a_paper(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec("".join(blocks("docs/tutorial.md", "python")), {})
    assert capsys.readouterr().out == "".join(blocks("docs/tutorial.md", "text"))
    assert (tmp_path / "paper" / "matrix.pdf").read_bytes().startswith(b"%PDF")
    assert "Officer" in (tmp_path / "paper" / "network.svg").read_text("utf-8")
    assert "34 nodes" in (tmp_path / "paper" / "methods.md").read_text("utf-8")
    (command,) = blocks("docs/tutorial.md", "sh")
    run_spp(shlex.split(command)[1:], tmp_path)
    for name in ("nodes.csv", "methods.md"):
        assert Path("results", name).read_bytes() == Path("paper", name).read_bytes()


@pytest.mark.parametrize("command", COMMANDS)
def test_commands_in_the_readme(command, tmp_path):
    rows = [("source", "target"), *((f"n{a}", f"n{b}") for a, b in nx.karate_club_graph().edges)]
    (tmp_path / "ties.xlsx").write_bytes(workbook(Ties=rows))
    arguments = shlex.split(command)
    arguments += BRIEF.get(arguments[0], "").split()
    run_spp(arguments, tmp_path)
    if "--out" in arguments:
        assert any((tmp_path / arguments[arguments.index("--out") + 1]).glob("*.csv"))
