"""The network inside a fit.npz, so that a saved fit can be fitted again."""

import numpy as np

from spp_core.errors import InputError
from spp_core.numerics.arrays import Arrays
from spp_core.reading.findings import Findings
from spp_core.reading.listing import Coded, Listing, Vocabulary
from spp_core.storage.networks import network_from_arrays

SAVED_FIT = "saved fit"
"""The format, as a preview names it."""


def is_saved_fit(arrays: Arrays) -> bool:
    return {"format", "facts", "network.texts"} <= arrays.keys()


def read_saved_fit(arrays: Arrays, found: Findings) -> Listing:
    found.format = SAVED_FIT
    try:
        network = network_from_arrays(
            {name.removeprefix("network."): array for name, array in arrays.items()}
        )
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"The saved fit cannot be read: {error}") from None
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
