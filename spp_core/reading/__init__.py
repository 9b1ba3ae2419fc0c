"""The one reader behind the page, REST, the command line and Python."""

import os
from pathlib import Path
from typing import Any, Unpack

from spp_core.data.network import Network
from spp_core.errors import InputError
from spp_core.reading.additions import NamePairs, with_labels, with_unknown
from spp_core.reading.attributes.attaching import with_features
from spp_core.reading.attributes.sources import names_labels
from spp_core.reading.convert import as_network
from spp_core.reading.files import read_network
from spp_core.reading.findings import Findings
from spp_core.reading.keywords import ReadKeywords
from spp_core.reading.options import ReadOptions
from spp_core.reading.previews import Preview, describe, examine, preview
from spp_core.reading.subsets import top_nodes

__all__ = [
    "Preview",
    "ReadOptions",
    "as_network",
    "describe",
    "examine",
    "prepared",
    "preview",
    "read",
    "top_nodes",
    "with_attributes",
    "with_labels",
    "with_unknown",
]
_File = str | Path


def read(
    path: str | Path,
    *,
    unknown: str | Path | NamePairs | None = None,
    labels: str | Path | None = None,
    features: Any = None,
    **options: Unpack[ReadKeywords],
) -> Network:
    """Read a network from a file in any supported format. Its `notes` say what was assumed.

    Args:
        path: The file, which may be compressed.
        unknown: A file or a list of pairs whose state nobody knows. A fit masks and scores them.
        labels: A table of node attributes, one row a node. They never inform a fit.
        features: Attributes that do inform it: a file or a frame with a row a node or a long list
            `node,feature[,value]`, a matrix, a dict by node, or names of the nodes' own attributes.
        **options: The reading flags of `spp inspect`, such as `kind`, `threshold` and `sheet`.
            One that is left out is found from the file.

    Raises:
        InputError: The file is broken or ambiguous, or an option is wrong.

    >>> _ = Path("ties.csv").write_text("from,to,weight\\nash,elm,3\\nelm,oak,1\\noak,ash,2\\n")
    >>> read("ties.csv", kind="undirected", threshold=2).n_links
    2
    """
    return prepared(Path(path), ReadOptions.checked(**options), unknown, labels, features)


def prepared(
    source: Any,
    chosen: ReadOptions,
    unknown: _File | NamePairs | None,
    labels: _File | None,
    features: Any = None,
) -> Network:
    """The network in a file or a Python object, with all that the user said about it."""
    if isinstance(source, str | os.PathLike):
        network = read_network(Path(source), chosen.model_copy(update={"top": None}), Findings())
    else:
        usable = {"kind", "values", "top"}
        if not isinstance(source, Network):
            usable |= {"threshold", "strongest", "signs", "time", "dates", "columns", "layout"}
        if idle := sorted(chosen.model_dump(exclude_defaults=True).keys() - usable):
            given = type(source).__name__
            raise InputError(f"{', '.join(idle)}: for reading a file, and this is a {given}.")
        network = as_network(source, **chosen.model_dump(include=usable - {"top"}))
    if unknown is not None:
        network = with_unknown(network, unknown)
    is_own_file = isinstance(features, str | os.PathLike) and _is_same(features, source)
    network = with_attributes(network, labels, is_own_file or features, source)
    return top_nodes(network, chosen.top) if chosen.top else network


def with_attributes(network: Network, labels: _File | None, features: Any, graph: Any) -> Network:
    """Features may be picked from the labels, or else add nodes that the labels are about too."""
    if labels is not None and names_labels(features):
        network, labels = with_labels(network, labels), None
    if features is not None and features is not False:
        network = with_features(network, features, graph)
    return network if labels is None else with_labels(network, labels)


def _is_same(path: Any, source: Any) -> bool:
    return isinstance(source, str | os.PathLike) and Path(path).resolve() == Path(source).resolve()
