"""Small real fits, made once and handed out fresh."""

from dataclasses import replace
from functools import cache

import networkx as nx
import numpy as np

from spp_core.data.split import split
from spp_core.models.chain import Chain, advance, final_sweeps
from spp_core.models.defaults import with_defaults
from spp_core.reading import as_network, with_unknown
from spp_core.results.fit import Fit
from spp_core.results.grouping.grouping import grouping_of
from spp_core.settings import Settings
from spp_sample_data import EXAMPLES
from tests.networks import from_dense, planted_groups

UNKNOWN = [("n00003", "n00000"), ("n00001", "n00005"), ("n00003", "n00000"), ("n00002", "n00002")]


def fit_of(network, **given):
    settings = Settings(**{"chains": 3, "sweeps": 30, **given})
    data = split(network, settings)
    settings = with_defaults(settings, data)
    chains = [advance(data, settings, Chain(i), settings.sweeps) for i in range(settings.chains)]
    finals = [
        advance(data, settings, chain.final(), final_sweeps(chain.sweep))
        for chain in (chains if settings.all_links else [])
    ]
    return Fit(network, settings, data, chains, seconds=1.0, final_chains=finals)


@cache
def firm():
    """The example whose attributes inform the fit. It is shared, so leave it as it is."""
    return fit_of(next(each for each in EXAMPLES if each.features).load(), chains=1)


def _valued(n_types=0):
    """Three groups, whose links carry 1, 2 or 3 by the source's group."""
    group = np.arange(45) % 3
    chance = np.where(group[:, None] == group, 0.8, 0.03)
    linked = np.random.default_rng(0).random(chance.shape) < chance
    return from_dense(linked * (1 + group[:, None] * (1 if n_types else 5)), n_types=n_types)


def correlations():
    """Of three groups with a market factor. The third group moves against the others."""
    rng, group = np.random.default_rng(0), np.arange(45) % 3
    market = rng.uniform(0.5, 1.5, (45, 1)) * np.where(group == 2, -1, 1)[:, None]
    series = market * rng.normal(size=300) + rng.normal(size=(3, 300))[group]
    return np.corrcoef(series + rng.normal(size=series.shape))


def layered():
    """Rows of a file. Work joins node i to its like mod 3, lunch only those of group 0."""
    rng, group = np.random.default_rng(0), np.arange(45) % 3
    inside = group[:, None] == group
    chances = {"work": inside * 0.7, "lunch": inside * (group == 0) * 0.8, "=chance": 0.03}
    return [
        (str(i), str(j), name)
        for name, chance in chances.items()
        for i, j in np.argwhere(np.triu(rng.random(inside.shape) < chance, 1))
    ]


def _layers():
    network = as_network(layered(), kind="undirected", values="layer")
    return with_unknown(network, [("3", "0", "lunch"), ("1", "4", "lunch"), ("2", "5")])


def _overlapping():
    """Two groups that share seven nodes, a bridge, and nodes with stray links alone."""
    chance = np.full((90, 90), 0.01)
    chance[:25, :25] = chance[18:43, 18:43] = chance[50:65, 65:80] = 0.75
    return from_dense(np.random.default_rng(1).random(chance.shape) < chance)


def _nested():
    """Three camps of four groups of twelve."""
    group, camp = np.arange(144) // 12, np.arange(144) // 48
    chance = np.select([group[:, None] == group, camp[:, None] == camp], [0.9, 0.08], 0.003)
    return from_dense(np.random.default_rng(0).random(chance.shape) < chance, "undirected")


def _stages(kind="directed"):
    """Three stages of twenty, each linked to the next alone."""
    stage = np.arange(60) // 20
    chance = np.where(stage[:, None] + 1 == stage, 0.7, 0.005)
    return from_dense(np.random.default_rng(0).random(chance.shape) < chance, kind)


_RECIPES = {
    "stages": lambda: fit_of(_stages(), join=False),
    "nested": lambda: fit_of(_nested(), sweeps=45, join=False),
    "overlapping": lambda: fit_of(_overlapping(), sweeps=120, join=False),
    "directed": lambda: fit_of(with_unknown(planted_groups(), UNKNOWN)),
    "undirected": lambda: fit_of(with_unknown(planted_groups("undirected"), UNKNOWN)),
    "two orders": lambda: fit_of(planted_groups("undirected"), order="separate", model="spp"),
    "bipartite": lambda: fit_of(planted_groups("bipartite")),
    "count": lambda: fit_of(_valued(), values="count"),
    "category": lambda: fit_of(_valued(3), values="category"),
    "weight": lambda: fit_of(_valued(), values="weight"),
    "correlations": lambda: fit_of(as_network(correlations(), values="weight"), values="weight"),
    "layers": lambda: fit_of(_layers(), values="layer"),
    "irm": lambda: fit_of(planted_groups(), model="irm"),
    "karate": lambda: fit_of(as_network(nx.karate_club_graph()), chains=6, sweeps=90),
}
PATCH_MODELS = ["directed", "undirected", "two orders", "bipartite"]
EVERY_KIND = [*PATCH_MODELS, "count", "category", "weight", "irm"]


@cache
def _made(name):
    return _RECIPES[name]()


def fitted(name):
    return replace(_made(name))


def dense(fit, pairs, values=1):
    """The matrix of these pairs, with both cells of an undirected one."""
    matrix = np.zeros(fit.data.shape, int)
    matrix[pairs] = values
    return matrix + matrix.T if fit.data.kind == "undirected" else matrix


def grouped(fit, kind="communities"):
    return grouping_of(fit, kind)
