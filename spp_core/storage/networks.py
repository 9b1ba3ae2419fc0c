"""A network as plain arrays, for an .npz file without pickles."""

import json

import numpy as np

from spp_core.data.network import Caution, Clock, Events, Network, Nodes
from spp_core.errors import InputError
from spp_core.numerics.arrays import Arrays, Pairs

FORMAT_VERSION = 1
_EVENTS = ("event_links", "event_times", "event_weights")


def network_to_arrays(network: Network) -> Arrays:
    axes = [network.rows, network.columns] if network.kind == "bipartite" else [network.rows]
    # NumPy's own strings are padded to one width and lose trailing NULs; JSON keeps names exact.
    texts = {
        "version": FORMAT_VERSION,
        "kind": network.kind,
        "axes": [{"names": nodes.names, "labels": nodes.labels} for nodes in axes],
        "type_names": network.type_names,
        "notes": network.notes,
        "cautions": network.cautions,
        "values": network.values,
        "clock": network.events and network.events.clock,
    }
    arrays = {
        "texts": np.frombuffer(json.dumps(texts).encode(), np.uint8),
        "links": np.stack(network.links),
        "unknown": np.stack(network.unknown),
        "weights": network.weights,
        "types": network.types,
        **{f"file_order_{axis}": nodes.file_order for axis, nodes in enumerate(axes)},
    }
    if network.events:
        arrays |= zip(_EVENTS, network.events[:3], strict=True)
    return {name: array for name, array in arrays.items() if array is not None}


def network_from_arrays(arrays: Arrays) -> Network:
    texts = json.loads(arrays["texts"].tobytes())
    if texts["version"] > FORMAT_VERSION:
        raise InputError("This network was stored by a newer version of SPP Explorer. Upgrade it.")
    axes = [
        Nodes(
            tuple(nodes["names"]),
            arrays[f"file_order_{axis}"],
            {attribute: tuple(labels) for attribute, labels in nodes["labels"].items()},
        )
        for axis, nodes in enumerate(texts["axes"])
    ]
    # The first release stored no times, cautions or values.
    events = None
    if texts.get("clock"):
        links, times, weights = _EVENTS
        events = Events(arrays[links], arrays[times], arrays.get(weights), Clock(*texts["clock"]))
    cautions = texts.get("cautions", ())
    return Network(
        kind=texts["kind"],
        rows=axes[0],
        columns=axes[-1],
        links=Pairs.of(*arrays["links"]),
        weights=arrays.get("weights"),
        types=arrays.get("types"),
        type_names=tuple(texts["type_names"]),
        unknown=Pairs.of(*arrays["unknown"]),
        notes=tuple(Caution(note) if note in cautions else note for note in texts["notes"]),
        events=events,
        values=texts.get("values", "binary"),
    )
