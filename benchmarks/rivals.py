"""The methods that SPP is measured against, on the same splits."""

import hashlib
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import svds
from scipy.special import logit
from scipy.stats import rankdata
from sklearn.linear_model import LogisticRegression

from spp_core.data.masked import Data
from spp_core.numerics.arrays import Array
from spp_core.numerics.metrics import auc
from spp_core.scoring.heuristics import reverse_state

DEBIAN_PYTHON = "/usr/bin/python3"
KEPT_FITS = Path(__file__).parents[1] / "build" / "graph-tool"
SVD_RANKS = (2, 4, 8, 12, 16, 24, 32, 48, 64)


class BlockFit(NamedTuple):
    scores: Array
    """For each held-out pair."""
    seconds: float
    """Of one core, for the fit alone."""
    levels: Array
    """[level, node]: its block, from the finest level."""
    nats: float
    """The description length."""


def graph_tool_fit(data: Data, seed: int, keep: Path | None = None) -> BlockFit:
    """A nested degree-corrected block model, with the held-out links absent.

    With `keep`, a fit of the same task in that folder is used again.
    """
    offset = data.shape[0] if data.kind == "bipartite" else 0
    pairs = data.masked.take(data.held_out)
    task = {
        "links": np.column_stack([data.links.rows, data.links.columns + offset]),
        "pairs": np.column_stack([pairs.rows, pairs.columns + offset]),
        "side": (np.arange(offset + data.shape[1]) < offset).astype(int),
        "directed": np.array(data.kind == "directed"),
        "seed": np.array(seed),
    }
    script = Path(__file__).with_name("graph_tool_fit.py")
    content = [script.read_bytes(), *(array.tobytes() for array in task.values())]
    digest = hashlib.sha256(b"".join(content)).hexdigest()
    with tempfile.TemporaryDirectory() as scratch:
        result = (keep or Path(scratch)) / f"{digest[:20]}.npz"
        if not result.exists():
            _require_graph_tool()
            result.parent.mkdir(parents=True, exist_ok=True)
            np.savez(f"{scratch}/task.npz", allow_pickle=False, **task)
            command = [DEBIAN_PYTHON, "-I", str(script), f"{scratch}/task.npz", str(result)]
            subprocess.run(command, check=True)
        with np.load(result) as stored:
            seconds, nats = float(stored["seconds"]), float(stored["nats"])
            return BlockFit(stored["scores"], seconds, stored["levels"], nats)


def best_svd(data: Data) -> Array:
    """The rank is chosen on the held-out pairs, which flatters it."""
    matrix = csr_array((np.ones(data.links.size), tuple(data.links)), shape=data.shape)
    if data.kind == "undirected":
        matrix = matrix + matrix.T
    left, strengths, right = svds(matrix, k=max(SVD_RANKS), rng=0)
    pairs = data.masked.take(data.held_out)
    terms = ((left * strengths)[pairs.rows] * right.T[pairs.columns])[:, np.argsort(-strengths)]
    return _best(data, [given_reverse(data, terms[:, :rank].sum(axis=1)) for rank in SVD_RANKS])


def given_reverse(data: Data, scores: Array) -> Array:
    """A rival's scores, joined with what SPP knows too: is the reverse a link, masked, or neither?

    For each of the three, a logistic curve with three bends turns the score's rank into log-odds.
    It is fitted on the held-out pairs themselves, and used only if it helps, which flatters it.
    """
    if data.kind != "directed":
        return scores
    rank = logit(rankdata(scores) / (len(scores) + 1))
    bends = np.column_stack([rank, *(np.maximum(rank - at, 0) for at in (0, 2, 4))])
    reverse, joined = reverse_state(data, data.masked.take(data.held_out)), np.empty(len(rank))
    for state in np.unique(reverse):
        some = reverse == state
        truth = data.truth[some] > 0
        if truth.all() or not truth.any():
            joined[some] = rank[some] + (100 if truth.any() else -100)
        else:
            curve = LogisticRegression(solver="newton-cholesky").fit(bends[some], truth)
            joined[some] = curve.decision_function(bends[some])
    return _best(data, [scores, joined])


def _require_graph_tool() -> None:
    look = "import importlib.util as u; raise SystemExit(not u.find_spec('graph_tool'))"
    if not Path(DEBIAN_PYTHON).exists() or subprocess.call([DEBIAN_PYTHON, "-I", "-c", look]):
        raise ModuleNotFoundError(f"{DEBIAN_PYTHON} has no graph-tool: install python3-graph-tool")


def _best(data: Data, choices: list[Array]) -> Array:
    return max(choices, key=lambda scores: auc(scores, data.truth) or 0)
