"""The CSV and JSON files of a fit."""

from collections.abc import Iterator
from operator import attrgetter
from typing import get_args

from pydantic import TypeAdapter

from spp_core.numerics.arrays import positions
from spp_core.results.grouping.between import role_links
from spp_core.results.grouping.blocks import inner_links
from spp_core.results.grouping.grouping import grouping_of
from spp_core.results.grouping.node_table import node_columns
from spp_core.results.grouping.seats import name_of
from spp_core.results.grouping.view import View, group_facts
from spp_core.results.layers import layers_of_group
from spp_core.results.outcome import Outcome, family_of, predictor
from spp_core.results.overview import LayerScore
from spp_core.results.patches.catalogue import communities, patches
from spp_core.results.pictures.window import orders
from spp_core.results.prediction.predictions import (
    PREDICTIONS,
    Predicted,
    explained,
    predicted_in,
    top_predictions,
)
from spp_core.results.prediction.suggestions import Suggestions
from spp_core.results.prediction.wanted import Wanted
from spp_core.results.records import Community
from spp_core.results.scoring import summary
from spp_core.results.text import as_csv, for_spreadsheet
from spp_core.settings import GroupKind

_PATCH_COLUMNS = (
    "rank", "type", "row_start", "column_start", "n_rows", "n_columns", "rate", "density",
    "links_explained", "share", "links", "featured", "variant_of", "name", "size",
)  # fmt: skip


def summary_json(view: View) -> bytes:
    told = summary(view.grouping.fit).model_copy(update=group_facts(view))
    return told.model_dump_json(indent=2).encode() + b"\n"


def communities_json(view: View) -> bytes:
    found = communities(*view.of("communities")[:2])
    return TypeAdapter(list[Community]).dump_json(found, indent=2) + b"\n"


def communities_csv(view: View) -> bytes:
    grouping, level, _ = view.of("communities")

    def rows() -> Iterator[tuple[object, ...]]:
        for community in grouping.tree.at(level).tolist():
            tag, seats = grouping.tag(community), grouping.seats(community)
            support = round(float(grouping.tree.support[community]), 4)
            for node, side, chance, main in zip(*(each.tolist() for each in seats), strict=True):
                name = name_of(grouping.fit, node, side)
                yield tag.rank, name, side, round(chance, 4), tag.name, main, support

    return as_csv(("community", "node", "side", "probability", "name", "main", "support"), rows())


def nodes_csv(view: View) -> bytes:
    columns = node_columns(view)
    return as_csv([*map(for_spreadsheet, columns)], zip(*columns.values(), strict=True))


def levels_csv(kind: GroupKind, view: View) -> bytes:
    grouping = grouping_of(view.grouping.fit, kind)
    tree, numbers = grouping.tree, grouping.numbers
    links, pairs = inner_links(grouping.fit.final, tree)
    figures = list(
        zip(*(x.tolist() for x in (tree.sizes, links, links / pairs.clip(1))), strict=True)
    )
    support = tree.support.round(4).tolist()
    rows = (
        (
            level,
            numbers[g],
            numbers[tree.parent[g]] or None,
            *figures[g],
            grouping.name(g),
            support[g],
            *[grouping.levels()[level - 1].modularity] * (kind == "communities"),
        )
        for level in range(1, tree.n_levels + 1)
        for g in tree.at(level).tolist()
    )
    header = "level", grouping.noun, "parent", "size", "links", "density", "name", "support"
    return as_csv([*header, *["modularity"] * (kind == "communities")], rows)


def roles_csv(view: View) -> bytes:
    header = "from_role", "to_role", "links", "density"
    return as_csv(header, map(attrgetter(*header), role_links(*view.of("roles")[:2])))


def patches_csv(view: View) -> bytes:
    found = patches(*view.of("communities")[:2])
    return as_csv(_PATCH_COLUMNS, map(attrgetter(*_PATCH_COLUMNS), found))


def predictions_csv(fit: Outcome, wanted: Wanted) -> bytes:
    return _pairs_csv(fit, top_predictions(fit, PREDICTIONS, limit=wanted.limit))


def suggestions_csv(fit: Outcome, wanted: Wanted) -> bytes:
    return Suggestions.of(fit, wanted.per_node, limit=wanted.limit).csv()


def reasons_csv(fit: Outcome, wanted: Wanted) -> bytes:
    header = "source", "target", "probability", "precision", "shared_neighbours"
    found, layered = top_predictions(fit, PREDICTIONS, limit=wanted.limit), bool(fit.data.cells)
    rows = (
        (
            *(getattr(link, name) for name in header),
            " ".join(link.reasons),
            link.chance,
            *[link.layer][:layered],
        )
        for link in explained(grouping_of(fit, "communities"), found)
    )
    return as_csv((*header, "reasons", "chance", *["layer"][:layered]), rows)


def unknown_csv(fit: Outcome) -> bytes:
    pairs, layers = fit.network.unknown, fit.network.layers_of_unknown
    if not fit.data.cells:
        return _pairs_csv(fit, Predicted.of(fit, pairs, predictor(fit).predict(pairs)))
    return _pairs_csv(fit, Predicted.of(fit, pairs, predicted_in(fit, pairs, layers), True, layers))


def layers_csv(fit: Outcome) -> bytes:
    header = tuple(LayerScore.model_fields)
    return as_csv(header, map(attrgetter(*header), summary(fit).layers))


def group_layers_csv(view: View) -> bytes:
    rows = (
        (grouping.noun, grouping.numbers[group], share.label, share.count, round(share.share, 4))
        for grouping, level, _ in map(view.of, get_args(GroupKind))
        for group in grouping.tree.at(level).tolist()
        for share in layers_of_group(grouping.fit, grouping.tree, group)
    )
    return as_csv(("grouping", "group", "layer", "links", "share"), rows)


def order_csv(fit: Outcome) -> bytes:
    network, order = fit.network, orders(grouping_of(fit, "communities"), "fitted")
    row_nodes = enumerate(order.rows.tolist())
    if network.kind == "bipartite":
        rows: list[tuple[object, ...]] = [(network.rows.names[n], at, None) for at, n in row_nodes]
        rows += [(network.columns.names[n], None, at) for at, n in enumerate(order.columns)]
    else:
        column = positions(order.columns).tolist()
        rows = [(network.rows.names[node], at, column[node]) for at, node in row_nodes]
    return as_csv(("node", "row", "column"), rows)


def _pairs_csv(fit: Outcome, predicted: Predicted) -> bytes:
    extra = family_of(fit).columns
    sources, targets = fit.network.rows.names, fit.network.columns.names
    rows = (
        (sources[row], targets[column], chance, *(getattr(value, name) for name in extra))
        for row, column, chance, value in zip(
            *predicted.pairs, predicted.probabilities.tolist(), predicted.values, strict=True
        )
    )
    return as_csv(("source", "target", "probability", *extra), rows)
