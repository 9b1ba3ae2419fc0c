"""Find a removed tenth of the links of sparse networks: SEAL's eight, or a corpus of six domains.

The fit is given the rest, and told nothing of the removal.
"""

import argparse
import csv
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import spp_core as spp
from benchmarks import stack
from benchmarks.networks import print_header, print_row, scores_cell
from spp_core.data.network import Network, Nodes
from spp_core.numerics.arrays import Array, Pairs
from spp_core.numerics.metrics import auc, average_precision
from spp_core.results.prediction.candidates import likeliest_pairs
from spp_core.results.prediction.densest import top
from spp_core.results.prediction.join import predict

# The AUCs that Zhang and Chen (2018) published.
SEAL = {
    "USAir": 0.9662, "NS": 0.9885, "PB": 0.9472, "Yeast": 0.9791,
    "Celegans": 0.9030, "Power": 0.8761, "Router": 0.9638, "Ecoli": 0.9764,
}  # fmt: skip
LONGEST_LIST = 1000
NON_LINKS_PER_LINK = 20
STACK_NOMINEES = 3000
Row = dict[str, Array]
"""By method: AUC, average precision, and the share of removed links at the top of its list."""


class Task(NamedTuple):
    network: Network
    removed: Pairs
    pairs: Pairs
    """The removed links, and then non-links."""

    @property
    def depth(self) -> int:
        return min(self.removed.size, LONGEST_LIST)

    def scored(self, scores: Array, listed: Pairs) -> Array:
        truth, n = np.arange(self.pairs.size) < self.removed.size, self.network.n_nodes
        hits = np.isin(listed.codes(n)[: self.depth], self.removed.codes(n))
        return np.array([auc(scores, truth), average_precision(scores, truth), hits.mean()])


def task_of(file: Path, seed: int, as_seal: bool) -> Task:
    """SEAL keeps every node, and tests as many non-links as links.

    Otherwise a node that keeps no link is left out, since it gives its link away.
    """
    rng = np.random.default_rng(seed)
    links = Pairs.of(*np.loadtxt(file, int, delimiter=",", skiprows=1).T)
    gone = rng.permutation(links.size) < round(links.size / 10)
    nodes = np.arange(np.max(links) + 1) if as_seal else np.unique(links.take(~gone))
    number, n = np.full(np.max(links) + 1, -1), len(nodes)
    number[nodes] = rng.permutation(n)
    links = Pairs.of(number[links.rows], number[links.columns]).upper()
    inside = links.rows >= 0
    kept, removed = links.take(~gone), links.take(gone & inside)
    count = removed.size * (1 if as_seal else NON_LINKS_PER_LINK)
    others = stack.non_links(links.take(inside), np.arange(n), count, rng)
    names = Nodes(tuple(f"{node:05}" for node in range(n)), np.arange(n, dtype=np.int32))
    network = Network("undirected", names, names, kept.take(np.argsort(kept.codes(n))))
    return Task(network, removed, Pairs(*np.hstack([removed, others])))


def rivals(task: Task, seed: int, with_stack: bool) -> Row:
    """The nodes' numbers are shuffled, so ties fall at random."""
    links, n = task.network.links, task.network.n_nodes
    matrix, row, nominees = stack.adjacency(links, n), {}, []
    unlinked = Pairs.of(*np.nonzero(np.triu(matrix.toarray() == 0, 1)))
    for name, rule in (("Resource allocation", stack.resource_allocation), ("L3", stack.l3)):
        scores = rule(matrix)
        nominees.append(top(scores[unlinked], STACK_NOMINEES))
        row[name] = task.scored(scores[task.pairs], unlinked.take(nominees[-1]))
    if with_stack:
        some = unlinked.take(np.union1d(*nominees))
        scores = stack.stack(links, n, Pairs(*np.hstack([task.pairs, some])), seed)
        tested, listed = np.split(scores, [task.pairs.size])
        row["Stack"] = task.scored(tested, some.take(top(listed, task.depth)))
    return row


def ours(task: Task, seed: int, effort: dict[str, Any]) -> Row:
    with ThreadPoolExecutor(1) as executor:
        fit = spp.fit(task.network, seed=seed, executor=executor, workers=1, quiet=True, **effort)
    return {
        name: task.scored(predict(fit, task.pairs, join), likeliest_pairs(fit, 1000, join)[0])
        for name, join in (("Patches alone", False), ("Joined", True))
    }


def measured(file: Path, given: argparse.Namespace) -> Row:
    """Means over the splits."""
    effort, as_seal = {"chains": given.chains, "sweeps": given.sweeps}, given.set == "seal"
    rows = []
    for seed in given.seeds:
        task, name = task_of(file, seed, as_seal), f"{given.set}-{file.stem}-{seed}"
        row = _kept(given.keep, f"{name}-rivals", rivals, task, seed, not as_seal)
        name += "-{chains}x{sweeps}".format(**effort)
        rows.append(row | _kept(given.keep, name, ours, task, seed, effort))
    return {method: np.mean([row[method] for row in rows], axis=0) for method in rows[0]}


def print_seal(given: argparse.Namespace) -> None:
    for place, (name, published) in enumerate(SEAL.items()):
        row = measured(given.folder / f"{name}.csv", given)
        if place == 0:
            print_header("Network", *row, "SEAL's AUC")
        print_row(name, *map(scores_cell, row.values()), f"{published:.4f}")


def print_corpus(given: argparse.Namespace) -> None:
    domains: dict[str, list[Row]] = {}
    with (given.folder / "INDEX.tsv").open(encoding="utf-8") as index:
        for entry in csv.DictReader(index, delimiter="\t"):
            row = measured(given.folder / entry["file"], given)
            domains.setdefault(entry["domain"], []).append(row)
    every = [row for rows in domains.values() for row in rows]
    print_header("Domain", *every[0], "Top of the better rule")
    for domain, rows in [*sorted(domains.items()), ("All", every)]:
        means = (np.mean([row[method] for row in rows], axis=0) for method in every[0])
        rule = np.mean([max(row["Resource allocation"][2], row["L3"][2]) for row in rows])
        print_row(f"{domain} ({len(rows)})", *map(scores_cell, means), f"{rule:.3f}")
    for rival in ("Stack", "Patches alone"):
        leads = np.array([row["Joined"][0] - row[rival][0] for row in every])
        print(f"\nJoined AUC over {rival}: ahead on {(leads > 0).sum()}, least {leads.min():+.3f}.")


def _kept(folder: Path | None, name: str, work: Callable[..., Row], *arguments: Any) -> Row:
    if folder is None:
        return work(*arguments)
    file = folder / f"{name}.npz"
    if not file.exists():
        folder.mkdir(parents=True, exist_ok=True)
        np.savez(file, allow_pickle=False, **work(*arguments))
    return dict(np.load(file))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", choices=["seal", "corpus"])
    parser.add_argument("folder", type=Path, help="the folder that holds its networks")
    parser.add_argument("--seeds", nargs="+", type=int, default=list(range(1, 11)))
    parser.add_argument("--chains", type=int, help="fewer than the default, to save time")
    parser.add_argument("--sweeps", type=int)
    parser.add_argument("--keep", type=Path, help="keep each split's scores here, and reuse them")
    given = parser.parse_args()
    (print_seal if given.set == "seal" else print_corpus)(given)


if __name__ == "__main__":
    main()
