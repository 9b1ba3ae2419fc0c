"""Networks whose groups are known, real and generated, and their fits with default settings."""

import csv
import gzip
import random
from collections import defaultdict
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple, get_args

import igraph
import networkx as nx
import numpy as np

import spp_core as spp
from benchmarks import generated
from benchmarks.matching import Cover, cover
from spp_core.data.network import Network
from spp_core.numerics.arrays import Array, Kind
from spp_core.reading import as_network
from spp_core.settings import GroupKind
from spp_sample_data import planted

SEEDS = (0, 1, 2)
WITH_HUBS = " with hubs"
_COLUMNS = {"communities": ("community", "probability"), "roles": ("role", "role_probability")}


class Labelled(NamedTuple):
    network: Network
    groups: list[list[str]]

    @property
    def names(self) -> list[str]:
        """In a bipartite network the rows and then the columns."""
        both = self.network.kind == "bipartite"
        return [*self.network.rows.names, *(self.network.columns.names if both else ())]

    def numbered(self, groups: list[list[str]]) -> Cover:
        number = {name: node for node, name in reversed(list(enumerate(self.names)))}
        known = ([number[name] for name in group if name in number] for group in groups)
        return cover(known, self.network.n_nodes)


def _read(folder: Path, stem: str, kind: Kind = "undirected", **options: Any) -> Labelled:
    members = defaultdict(list)
    for path in (folder / f"{stem}.{end}" for end in ("truth.csv", "truth.csv.gz", "labels.csv")):
        if path.exists():
            content = (gzip.decompress if path.suffix == ".gz" else bytes)(path.read_bytes())
            for node, group, *_ in list(csv.reader(content.decode().splitlines()))[1:]:
                members[group].append(node)
    plain = folder / f"{stem}.csv"
    path = plain if plain.exists() else folder / f"{stem}.csv.gz"
    return Labelled(spp.read(path, kind=kind, **options), list(members.values()))


def _made(make: Callable[[], generated.Generated], graph: type = nx.Graph) -> Labelled:
    links, groups = make()
    return Labelled(as_network(graph(links.tolist())), [list(map(str, each)) for each in groups])


def _first_example() -> Labelled:
    """A cell is a set of nodes that lie under the same sides of the same patches."""
    draw, (network, order, _) = planted.truth()
    places = np.argsort(order)[:, None]
    under = (draw.starts.ravel() <= places) & (places < (draw.starts + draw.lengths).ravel())
    cells = np.unique(under, axis=0, return_inverse=True)[1]
    names = np.array(network.rows.names)
    return Labelled(
        as_network(planted.graph()), [names[cells == c].tolist() for c in np.unique(cells)]
    )


def _with_hubs(base: Labelled) -> Labelled:
    """2% more nodes, each linked to 60% of the others at random."""
    rng, names = np.random.default_rng(0), np.array(base.names)
    graph = nx.Graph(zip(*(names[ends].tolist() for ends in base.network.links), strict=True))
    for hub in range(max(1, round(0.02 * len(names)))):
        graph.add_edges_from(
            (f"hub {hub}", n) for n in names[rng.random(len(names)) < 0.6].tolist()
        )
    return Labelled(as_network(graph), base.groups)


_STRONGEST: dict[str, Any] = {"strongest": 10}
_OPTIONS: dict[str, dict[str, Any]] = {
    "networks/usairports2010": {"kind": "directed"},
    "layers/lazega": {"kind": "directed"},
    "roles/zoo": {"kind": "bipartite"},
    "roles/senate109": {"kind": "bipartite"},
    "roles/classic3": {"kind": "bipartite"},
    "roles/mushroom_body": {"kind": "directed"},
    "roles/celegans": {"kind": "directed"},
    "weights/brain_fmri": _STRONGEST,
    "weights/yeast_cell_cycle": _STRONGEST,
}
_STAGES: Array = np.eye(6, k=1) * 0.12 + np.eye(6, k=2) * 0.02 + 0.004
_MADE: dict[str, Callable[[], Labelled]] = {
    "les_miserables": lambda: Labelled(as_network(nx.Graph(nx.les_miserables_graph().edges)), []),
    "first_example": _first_example,
    "lfr_mixing_30_overlap_30": partial(_made, partial(generated.lfr, 1000, 0.3, 0.3, (10, 50))),
    "sparse_planted": partial(
        _made, partial(generated.blocks, [100] * 4, 0.005 + 0.04 * np.eye(4))
    ),
    "erdos_renyi": partial(_made, partial(generated.erdos_renyi, 1000, 4000)),
    "configuration": partial(_made, partial(generated.configuration, 1000, 2, 200)),
    "stages": partial(
        _made, partial(generated.blocks, [40, 80, 60, 30, 70, 50], _STAGES, 0.4, True), nx.DiGraph
    ),
    "three_parts": partial(
        _made, partial(generated.blocks, [60, 100, 140], 0.09 - 0.08 * np.eye(3), 0.4)
    ),
    "core_periphery": partial(
        _made, partial(generated.blocks, [50, 250], np.array([[0.5, 0.1], [0.1, 0.01]]))
    ),
}


@cache
def labelled(folder: Path, name: str) -> Labelled:
    if name.endswith(WITH_HUBS):
        return _with_hubs(labelled(folder, name.removesuffix(WITH_HUBS)))
    return _MADE[name]() if name in _MADE else _read(folder, name, **_OPTIONS.get(name, {}))


def fit_of(folder: Path, name: str, seed: int) -> spp.Fit:
    """The join is left out, since it serves the missing links alone."""
    return spp.fit(labelled(folder, name).network, seed=seed, join=False, quiet=True)


class Shown(NamedTuple):
    """One level of one grouping, as a user reads it."""

    members: Cover
    main: Array
    """Each node's group, or 0."""
    probability: Array


class Found(NamedTuple):
    leading: GroupKind
    levels: dict[GroupKind, list[Shown]]
    """The default, which may be empty, and then all of them."""


@cache
def found(folder: Path, name: str, seed: int) -> Found:
    known, fit = labelled(folder, name), fit_of(folder, name, seed)

    def shown(kind: GroupKind, level: int | None) -> Shown:
        listed = fit.roles(level) if kind == "roles" else fit.communities(level)
        rows = fit.nodes(level, grouping=kind)
        main, chance = _COLUMNS[kind]
        return Shown(
            known.numbered([[member.node for member in group.members] for group in listed]),
            np.array([row.get(main) or 0 for row in rows]),
            np.array([row.get(chance) or 0 for row in rows]),
        )

    levels = {
        kind: [shown(kind, at) for at in (None, *(each.level for each in fit.levels(kind)))]
        for kind in get_args(GroupKind)
    }
    return Found(fit.summary().grouping, levels)


def leiden(network: Network, seed: int, resolution: float = 1, rounds: int = -1) -> Array:
    """On modularity. By default it goes on until nothing moves, where igraph stops at 2 rounds."""
    graph = _graph(network, seed).as_undirected()
    parts = graph.community_leiden("modularity", resolution=resolution, n_iterations=rounds)
    return np.array(parts.membership)


def infomap(network: Network, seed: int) -> Array:
    return np.array(_graph(network, seed).community_infomap().membership)


def _graph(network: Network, seed: int) -> igraph.Graph:
    random.seed(seed)
    links = np.column_stack(network.links)
    return igraph.Graph(network.n_nodes, links, directed=network.kind == "directed")
