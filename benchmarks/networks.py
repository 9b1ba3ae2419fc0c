"""The real networks of the benchmarks, and how their figures are printed."""

import argparse
from collections.abc import Iterable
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
    "email_enron": "undirected",
    "slashdot": "directed",
    "dblp": "undirected",
}
PAPER_NETWORKS = tuple(KINDS)[:5]
SMALL_NETWORKS = tuple(KINDS)[:10]
LARGE_NETWORKS = tuple(KINDS)[10:]


def file_of(folder: Path, name: str) -> Path:
    plain = folder / f"{name}.csv"
    return plain if plain.exists() else folder / f"{name}.csv.gz"


def load(folder: Path, name: str) -> Network:
    return spp.read(file_of(folder, name), kind=KINDS[name])


def arguments(description: str | None, networks: Iterable[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("folder", type=Path, help="the folder that holds the networks")
    parser.add_argument("--networks", nargs="+", choices=KINDS, default=list(networks))
    return parser


def print_header(*titles: str) -> None:
    print_row(*titles)
    print_row(*["---"] * len(titles))


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def scores_cell(scores: Iterable[float]) -> str:
    """AUC, average precision and the top of the list; empty for a method that does not apply."""
    text = "{:.4f} / {:.3f} / {:.3f}".format(*scores)
    return "" if "nan" in text else text
