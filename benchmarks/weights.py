"""Groups and held-out weights on weighted networks, beside weighted Leiden and Louvain."""

import random
from dataclasses import replace
from pathlib import Path

import igraph
import numpy as np
from sklearn.metrics import adjusted_mutual_info_score

import spp_core as spp
from benchmarks.labelled import Labelled, labelled
from benchmarks.networks import file_of
from benchmarks.tables import Table
from spp_core.data.split import split
from spp_core.numerics.arrays import Array
from spp_core.reading import as_network

NETWORKS = ("brain_fmri", "sp500", "yeast_cell_cycle", "primary_school")
RESOLUTIONS = (1, 0.5, 1.1, 1.25, 1.5, 2, 3)
COUNTS = {"sparse": (0.15, 5, 0.3), "faint": (0.3, 3, 1), "full": (1, 8, 5)}
"""The density, and the mean of a count less 1 inside a group and outside."""


def _agreement(known: Labelled, groups: Array) -> float:
    number = {name: node for node, name in enumerate(known.names)}
    pairs = [
        (k, groups[number[x]]) for k, own in enumerate(known.groups) for x in own if x in number
    ]
    return float(adjusted_mutual_info_score(*zip(*pairs, strict=True)))


def _leading(fit: spp.Fit) -> Array:
    column = "role" if fit.summary().grouping == "roles" else "community"
    return np.array([row[column] or 0 for row in fit.nodes()])


def _positive(network: spp.Network) -> igraph.Graph:
    assert network.weights is not None
    random.seed(0)
    kept = network.weights > 0
    links = np.column_stack(network.links.take(kept))
    return igraph.Graph(network.n_nodes, links, edge_attrs={"weight": network.weights[kept]})


def _unit_matters(fit: spp.Fit) -> bool:
    """A seed and the links with their grades settle the whole fit."""
    assert fit.network.weights is not None
    scaled = split(replace(fit.network, weights=1000 * fit.network.weights), fit.settings)
    both = ((*data.whole.links, data.whole.link_values) for data in (fit.data, scaled))
    return not all(map(np.array_equal, *both))


def real(folder: Path) -> Table:
    scores = "Rank correlation", "Naive", "Absolute error", "Naive"
    table = Table("Network", "AMI", "Leiden", "Its best", *scores, "Changes at × 1,000")
    rows = []
    for name in NETWORKS:
        file = file_of(folder / "weights", name)
        fit = spp.fit(file, values="weight", join=False, quiet=True)
        known = labelled(folder, f"weights/{name}")._replace(network=fit.network)
        graph, values = _positive(fit.network), fit.summary().value_scores
        found = (graph.community_leiden("modularity", "weight", each) for each in RESOLUTIONS)
        theirs = [_agreement(known, np.array(parts.membership)) for parts in found]
        rows.append([_agreement(known, _leading(fit)), theirs[0], max(theirs)])
        assert values
        errors = [f"{x:.3g}" for score in values.scores for x in (score.model, score.naive)]
        table.add(
            name, *(f"{x:.2f}" for x in rows[-1]), *errors, "yes" if _unit_matters(fit) else "no"
        )
    table.add("**Mean**", *(f"{x:.2f}" for x in np.mean(rows, axis=0)), *[""] * 5)
    return table


def _counted(density: float, inside: float, outside: float) -> Labelled:
    """Four groups of 30, of which the links alone show nothing."""
    rng, group = np.random.default_rng(0), np.arange(120) % 4
    counts = 1 + rng.poisson(np.where(group[:, None] == group, inside, outside))
    counts = np.triu(counts * (rng.random(counts.shape) < density), 1)
    members = [list(map(str, range(first, 120, 4))) for first in range(4)]
    return Labelled(as_network(counts + counts.T), members)


def counted(folder: Path) -> Table:
    table = Table("Counts", "As counts", "As weights", "Weighted Louvain")
    made = {name: _counted(*law) for name, law in COUNTS.items()}
    for name, known in {"steady/counts": labelled(folder, "steady/counts"), **made}.items():
        fits = (
            spp.fit(known.network, values=v, join=False, quiet=True) for v in ("count", "weight")
        )
        louvain = np.array(_positive(known.network).community_multilevel("weight").membership)
        table.add(name, *(f"{_agreement(known, x):.2f}" for x in (*map(_leading, fits), louvain)))
    return table


def measure(data: Path) -> list[Table]:
    return [real(data), counted(data)]
