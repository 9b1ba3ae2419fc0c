"""The real networks of the benchmarks."""

from pathlib import Path

import spp_core as spp
from spp_core.data.network import Network
from spp_core.numerics.arrays import Kind

KINDS: dict[str, Kind] = {
    "facebook": "undirected",
    "twitter": "directed",
    "gplus": "directed",
    "flickr": "undirected",
    "digg": "directed",
    "digg_authors250": "directed",
    "flickr_authors350": "directed",
    "email_eu_core": "directed",
    "usairports2010": "directed",
    "pollinators_clements": "bipartite",
    "dblp": "undirected",
}
PAPER_NETWORKS = tuple(KINDS)[:5]
SMALL_NETWORKS = tuple(KINDS)[:10]


def file_of(folder: Path, name: str) -> Path:
    for file in (folder / f"{name}.csv", folder / f"{name}.csv.gz"):
        if file.exists():
            return file
    raise FileNotFoundError(f"{folder} has no {name}.csv or {name}.csv.gz")


def load(data: Path, name: str) -> Network:
    return spp.read(file_of(data / "networks", name), kind=KINDS[name])
