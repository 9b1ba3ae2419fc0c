"""The one reader behind the page, REST, the command line and Python."""

from pathlib import Path
from typing import Any

from spp_core.network import Network
from spp_core.reading.additions import NamePairs, with_labels, with_unknown
from spp_core.reading.as_arrays import network_from_arrays, network_to_arrays
from spp_core.reading.convert import as_network
from spp_core.reading.files import read_network
from spp_core.reading.findings import Findings
from spp_core.reading.options import ReadOptions
from spp_core.reading.previews import Preview, describe, examine, preview
from spp_core.reading.subsets import top_nodes

__all__ = [
    "Preview",
    "ReadOptions",
    "as_network",
    "describe",
    "examine",
    "network_from_arrays",
    "network_to_arrays",
    "preview",
    "read",
    "top_nodes",
    "with_labels",
    "with_unknown",
]


def read(
    path: str | Path,
    *,
    unknown: str | Path | NamePairs | None = None,
    labels: str | Path | None = None,
    **options: Any,
) -> Network:
    """Read a network from a file in any supported format. Its `notes` say what was assumed.

    `unknown` is a file or a list of pairs to mask and predict, and `labels` a file of node
    attributes. The options are `kind`, `values`, `top`, `threshold`, `signs`, `header`, `columns`,
    `sheet`, `layout`, `skip`, `separator`, `decimal` and `encoding`. A file that is broken or
    ambiguous raises an `InputError`.
    """
    chosen = ReadOptions.checked(**options)
    network = read_network(Path(path), chosen.model_copy(update={"top": None}), Findings())
    if unknown is not None:
        network = with_unknown(network, unknown)
    if labels is not None:
        network = with_labels(network, labels)
    return top_nodes(network, chosen.top) if chosen.top else network
