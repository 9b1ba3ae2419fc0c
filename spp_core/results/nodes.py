"""Find a node, and tell what the fit knows about it."""

import numpy as np

from spp_core.errors import InputError
from spp_core.links.candidates import best_of
from spp_core.numerics.arrays import Array, positions
from spp_core.posterior.memo import once
from spp_core.results.finding import closeness, folded
from spp_core.results.grouping import node_table
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.layers import layer_named
from spp_core.results.outcome import Outcome
from spp_core.results.overview import Order
from spp_core.results.patches.catalogue import Catalogue
from spp_core.results.patches.members import patch_seats
from spp_core.results.pictures.window import orders
from spp_core.results.prediction.pairs import node_numbers
from spp_core.results.prediction.predictions import Predicted, explained
from spp_core.results.prediction.wanted import ANY, Limit, blocks_of, predictor_for
from spp_core.results.records import Membership, Node, NodeDetail, Side

_AXES: dict[Side, tuple[int, ...]] = {"row": (0,), "column": (1,), "both": (0, 1)}


def search(fit: Outcome, text: str) -> Array:
    """Places in `node_table`: the best matches first, and among them those with the most links."""
    match = closeness(node_table.names(fit), _keys(fit), text)
    found = np.flatnonzero(match)
    return np.asarray(found[np.lexsort((-fit.data.whole.degrees[found], -match[found]))])


def node_named(fit: Outcome, name: str, side: Side | None = None) -> tuple[int, Side]:
    """`side` matters only where a row and a column of a bipartite network share a name."""
    for own in _sides(fit):
        numbers = node_numbers(fit)[_AXES[own][0]]
        if name in numbers and (side in (None, "both", own) or own == "both"):
            return numbers[name], own
    raise InputError(f"The network has no node named {name!r}.")


def node_records(grouping: Grouping, nodes: list[tuple[int, Side]], level: int) -> list[Node]:
    catalogue = Catalogue(grouping)
    return [_record(catalogue, node, side, level) for node, side in nodes]


def node_detail(
    grouping: Grouping,
    node: int,
    side: Side,
    missing: int = 10,
    level: int | None = None,
    limit: Limit = ANY,
) -> NodeDetail:
    fit = grouping.fit
    catalogue = Catalogue(grouping)
    level = catalogue.tree.default if level is None else level
    path = catalogue.tree.mains[1:, table_number(fit, node, side)]
    own = blocks_of(fit, limit, np.array([table_number(fit, node, side)])) if missing else []
    best = best_of(predictor_for(fit, limit), own, missing, both_ways=not limit)
    predicted = Predicted.of(fit, *best, layers=layer_named(fit, limit.in_layer))
    return NodeDetail(
        **dict(_record(catalogue, node, side, level)),
        communities=_memberships(catalogue, node, side, level),
        path=[catalogue.grouping.tag(main) if main >= 0 else None for main in path],
        bridges=_bridges(catalogue, node, side),
        missing_links=explained(grouping, predicted),
    )


def places_of(grouping: Grouping, node: int, side: Side, order: Order) -> list[int | None]:
    """Its row and its column."""
    return [
        int(at[node]) if axis in _AXES[side] else None
        for axis, at in enumerate(_positions(grouping, order))
    ]


def table_number(fit: Outcome, node: int, side: Side) -> int:
    """A node's place in `node_table`."""
    return node + fit.data.column_shift * (side == "column")


def table_node(fit: Outcome, number: int) -> tuple[int, Side]:
    shift = fit.data.column_shift
    return (number, "row") if number < shift else (number - shift, "column" if shift else "both")


def _record(catalogue: Catalogue, node: int, side: Side, level: int) -> Node:
    fit, memberships = catalogue.fit, _memberships(catalogue, node, side, level)
    nodes = fit.network.columns if side == "column" else fit.network.rows
    row, column = places_of(catalogue.grouping, node, side, "fitted")
    file_row, file_column = places_of(catalogue.grouping, node, side, "file")
    number = table_number(fit, node, side)
    main = catalogue.tree.mains[level, number]
    return Node(
        node=nodes.names[node],
        side=side,
        degree=fit.data.whole.degrees[number],
        row=row,
        column=column,
        file_row=file_row,
        file_column=file_column,
        labels={name: texts[node] for name, texts in nodes.labels.items() if texts[node]},
        community=catalogue.grouping.tag(main) if main >= 0 else None,
        probability=memberships[0].probability if main >= 0 else None,
        others=memberships[1:],
    )


def _memberships(catalogue: Catalogue, node: int, side: Side, level: int) -> list[Membership]:
    """Its main community, and then the surest."""
    table = catalogue.tree.by_node(level)
    number = table_number(catalogue.fit, node, side)
    own, main = slice(*table.indptr[number : number + 2]), catalogue.tree.mains[level, number]
    found = sorted(
        zip(table.indices[own] != main, -table.data[own], table.indices[own], strict=True)
    )
    return [
        Membership(**dict(catalogue.grouping.tag(community)), side=side, probability=-doubt)
        for _, doubt, community in found
    ]


def _bridges(catalogue: Catalogue, node: int, side: Side) -> list[Membership]:
    """The featured ones that hold it in the picture, and in most stored states."""
    fit, boxes, found = catalogue.fit, catalogue.table.boxes, []
    holds = np.zeros(len(boxes), bool)
    for axis in _AXES[side]:
        place = _positions(catalogue.grouping, "fitted")[axis][node]
        holds |= (boxes[:, 2 * axis] <= place) & (place < boxes[:, 2 * axis + 1])
    for patch in np.flatnonzero(holds & catalogue.matches.bridges).tolist():
        seats, tag = patch_seats(fit.final, patch), catalogue.tag(catalogue.entries.of_patch[patch])
        found += [
            Membership(**dict(tag), side=seats.sides[at].item(), probability=seats.probability[at])
            for at in np.flatnonzero(seats.nodes == node)
        ]
    return sorted(found, key=lambda membership: -membership.probability)


def _sides(fit: Outcome) -> list[Side]:
    return ["row", "column"] if fit.data.kind == "bipartite" else ["both"]


@once
def _positions(grouping: Grouping, order: Order) -> list[Array]:
    return [positions(nodes) for nodes in orders(grouping, order)]


@once
def _keys(fit: Outcome) -> tuple[str, ...]:
    return tuple(map(folded, node_table.names(fit)))
