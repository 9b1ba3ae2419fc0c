from pathlib import Path

from spp_core.network import Network
from spp_core.reading.files import read_rows


def read_pairs(path: Path, network: Network, notes: list[str]) -> list[tuple[str, str]]:
    return [(row[0], row[1]) for row in read_rows(path)[1]]


def read_labels(path: Path, names: set[str], notes: list[str]) -> dict[str, dict[str, str]]:
    return {"label": {row[0]: row[1] for row in read_rows(path)[1]}}
