"""The network inside a fit.npz, so that a saved fit can be fitted again."""

from io import BytesIO

import numpy as np

from spp_core.reading.findings import Findings
from spp_core.reading.listing import Coded, Listing, Vocabulary
from spp_core.storage.files import load_arrays
from spp_core.storage.networks import network_from_arrays

SAVED_FIT = "saved fit"
"""The format, as a preview names it."""


def is_saved_fit(entries: list[str]) -> bool:
    return {"format.npy", "facts.npy", "network.texts.npy"} <= set(entries)


def read_saved_fit(data: bytes, found: Findings) -> Listing:
    found.format = SAVED_FIT
    stored = load_arrays(BytesIO(data), "The saved fit", "network", prefix="network.")
    network = network_from_arrays(stored)
    axes, names = (network.rows, network.columns), Vocabulary()
    rows, columns = (names.encode(nodes.names) for nodes in axes)
    labels: dict[str, dict[str, str]] = {}
    for nodes in axes:
        for attribute, texts in nodes.labels.items():
            pairs = zip(nodes.names, texts, strict=True)
            labels.setdefault(attribute, {}).update(pair for pair in pairs if pair[1])
    return Listing(
        names.texts,
        rows[network.links.rows],
        columns[network.links.columns],
        weights=network.weights,
        types=None if network.types is None else Coded(network.type_names, network.types),
        kind=network.kind,
        row_nodes=np.asarray(rows[network.rows.file_order]),
        column_nodes=np.asarray(columns[network.columns.file_order]),
        labels=labels,
    )
