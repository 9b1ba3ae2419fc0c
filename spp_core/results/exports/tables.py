"""The CSV and JSON files of a fit."""

from operator import attrgetter
from typing import Any, get_args

import numpy as np
from pydantic import TypeAdapter

from spp_core.numerics.arrays import Array, positions
from spp_core.results.grouping.between import role_links
from spp_core.results.grouping.blocks import inner_links
from spp_core.results.grouping.grouping import grouping_of
from spp_core.results.grouping.node_table import names, node_columns
from spp_core.results.grouping.view import View, group_facts
from spp_core.results.layers import layers_of_group
from spp_core.results.outcome import Outcome, family_of, predictor
from spp_core.results.overview import LayerScore
from spp_core.results.patches.catalogue import Catalogue, communities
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
from spp_core.results.text import as_csv, columns_as_csv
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
    grouping, _, _ = shown = view.of("communities")
    groups, tree, seats = shown.listed, grouping.tree, grouping.seats(shown.listed)
    nodes = seats.nodes + tree.column_shift * (seats.sides == "column")

    def each(values: Any) -> Array:
        return np.array(values, object).repeat(tree.sizes[groups])

    return _arrays_csv(
        community=each(grouping.numbers[groups]),
        node=np.array(names(grouping.fit), object)[nodes],
        side=seats.sides,
        probability=seats.probability.round(4),
        name=each(grouping.names(groups)),
        main=seats.main,
        support=each(tree.support[groups].round(4)),
    )


def nodes_csv(view: View) -> bytes:
    return columns_as_csv(node_columns(view))


def levels_csv(kind: GroupKind, view: View) -> bytes:
    grouping = grouping_of(view.grouping.fit, kind)
    tree, levels = grouping.tree, grouping.levels()
    listed = [tree.at(each.level) for each in levels]
    groups, counts = np.concatenate([np.empty(0, int), *listed]), [*map(len, listed)]
    links, pairs = (each[groups] for each in inner_links(grouping.fit.final, tree))
    parents, last = grouping.numbers[tree.parent[groups]], {}
    if kind == "communities":
        last["modularity"] = np.repeat([each.modularity or 0.0 for each in levels], counts)
    return _arrays_csv(
        level=np.repeat([each.level for each in levels], counts),
        **{grouping.noun: grouping.numbers[groups]},
        parent=np.where(parents, parents.astype(object), ""),
        size=tree.sizes[groups],
        links=links,
        density=links / pairs.clip(1),
        name=np.array(grouping.names(groups), object),
        support=tree.support[groups].round(4),
        **last,
    )


def roles_csv(view: View) -> bytes:
    header = "from_role", "to_role", "links", "density"
    return as_csv(header, map(attrgetter(*header), role_links(*view.of("roles")[:2])))


def patches_csv(view: View) -> bytes:
    grouping, level, _ = view.of("communities")
    catalogue = Catalogue(grouping)
    columns = catalogue.columns(catalogue.listed(level), level)
    return columns_as_csv({name: columns[name] for name in _PATCH_COLUMNS})


def predictions_csv(view: View, wanted: Wanted) -> bytes:
    fit = view.grouping.fit
    return _pairs_csv(fit, top_predictions(fit, PREDICTIONS, limit=wanted.limit))


def suggestions_csv(view: View, wanted: Wanted) -> bytes:
    return Suggestions.of(view.grouping.fit, wanted.per_node, limit=wanted.limit).csv()


def reasons_csv(view: View, wanted: Wanted) -> bytes:
    fit = view.grouping.fit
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
    name, places = np.array(names(fit), object), np.arange(len(order.rows))
    if network.kind != "bipartite":
        column = positions(order.columns)[order.rows]
        return _arrays_csv(node=name[order.rows], row=places, column=column)
    height, width = network.shape
    return columns_as_csv(
        {
            "node": name[np.append(order.rows, order.columns + height)].tolist(),
            "row": [*range(height), *[None] * width],
            "column": [*[None] * height, *range(width)],
        }
    )


def _arrays_csv(**columns: Array) -> bytes:
    return columns_as_csv({name: cells.tolist() for name, cells in columns.items()})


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
