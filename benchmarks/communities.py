"""How well the listed communities match known labels, beside Louvain and graph-tool."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from pathlib import Path

import networkx as nx
import numpy as np

import spp_core as spp
from benchmarks.networks import KINDS, arguments, file_of, print_header, print_row
from benchmarks.rivals import graph_tool_fit
from spp_core.results.fit import Fit

Groups = list[set[str]]


def best_match_f1(found: Groups, truth: Groups) -> float:
    """Each group's F1 with its best match, weighted by size and averaged over both directions."""
    if not found:
        return 0.0
    scores = np.array([[2 * len(a & b) / (len(a) + len(b)) for b in truth] for a in found])
    forward = np.average(scores.max(axis=1), weights=[len(group) for group in found])
    backward = np.average(scores.max(axis=0), weights=[len(group) for group in truth])
    return float(forward + backward) / 2


def grouped(names: Iterable[str], labels: Iterable[Hashable]) -> Groups:
    groups = defaultdict(set)
    for name, label in zip(names, labels, strict=True):
        groups[label].add(name)
    return [group for label, group in groups.items() if label != ""]


def listed(fit: Fit) -> Groups:
    return [{member.node for member in community.members} for community in fit.communities()]


def louvain(fit: Fit) -> Groups:
    """On the same training links, without their direction."""
    names, graph = fit.network.rows.names, nx.empty_graph(fit.network.n_nodes)
    graph.add_edges_from(np.column_stack(fit.data.links).tolist())
    groups = nx.community.louvain_communities(graph, seed=fit.settings.seed)
    return [{names[node] for node in group} for group in groups]


def main() -> None:
    parser = arguments(__doc__, ["email_eu_core"])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--graph-tool", action="store_true", help="needs python3-graph-tool")
    parser.add_argument("--keep", type=Path, help="a folder for graph-tool's fits")
    given = parser.parse_args()
    rivals = ["Louvain", *["graph-tool"] * given.graph_tool]
    print_header("Network", "Seed", *(f"{method} F1 (groups)" for method in ["SPP", *rivals]))
    for name in given.networks:
        labels = given.folder / f"{name}.labels.csv"
        network = spp.read(file_of(given.folder, name), kind=KINDS[name], labels=labels)
        truth = grouped(network.rows.names, next(iter(network.rows.labels.values())))
        for seed in range(given.seeds):
            fit = spp.fit(network, seed=seed, progress=False)
            found = [listed(fit), louvain(fit)]
            if given.graph_tool:
                blocks = graph_tool_fit(fit.data, seed, given.keep).blocks
                found.append(grouped(network.rows.names, blocks))
            print_row(name, seed, *(f"{best_match_f1(f, truth):.3f} ({len(f)})" for f in found))


if __name__ == "__main__":
    main()
