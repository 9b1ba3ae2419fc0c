"""How well the listed communities match known groups, beside Leiden and Infomap.

The folder holds groups/NAME.csv and NAME.truth.csv, and networks/email_eu_core.csv and its labels.
"""

import csv
import random
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import igraph
import networkx as nx
import numpy as np

import spp_core as spp
from benchmarks import generated
from benchmarks.matching import Cover, best_match_f1, cover, overlapping_nmi
from benchmarks.tables import Table
from spp_core.data.network import Network
from spp_core.models.chain import Chain
from spp_core.models.registry import model_for
from spp_core.numerics.arrays import Kind
from spp_core.reading import as_network
from spp_core.results.fit import Fit

REAL = (
    "karate", "polbooks", "polblogs", "cora", "football", "primary_school", "fb_348", "fb_1684",
    "yeast_collins", "amazon",
)  # fmt: skip
GENERATED: dict[str, Callable[[], generated.Generated]] = {
    "planted_500": partial(generated.planted, 500, 10, 0.7, 2500),
    "lfr_mixing_10_overlap_10": partial(generated.lfr, 1000, 0.1, 0.1),
    "lfr_mixing_30_overlap_30": partial(generated.lfr, 1000, 0.3, 0.3, (10, 50)),
    "lfr_mixing_50_overlap_10": partial(generated.lfr, 1000, 0.5, 0.1),
    "erdos_renyi": partial(generated.erdos_renyi, 1000, 4000),
    "configuration": partial(generated.configuration, 1000, 2, 200),
}
SEED = 0
RESOLUTIONS = (1, 0.25, 0.5, 3, 10, 50)
COLUMNS = (
    "SPP", "Its start", "Leiden", "Infomap", "SPP, best level", "Its start's best", "Leiden's best",
)  # fmt: skip


def network_and_truth(folder: Path, name: str) -> tuple[Network, list[list[str]]]:
    if name in GENERATED:
        links, groups = GENERATED[name]()
        return as_network(nx.Graph(links.tolist())), [list(map(str, group)) for group in groups]
    kind: Kind = "undirected" if name in REAL else "directed"
    stem = folder / ("groups" if name in REAL else "networks") / name
    members = defaultdict(list)
    with stem.with_suffix(".truth.csv" if name in REAL else ".labels.csv").open() as file:
        for node, group in list(csv.reader(file))[1:]:
            members[group].append(node)
    return spp.read(stem.with_suffix(".csv"), kind=kind), list(members.values())


def by_number(network: Network, groups: list[list[str]]) -> Cover:
    number = {name: node for node, name in enumerate(network.rows.names)}
    return cover(([number[n] for n in group if n in number] for group in groups), len(number))


def offered(fit: Fit) -> list[Cover]:
    """The default level, and then all of them."""
    lists = map(fit.communities, [None, *(level.level for level in fit.levels())])
    names = ([[member.node for member in c.members] for c in listed] for listed in lists)
    return [by_number(fit.network, groups) for groups in names]


def at_its_start(fit: Fit) -> Fit:
    """With chains that start on all links, and make no sweep."""
    data, chains = fit.final.data, []
    for chain in fit.chains:
        state = model_for(data, fit.settings).start(np.random.default_rng(chain.index))
        chains.append(replace(Chain(chain.index), state=state, kept=1, trace=chain.trace))
    return Fit(fit.network, fit.settings, data, chains)


def rivals(network: Network, seed: int) -> tuple[list[Cover], Cover]:
    """Leiden on modularity at each of the `RESOLUTIONS`, and two-level Infomap, on all links."""
    random.seed(seed)
    links = np.column_stack(network.links)
    graph = igraph.Graph(network.n_nodes, links, directed=network.kind == "directed")
    leiden = partial(graph.as_undirected().community_leiden, "modularity", n_iterations=-1)
    found = [*(leiden(resolution=r) for r in RESOLUTIONS), graph.community_infomap()]
    *by_leiden, by_infomap = (cover(groups, network.n_nodes) for groups in found)
    return by_leiden, by_infomap


def report(table: Table, folder: Path, name: str) -> list[tuple[float, float]]:
    """Adds the network's row, and returns each column's F1 and overlapping NMI."""
    network, groups = network_and_truth(folder, name)
    fit = spp.fit(network, seed=SEED, join=False, workers=1, progress=False)
    ours, start, (leiden, infomap) = (
        offered(fit),
        offered(at_its_start(fit)),
        rivals(network, SEED),
    )
    found, truth = [ours[0], start[0], leiden[0], infomap], by_number(network, groups)
    counts = " ".join(r"\*" * level.default + str(level.n_communities) for level in fit.levels())
    if not groups:
        table.add(name, counts or 0, *(f"{each.shape[0]} groups" for each in found), "", "", "")
        return []
    found += [
        max(each, key=lambda one: best_match_f1(one, truth)) for each in (ours, start, leiden)
    ]
    scores = [(best_match_f1(each, truth), overlapping_nmi(each, truth)) for each in found]
    table.add(name, counts, *(f"{f1:.2f} / {nmi:.2f}" for f1, nmi in scores))
    return scores


def measure(data: Path) -> list[Table]:
    table = Table("Network", "Communities by level", *COLUMNS)
    real = [report(table, data, name) for name in REAL]
    table.add("Mean", "", *(f"{f1:.3f} / {nmi:.3f}" for f1, nmi in np.mean(real, axis=0)))
    for name in ("email_eu_core", *GENERATED):
        report(table, data, name)
    return [table]
