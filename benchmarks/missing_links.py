"""Find a removed tenth of the links of sparse networks: SEAL's eight, or a corpus of six domains.

The fit is given the rest, and told nothing of the removal.
"""

import csv
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np

import spp_core as spp
from benchmarks import stack
from benchmarks.networks import file_of
from benchmarks.tables import Table, scores_cell
from spp_core.data.network import Network, Nodes
from spp_core.links.candidates import likeliest_pairs
from spp_core.links.densest import top
from spp_core.numerics.arrays import Array, Pairs
from spp_core.numerics.metrics import auc, average_precision
from spp_core.results.outcome import predictor

# The AUCs that Zhang and Chen (2018) published.
SEAL = {
    "USAir": 0.9662, "NS": 0.9885, "PB": 0.9472, "Yeast": 0.9791,
    "Celegans": 0.9030, "Power": 0.8761, "Router": 0.9638, "Ecoli": 0.9764,
}  # fmt: skip
SEAL_SEEDS, CORPUS_SEED = (1, 2, 3), 1
CHAINS, SWEEPS = 2, 90
RULES = {"Resource allocation": stack.resource_allocation, "L3": stack.l3}
OURS = {"Patches alone": False, "Joined": True}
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
    for name, rule in RULES.items():
        scores = rule(matrix)
        nominees.append(top(scores[unlinked], STACK_NOMINEES))
        row[name] = task.scored(scores[task.pairs], unlinked.take(nominees[-1]))
    if with_stack:
        some = unlinked.take(np.union1d(*nominees))
        scores = stack.stack(links, n, Pairs(*np.hstack([task.pairs, some])), seed)
        tested, listed = np.split(scores, [task.pairs.size])
        row["Stack"] = task.scored(tested, some.take(top(listed, task.depth)))
    return row


def ours(task: Task, seed: int) -> Row:
    with ThreadPoolExecutor(1) as here:
        fit = spp.fit(
            task.network, seed=seed, chains=CHAINS, sweeps=SWEEPS, executor=here, quiet=True
        )
    return {
        name: task.scored(
            predictor(fit).predict(task.pairs, join), likeliest_pairs(predictor(fit), 1000, join)[0]
        )
        for name, join in OURS.items()
    }


def measured(file: Path, seed: int, as_seal: bool) -> Row:
    task = task_of(file, seed, as_seal)
    return rivals(task, seed, with_stack=not as_seal) | ours(task, seed)


def mean_cells(rows: list[Row]) -> list[str]:
    return [scores_cell(np.mean([row[method] for row in rows], axis=0)) for method in rows[0]]


def seal(files: dict[str, Path]) -> Table:
    table = Table("Network", *RULES, *OURS, "SEAL's AUC")
    for name, file in files.items():
        rows = [measured(file, seed, as_seal=True) for seed in SEAL_SEEDS]
        table.add(name, *mean_cells(rows), f"{SEAL[name]:.4f}")
    return table


def corpus(domains: dict[str, list[Path]]) -> Table:
    table = Table("Domain", *RULES, "Stack", *OURS, "Top of the better rule", "AUC above the stack")

    def add(domain: str, rows: list[Row]) -> None:
        rule = np.mean([max(row[name][2] for name in RULES) for row in rows])
        ahead = sum(row["Joined"][0] > row["Stack"][0] for row in rows)
        table.add(domain, *mean_cells(rows), f"{rule:.3f}", f"{ahead} of {len(rows)}")

    every = []
    for domain, files in sorted(domains.items()):
        rows = [measured(file, CORPUS_SEED, as_seal=False) for file in files]
        add(domain, rows)
        every += rows
    add("All", every)
    return table


def measure(data: Path) -> list[Table]:
    sparse = {name: file_of(data / "sparse", name) for name in SEAL}
    domains: dict[str, list[Path]] = {}
    with (data / "corpus" / "INDEX.tsv").open(encoding="utf-8") as index:
        for entry in csv.DictReader(index, delimiter="\t"):
            domains.setdefault(entry["domain"], []).append(data / "corpus" / entry["file"])
    return [seal(sparse), corpus(domains)]
