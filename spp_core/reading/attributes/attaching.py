"""Give a network its features. A node that only they name joins it."""

from dataclasses import replace
from typing import Any

import numpy as np

from spp_core.data.network import Caution, Network, Nodes
from spp_core.errors import InputError
from spp_core.numerics.arrays import Array
from spp_core.reading import limits, words
from spp_core.reading.attributes.sheets import Sheet
from spp_core.reading.attributes.sources import sheet_from
from spp_core.reading.listing import labels_in_order
from spp_core.reading.side_files import about
from spp_core.reading.spellings import as_spelled_in
from spp_core.reading.subsets import with_nodes
from spp_core.reading.wording import counted, listed

TOPIC = "Attributes"
"""What the notes and errors about them begin with."""


def with_features(network: Network, given: Any, graph: Any = None) -> Network:
    """`given` is what `read` takes as `features`. `graph` is what the network was made from."""
    notes = [note for note in network.notes if not note.startswith(f"{TOPIC}: ")]
    with about(TOPIC, notes) as found:
        sheet = sheet_from(given, network, graph, found)
        network = _attached(replace(network, features=None), sheet, found.notes)
    return replace(network, notes=tuple(notes))


def _attached(network: Network, sheet: Sheet, notes: list[str]) -> Network:
    axes = [network.rows, network.columns][: 1 + (network.kind == "bipartite")]
    respell = as_spelled_in({name for nodes in axes for name in nodes.names})
    names = [respell(name) for name in sheet.nodes]
    limits.check(max(map(len, names)), limits.LONGEST_NAME, "characters in a name")
    is_in = np.array([list(map(set(nodes.names).__contains__, names)) for nodes in axes])
    if not is_in.any():
        raise InputError(f"They name no node of the network, such as {listed(axes[0].names, 3)}.")
    sides = _sides(axes, sheet, is_in, notes) if len(axes) == 2 else np.zeros(len(names), int)
    is_new = ~is_in[sides, np.arange(len(names))] & (np.diff(sheet.features.matrix.indptr) > 0)
    new = [[names[k] for k in np.flatnonzero(is_new & (sides == side))] for side in (0, 1)]
    if strangers := [names[k] for k in np.flatnonzero(sides < 0)]:
        skipped = f"{counted(len(strangers), 'name')} of neither side: {listed(strangers, 3)}"
        notes.append(f"Skipped {skipped}. To add them, give a column side, with row or column.")
    orders = [
        list(dict.fromkeys([nodes.names[k] for k in nodes.file_order] + more))
        for nodes, more in zip(axes, new, strict=False)
    ]
    limits.check_nodes(sum(map(len, orders)))
    larger = with_nodes(network, orders[0], orders[-1])
    if added := larger.n_nodes - network.n_nodes:
        notes.append(f"Added {counted(added, 'node')} with no links: {listed(new[0] + new[1], 3)}.")
    row_of = {key: row for row, key in enumerate(zip(sides.tolist(), names, strict=True))}
    axes = [larger.rows, larger.columns][: len(axes)]
    places = [np.array([row_of.get((s, n), -1) for n in axes[s].names]) for s in range(len(axes))]
    features = sheet.features.of_nodes(np.concatenate(places))
    if not features.known.any():
        raise InputError("No two nodes have anything in common, so they say nothing.")
    _note_gaps([each for each in places if each.max() >= 0], added, notes)
    labels = {
        title: {respell(name): text for name, text in texts.items()}
        for title, texts in (sheet.labels or {}).items()
    }
    axes = [
        replace(nodes, labels=labels_in_order(labels, nodes.names) | nodes.labels)
        if rows.max() >= 0
        else nodes
        for nodes, rows in zip(axes, places, strict=True)
    ]
    return replace(larger, rows=axes[0], columns=axes[-1], features=features)


def _note_gaps(places: list[Array], added: int, notes: list[str]) -> None:
    rows = np.concatenate(places)
    if lacking := int((rows < 0).sum()):
        note = f"There are none for {lacking:,} of the {len(rows):,} nodes."
        mismatched = added and lacking > (len(rows) - added) / 2
        notes.append(Caution(f"{note} Are the names spelled alike?") if mismatched else note)


def _sides(axes: list[Nodes], sheet: Sheet, is_in: Array, notes: list[str]) -> Array:
    """For each of the sheet's nodes, 0 for a row, 1 for a column, and -1 where nothing tells."""
    if sheet.sides is not None:
        return sheet.sides
    only = is_in & ~is_in[::-1]
    heading = words.if_telling(sheet.heading).casefold()
    headed = [side for side in (0, 1) if heading and axes[side].heading.casefold() == heading]
    if only.any(axis=1).all() and not headed:
        return np.where(is_in.any(axis=0), is_in.argmax(axis=0), -1)
    # Where both sides have the same numbers as names, the table fills one side better.
    side = (
        headed[0] if headed else int(np.lexsort((-np.array([*map(len, axes)]), is_in.sum(1)))[-1])
    )
    if not headed and not only.any():
        which = ("row", "column")[side]
        advice = "If that is wrong, give a column side, with row or column."
        notes.append(
            Caution(f"The names stand on both sides, and were taken as {which}s. {advice}")
        )
    return np.full(is_in.shape[1], side)
