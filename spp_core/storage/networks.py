"""A network as plain arrays, for an .npz file without pickles."""

from operator import lt
from typing import Annotated

import numpy as np
from pydantic import Field, StrictBool

from spp_core.data.network import Caution, Clock, Events, Layers, Network, Nodes
from spp_core.numerics.arrays import Array, Arrays, Kind, Pairs
from spp_core.settings import Checked, Values
from spp_core.storage.checking import ASCENDING, FINITE, PERMUTATION, Count, Stored, below, within
from spp_core.storage.features import features_from_arrays, features_to_arrays
from spp_core.storage.parts import json_to_array, nested
from spp_core.storage.upgrades import FORMAT_VERSION

_EVENTS = ("event_links", "event_times", "event_weights")


class _Axis(Checked):
    names: tuple[str, ...]
    labels: dict[str, tuple[str, ...]]
    heading: str


class _Texts(Checked):
    version: Count
    kind: Kind
    axes: Annotated[list[_Axis], Field(min_length=1, max_length=2)]
    type_names: tuple[str, ...]
    notes: list[str]
    cautions: set[str]
    values: Values
    clock: tuple[str, StrictBool, StrictBool] | None
    layer_names: tuple[str, ...] | None = None


def network_to_arrays(network: Network) -> Arrays:
    axes = [network.rows, network.columns] if network.kind == "bipartite" else [network.rows]
    # NumPy's own strings are padded to one width and lose trailing NULs; JSON keeps names exact.
    texts = {
        "version": FORMAT_VERSION,  # only for 0.1.0, which reads no stamp in an upload
        "kind": network.kind,
        "axes": [{name: getattr(nodes, name) for name in _Axis.model_fields} for nodes in axes],
        "type_names": network.type_names,
        "notes": network.notes,
        "cautions": network.cautions,
        "values": network.values,
        "clock": network.events and network.events.clock,
        **({"layer_names": network.layers.names} if network.layers else {}),
    }
    arrays = {
        "texts": json_to_array(texts),
        "links": np.stack(network.links),
        "unknown": np.stack(network.unknown),
        "weights": network.weights,
        "types": network.types,
        "layers": network.layers and np.stack(network.layers[:2]),
        "unknown_layers": network.unknown_layers,
        **{f"file_order_{axis}": nodes.file_order for axis, nodes in enumerate(axes)},
    }
    if network.events:
        arrays |= zip(_EVENTS, network.events[:3], strict=True)
    if network.features:
        arrays |= nested("features", features_to_arrays(network.features))
    return {name: array for name, array in arrays.items() if array is not None}


def network_from_arrays(stored: Stored) -> Network:
    texts = stored.facts("texts", _Texts)
    two_sided = texts.kind == "bipartite"
    stored.require(len(texts.axes) == 1 + two_sided, "texts.axes", "do not match the kind")
    axes = [_nodes(stored, number, axis) for number, axis in enumerate(texts.axes)]
    shape, n_types = (len(axes[0]), len(axes[-1])), len(texts.type_names)
    links, types, events = sorted_pairs(stored, "links", texts.kind, shape), None, None
    if n_types or "types" in stored:
        types = stored.array("types", "i4", ["links"], below(n_types))
    if texts.clock:
        events = Events(
            stored.array("event_links", "i4", ["events"], below(links.size)),
            stored.array("event_times", "f8", ["events"], FINITE),
            _weights(stored, "event_weights", "events"),
            Clock(*texts.clock),
        )
    described = stored.part("features")
    unknown, layers, unknown_layers = _pairs(stored, "unknown", shape), None, None
    if texts.layer_names is not None:
        layers = _layers(stored, texts.layer_names, links.size)
    if layers and "unknown_layers" in stored:
        known = within(-1, len(layers.names) - 1)
        unknown_layers = stored.array("unknown_layers", "i4", [unknown.size], known)
    return Network(
        kind=texts.kind,
        rows=axes[0],
        columns=axes[-1],
        links=links,
        weights=_weights(stored, "weights", "links"),
        types=types,
        type_names=texts.type_names,
        unknown=unknown,
        layers=layers,
        unknown_layers=unknown_layers,
        notes=tuple(Caution(note) if note in texts.cautions else note for note in texts.notes),
        events=events,
        values=texts.values,
        features=features_from_arrays(described, sum(map(len, axes))) if described else None,
    )


def sorted_pairs(stored: Stored, name: str, kind: Kind, shape: tuple[int, int]) -> Pairs:
    """In the form of a network's links. Their number becomes the size called `name`."""
    pairs = _pairs(stored, name, shape)
    stored.require(ASCENDING.holds(pairs.codes(shape[1])), name, ASCENDING.fault)
    if kind != "bipartite":
        proper = np.less if kind == "undirected" else np.not_equal
        stored.require(proper(*pairs).all(), name, "has a self-loop or a reversed pair")
    return pairs


def _pairs(stored: Stored, name: str, shape: tuple[int, int]) -> Pairs:
    pairs = Pairs(*stored.array(name, "i4", [2, name]))
    for nodes, size in zip(pairs, shape, strict=True):
        stored.require(not len(nodes) or below(size).holds(nodes), name, "has an unknown node")
    return pairs


def _layers(stored: Stored, names: tuple[str, ...], n_links: int) -> Layers:
    cells = _pairs(stored, "layers", (n_links, len(names)))
    stored.require(ASCENDING.holds(cells.codes(len(names))), "layers", ASCENDING.fault)
    stored.require(np.bincount(cells.rows, minlength=n_links).all(), "layers", "lacks a link")
    return Layers(*cells, names)


def _nodes(stored: Stored, number: int, axis: _Axis) -> Nodes:
    size = len(axis.names)
    labelled = all(len(labels) == size for labels in axis.labels.values())
    stored.require(labelled, "texts", "has labels that do not match the nodes")
    # Names are as a rule sorted, which is far quicker to see.
    distinct = all(map(lt, axis.names, axis.names[1:])) or len(set(axis.names)) == size
    stored.require(size and distinct, "texts", "has no names, or one twice")
    order = stored.array(f"file_order_{number}", "i4", [size], PERMUTATION)
    return Nodes(axis.names, order, axis.labels, axis.heading)


def _weights(stored: Stored, name: str, size: str) -> Array | None:
    return stored.array(name, "f8", [size], FINITE) if name in stored else None
