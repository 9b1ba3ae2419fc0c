"""One patch in full: its members, its neighbours among the patches, and a node-link drawing."""

from typing import Any, get_args

import networkx as nx
import numpy as np

from spp_core.numerics.arrays import Array, Pairs, positions
from spp_core.posterior.boxes import cells_above_diagonal, side_lengths
from spp_core.posterior.memo import once
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.grouping.seats import name_of
from spp_core.results.labels import shares
from spp_core.results.layers import layer_shares
from spp_core.results.outcome import family_of
from spp_core.results.patches.catalogue import Catalogue
from spp_core.results.pictures.palette import category_color
from spp_core.results.records import Box, Drawing, DrawnNode, Overlap, PatchDetail, Side

MOST_DRAWN = 60
MOST_OVERLAPS = 12
_NEARLY_ALL = 0.9


def patch_detail(grouping: Grouping, rank: int, most_members: int | None = None) -> PatchDetail:
    fit, catalogue = grouping.fit, Catalogue(grouping)
    entry = catalogue.entry_numbered(rank)
    (patch,) = catalogue.patches(np.array([entry]))
    listed = dict(patch)
    if (community := catalogue.entries.group[[entry]]) >= 0:
        listed |= dict(catalogue.grouping.records(community, most_members)[0])
    else:
        block = Box(**patch.model_dump(include=set(Box.model_fields)))
        listed |= catalogue.seats(entry).described(fit, most_members) | {"block": block}
    carried: dict[str, Any] = {}
    if fit.settings.values != "binary":
        inside = fit.network.places_of(_links_inside(catalogue, entry))
        carried = family_of(fit).described(fit.network, inside)
    types = carried.pop("types", np.empty(0, int))
    if "layers" in carried:
        listed.setdefault("layers", layer_shares(fit, carried.pop("layers")))
    return PatchDetail(
        **listed,
        background_density=fit.final.data.density,
        overlaps=_overlaps(catalogue, entry, np.array(list(dict(listed["block"]).values()))),
        drawing=_drawing(grouping, entry),
        types=shares(family_of(fit).type_names(fit.network), types, category_color),
        **carried,
    )


def _links_inside(catalogue: Catalogue, entry: int) -> Pairs:
    fit, state, links = catalogue.fit, catalogue.table.state, catalogue.fit.data.whole.links
    if (community := catalogue.entries.group[entry]) >= 0:
        rows, columns = (
            members[[community]].toarray()[0] > 0 for members in catalogue.tree.on_axes()
        )
        return links.take(rows[links.rows] & columns[links.columns])
    if not fit.final.mirrored:
        links = fit.data.cells_of(links)
    cells = Pairs(positions(state.row_order)[links.rows], positions(state.column_order)[links[1]])
    rows, columns = cells.upper() if fit.final.mirrored else cells
    top, bottom, left, right = catalogue.table.boxes[catalogue.entries.patch[entry]]
    inside = (top <= rows) & (rows < bottom) & (left <= columns) & (columns < right)
    return links.take(inside)


def _overlaps(catalogue: Catalogue, entry: int, box: Array) -> list[Overlap]:
    """The patches that meet its box: featured ones first, and then those most like it."""
    boxes, listed = np.vstack([catalogue.table.boxes, box]), catalogue.entries.of_patch
    common = np.empty_like(boxes)
    common[:, ::2] = np.maximum(boxes[:, ::2], box[::2])
    common[:, 1::2] = np.maximum(np.minimum(boxes[:, 1::2], box[1::2]), common[:, ::2])
    cells, shared = (
        cells_above_diagonal(some)
        if catalogue.fit.final.mirrored
        else np.multiply(*side_lengths(some))
        for some in (boxes, common)
    )
    others = np.flatnonzero((shared[:-1] > 0) & (listed != entry))
    unlike = (cells[others] + cells[-1]) / shared[others]
    found = []
    for other in others[np.lexsort((unlike, ~catalogue.featured()[listed[others]]))][
        :MOST_OVERLAPS
    ]:
        nested = shared[other] >= _NEARLY_ALL * min(cells[-1], cells[other])
        smaller = cells[-1] <= cells[other]
        found.append(
            Overlap(
                **dict(catalogue.tag(listed[other])),
                relation=("inside" if smaller else "contains") if nested else "overlaps",
                share=shared[other] / cells[-1],
            )
        )
    return found


@once
def _drawing(grouping: Grouping, entry: int) -> Drawing:
    fit = grouping.fit
    seated = Catalogue(grouping).seats(entry)
    # The sides take turns, so that a small one is not crowded out.
    turn = sum((seated.sides == side) * np.cumsum(seated.sides == side) for side in get_args(Side))
    drawn = seated.take(np.argsort(turn, kind="stable")[:MOST_DRAWN])
    nodes = drawn.nodes.astype(np.int32)
    sources, targets = np.flatnonzero(drawn.sides != "column"), np.flatnonzero(drawn.sides != "row")
    places = Pairs.of(np.repeat(sources, len(targets)), np.tile(targets, len(sources)))
    places = places.take(
        fit.data.whole.values_of(Pairs(nodes[places.rows], nodes[places.columns])) > 0
    )
    if fit.data.kind == "undirected":
        places = places.upper()
    links = sorted(set(zip(places.rows.tolist(), places.columns.tolist(), strict=True)))

    graph = nx.empty_graph(drawn.size)
    graph.add_edges_from(links)
    return Drawing(
        nodes=[
            DrawnNode(
                node=name_of(fit, nodes[place], drawn.sides[place]),
                side=drawn.sides[place].item(),
                x=x,
                y=y,
                degree=graph.degree[place],
                probability=drawn.probability[place],
            )
            for place, (x, y) in enumerate(_spread(graph))
        ],
        links=links,
    )


def _spread(graph: nx.Graph) -> Array:
    """Places in the unit square, at distances like those along the links."""
    if len(graph) < 2:
        return np.full((len(graph), 2), 0.5)
    steps = nx.floyd_warshall_numpy(graph)
    steps[np.isinf(steps)] = steps[np.isfinite(steps)].max() + 1
    distances = {node: dict(enumerate(row)) for node, row in enumerate(steps)}
    points = np.array(list(nx.kamada_kawai_layout(graph, dist=distances).values()))
    points -= (points.max(axis=0) + points.min(axis=0)) / 2
    return np.asarray(0.5 + points / (2 * np.abs(points).max()))
