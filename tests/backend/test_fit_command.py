import csv
import json
import os
import signal
import subprocess
import sys

import pytest

import spp_core as spp
from benchmarks.server import ROOT, SPP
from spp_backend.cli import main
from tests.backend.api import edge_list
from tests.spp_core.results.fits import fitted

FILES = {
    *("summary.json", "communities.csv", "patches.csv", "predictions.csv", "unknown.csv"),
    *("order.csv", "matrix.png", "report.html", "fit.npz"),
}


@pytest.fixture
def arguments(tmp_path):
    (tmp_path / "net.csv").write_text(edge_list())
    return ["fit", str(tmp_path / "net.csv"), "--out", str(tmp_path / "out")]


def exit_code(arguments):
    with pytest.raises(SystemExit) as end:
        main(arguments)
    return end.value.code


def test_fit_writes_its_files_with_the_flags_given(arguments, tmp_path, capsys):
    (tmp_path / "pairs.csv").write_text("source,target\nn00003,n00000\nn00000,new\n")
    flags = "--seed 4 --chains 2 --sweeps 30 --holdout 0.2 --workers 1 --kind directed --per-node 2"
    assert exit_code([*arguments, *flags.split(), "--unknown", str(tmp_path / "pairs.csv")]) == 0
    out = tmp_path / "out"
    assert {file.name for file in out.iterdir()} >= FILES
    summary = json.loads((out / "summary.json").read_text())
    assert (summary["seed"], summary["sweeps"], summary["kind"]) == (4, 30, "directed")
    assert summary["auc"] == spp.load(out).auc > 0.85
    with (out / "unknown.csv").open() as file:
        assert [row["target"] for row in csv.DictReader(file)] == ["n00000", "new"]
    assert len((out / "suggestions.csv").read_text().splitlines()) == 1 + 2 * summary["n_nodes"]
    printed = capsys.readouterr()
    assert f"Recall@20 {summary['suggestions']['recall']:.3f}" in printed.out
    assert f"{summary['auc']:.3f}" in printed.out
    assert "Marked 2 pairs" in printed.err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--theta 2", "theta"),
        ("--sweeps 5 --seconds 5", "not both"),
        ("--sampler paper --model spp-dc", "sampler paper"),
        ("--values category", "type"),
        ("--unknown absent.csv", "absent.csv"),
        ("--out pyproject.toml", "it is a file"),
        ("--model other", "other"),
        ("--to-label drug", "the nodes have no labels"),
    ],
)
def test_bad_input_ends_with_code_2(arguments, tmp_path, capsys, monkeypatch, flags, cause):
    monkeypatch.chdir(ROOT)
    assert exit_code([*arguments, *flags.split()]) == 2
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
def test_ctrl_c_writes_what_there_is(arguments, tmp_path):
    command = [*SPP, *arguments, "--sweeps", "1000000", "--chains", "1"]
    options = {"stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    with subprocess.Popen(command, cwd=ROOT, **options) as process:
        next(line for line in process.stderr if "left" in line)
        os.killpg(process.pid, signal.SIGINT)  # as a terminal does: the workers get it too
        said = process.stderr.read()
    assert process.returncode == 130
    assert "Interrupted" in said
    assert "Traceback" not in said
    assert 0 < spp.load(tmp_path / "out").chains[0].sweep < 1_000_000


def test_help_imports_no_numerical_library():
    check = (
        "import atexit, sys; from spp_backend.cli import main\n"
        "atexit.register(lambda: print({'numpy', 'numba', 'fastapi'} & set(sys.modules)))\n"
        "main(['--help'])"
    )
    done = subprocess.run([sys.executable, "-c", check], cwd=ROOT, capture_output=True, text=True)
    assert "serve" in done.stdout
    assert done.stdout.endswith("set()\n")


def test_export_writes_another_level_without_fitting(tmp_path, capsys):
    fitted("nested").save(tmp_path / "fit.npz")
    assert exit_code(["export", str(tmp_path), "--groups", "3", "--file", "nodes.csv"]) == 0
    with (tmp_path / "nodes.csv").open() as file:
        assert len({row["community"] for row in csv.DictReader(file)}) == 3
    assert "Communities: 3." in capsys.readouterr().out
    assert exit_code(["export", str(tmp_path), "--level", "9"]) == 2


def test_a_level_that_the_fit_lacks_loses_nothing(arguments, tmp_path, capsys):
    flags = "--level 9 --chains 1 --sweeps 12 --workers 1"
    assert exit_code([*arguments, *flags.split()]) == 0
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    assert summary["level"] == len(summary["levels"])
    assert "no level 9" in capsys.readouterr().err
