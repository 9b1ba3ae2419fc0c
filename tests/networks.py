"""Small named networks for the tests."""

from pathlib import Path

import numpy as np
import pytest

from spp_core.data.network import Network, Nodes
from spp_core.data.split import split
from spp_core.models.chain import Chain, advance
from spp_core.models.defaults import with_defaults
from spp_core.numerics.arrays import Pairs
from spp_core.settings import Settings

SHARED_DATA = Path(__file__).parents[2] / "shared" / "data"
needs_shared_data = pytest.mark.skipif(
    not SHARED_DATA.is_dir(), reason="the real networks are not in ../shared/data"
)


def numbered(count, prefix="n"):
    names = tuple(f"{prefix}{number:05}" for number in range(count))
    return Nodes(names, np.arange(count, dtype=np.int32))


def from_dense(matrix, kind="directed", n_types=0):
    """Entries are weights or, with `n_types`, 1 + the link's type."""
    matrix = np.array(matrix)
    rows = numbered(len(matrix))
    columns = numbered(matrix.shape[1], "c") if kind == "bipartite" else rows
    if kind != "bipartite":
        np.fill_diagonal(matrix, 0)
    links = Pairs.of(*np.nonzero(np.triu(matrix) if kind == "undirected" else matrix))
    values = matrix[links]
    if n_types:
        names = tuple(f"t{number}" for number in range(n_types))
        return Network(kind, rows, columns, links, types=values - 1, type_names=names)
    return Network(kind, rows, columns, links, weights=values.astype(float))


def planted_groups(kind="directed", size=20, groups=3, inside=0.7, outside=0.02, seed=0):
    """Node i is in group i mod `groups`."""
    group = np.arange(size * groups) % groups
    chance = np.where(group[:, None] == group, inside, outside)
    return from_dense(np.random.default_rng(seed).random(chance.shape) < chance, kind)


def run_chain(network, **given):
    """One whole chain in this process: the data, the completed settings and the chain."""
    settings = Settings(**{"sweeps": 60, **given})
    data = split(network, settings)
    settings = with_defaults(settings, data)
    return data, settings, advance(data, settings, Chain(0), settings.sweeps)
