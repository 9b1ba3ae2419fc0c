"""Each user's 20 best items on published splits, beside recommenders tuned for the task."""

import csv
import os
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import sparse

import spp_core as spp
from benchmarks.commands import whole_command
from benchmarks.networks import file_of
from benchmarks.recommenders import RIVALS, Scorer, batches
from benchmarks.tables import Table
from spp_core.data.network import Network
from spp_core.links.densest import top
from spp_core.links.node_trial import recall_and_ndcg
from spp_core.numerics.arrays import Array, Pairs
from spp_core.results.outcome import predictor

SPLITS = ("lastfm", "gowalla")
COUNT = 20
TUNING_USERS, TUNING_LISTS = 12_000, 3000
ALL_PAIRS = 8_000_000


class Hidden(NamedTuple):
    links: sparse.csr_array
    wanted: Array
    """By user. An item that nobody has in training counts here, though no method can list it."""

    def scores(self, users: Array, lists: Array) -> tuple[float, float]:
        hits = self.links[users.repeat(COUNT), lists.ravel()].reshape(lists.shape) > 0
        tested = self.wanted[users] > 0
        return recall_and_ndcg(hits[tested], self.wanted[users][tested])


def matrix_of(links: Pairs, shape: tuple[int, int]) -> sparse.csr_array:
    return sparse.csr_array((np.ones(links.size, np.float32), tuple(links)), shape)


def numbers(network: Network) -> list[dict[str, int]]:
    return [{name: at for at, name in enumerate(x.names)} for x in (network.rows, network.columns)]


def hidden_in(file: Path, network: Network) -> Hidden:
    other, ends = spp.read(file, kind="bipartite"), []
    for known, nodes, own in zip(
        numbers(network), (other.rows, other.columns), other.links, strict=True
    ):
        ends.append(np.array([known.get(name, -1) for name in nodes.names])[own])
    links = Pairs.of(*ends).take(ends[0] >= 0)
    wanted = np.bincount(links.rows, minlength=network.shape[0])
    return Hidden(matrix_of(links.take(links.columns >= 0), network.shape), wanted)


def best(scorer: Scorer, users: Array, left_out: sparse.csr_array) -> Array:
    lists = []
    for some in batches(len(users)):
        scores = scorer(users[some])
        scores[left_out[users[some]].nonzero()] = -np.inf
        lists += [top(row, COUNT) for row in scores]
    return np.array(lists)


def tuned(name: str, network: Network, validation: Hidden | None) -> dict[str, float]:
    """Where the split has no validation links, a tenth of the training links stands in."""
    rng, links = np.random.default_rng(0), network.links
    if validation is None:
        gone = rng.random(links.size) < 0.1
        hidden, links = matrix_of(links.take(gone), network.shape), links.take(~gone)
        validation = Hidden(hidden, hidden.sum(axis=1).astype(int))
    users, (method, tried) = rng.permutation(network.shape[0])[:TUNING_USERS], RIVALS[name]
    seen, listed = matrix_of(links, network.shape)[users], np.arange(len(users))[:TUNING_LISTS]

    def ndcg(settings: dict[str, float]) -> float:
        return validation.scores(users[listed], best(method(seen, **settings), listed, seen))[1]

    return max(tried, key=ndcg)


def written_lists(out: Path, network: Network) -> Array:
    (users, items), lists = numbers(network), np.empty((network.shape[0], COUNT), int)
    with (out / "suggestions.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            if row["node"] in users:
                lists[users[row["node"]], int(row["rank"]) - 1] = items[row["suggestion"]]
    return lists


def lists_without(fit: spp.Fit, left_out: sparse.csr_array) -> Array:
    count, items = COUNT + int(left_out.sum(axis=1).max()), numbers(fit.network)[1]
    found = [items[each.suggestion] for each in fit.suggestions(count, side="row")]
    lists = enumerate(np.reshape(found, (-1, count)))
    return np.array([own[~np.isin(own, left_out[[user]].indices)][:COUNT] for user, own in lists])


def against_all_pairs(fit: spp.Fit, lists: Array, test: Hidden) -> list[str]:
    height, width = fit.network.shape
    users = np.random.default_rng(0).permutation(height)[: ALL_PAIRS // width]

    def every(users: Array) -> Array:
        pairs = Pairs.of(users.repeat(width), np.tile(np.arange(width), len(users)))
        return predictor(fit).predict(pairs).reshape(-1, width)

    exact = best(every, users, matrix_of(fit.network.links, fit.network.shape))
    ours, theirs = (test.scores(users, each)[0] for each in (lists[users], exact))
    same = (exact[:, :, None] == lists[users][:, None]).any(axis=2).mean()
    return [
        f"{len(users):,}",
        f"{same:.1%}",
        f"{ours:.4f}",
        f"{theirs:.4f}",
        f"{ours / theirs:.1%}",
    ]


def cpu_seconds() -> float:
    return sum(os.times()[:4])


def add_split(table: Table, folder: Path, name: str, out: Path) -> list[str]:
    """Returns its row of the second table."""
    file, began = file_of(folder, f"{name}.train"), cpu_seconds()
    command = whole_command(file, "bipartite", out, "--per-node", str(COUNT))
    spent, fit = cpu_seconds() - began, spp.load(out)
    network, valid = fit.network, folder / f"{name}.valid.csv"
    test = hidden_in(file_of(folder, f"{name}.test"), network)
    validation = hidden_in(valid, network) if valid.exists() else None
    users, seen = np.arange(network.shape[0]), matrix_of(network.links, network.shape)

    def add(method: str, found: list[Array], *costs: str) -> None:
        cells = ["{:.4f} / {:.4f}".format(*test.scores(users, lists)) for lists in found]
        table.add(name, method, *[*cells, ""][:2], *costs)

    ours = [written_lists(out, network)]
    ours += [lists_without(fit, validation.links)] if validation else []
    add("**SPP**", ours, f"{spent:.0f}", f"{command.seconds:.0f} s, {command.gigabytes:.1f} GB")
    for rival, (method, _) in RIVALS.items():
        settings = tuned(rival, network, validation)
        began = time.process_time()
        scorer = method(seen, **settings)
        found, spent = [best(scorer, users, seen)], time.process_time() - began
        found += [best(scorer, users, seen + validation.links)] if validation else []
        told = [f"{setting} {value:g}" for setting, value in settings.items()]
        add(", ".join([rival, *told]), found, f"{spent:.0f}", "")
    return [name, *against_all_pairs(fit, ours[0], test)]


def measure(data: Path) -> list[Table]:
    titles = "Recall@20 / NDCG@20", "Validation links left out", "CPU s", "The whole command"
    table = Table("Split", "Method", *titles)
    with tempfile.TemporaryDirectory() as scratch:
        rows = [add_split(table, data / "suggestions", x, Path(scratch, x)) for x in SPLITS]
    kept = Table("Split", "Users", "Same items", "Recall of the lists", "Of all pairs", "Kept")
    for row in rows:
        kept.add(*row)
    return [table, kept]
