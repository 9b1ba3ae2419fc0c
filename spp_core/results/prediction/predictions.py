"""Likely missing links, each with its reasons."""

from typing import NamedTuple

import numpy as np

from spp_core.data.cells import as_cells, of_cells
from spp_core.links.candidates import likeliest_in, likeliest_pairs
from spp_core.numerics.arrays import Array, Pairs, positions
from spp_core.posterior.memo import once
from spp_core.posterior.shown import snapshot_at
from spp_core.results.grouping.blocks import fitted_orders
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.layers import layer_named, layer_names
from spp_core.results.outcome import Outcome, cell_predictor, predictor
from spp_core.results.patches.catalogue import Catalogue
from spp_core.results.prediction.pairs import value_records
from spp_core.results.prediction.reasons import nearness, reasons
from spp_core.results.prediction.wanted import ANY, Limit, blocks_of, predictor_for
from spp_core.results.records import MissingLink, Value

PREDICTIONS = 1000


class Predicted(NamedTuple):
    pairs: Pairs
    probabilities: Array
    chances: Array
    values: list[Value]
    precisions: list[float | None] | None = None
    """For a list from the top: the precision measured down to each pair."""

    @staticmethod
    def of(
        fit: Outcome,
        pairs: Pairs,
        probabilities: Array,
        join: bool = True,
        layers: Array | int | None = None,
    ) -> "Predicted":
        """`layers` are those that the probabilities are of; -1 for any."""
        chances = chances_in(fit, pairs, -1 if layers is None else layers, probabilities, join)
        if layers is None:
            return Predicted(pairs, probabilities, chances, value_records(fit, pairs))
        names = (*layer_names(fit), None)
        values = [Value(layer=names[layer]) for layer in np.broadcast_to(layers, pairs.size)]
        return Predicted(pairs, probabilities, chances, values)

    def take(self, which: slice) -> "Predicted":
        figures = self.probabilities[which], self.chances[which]
        precisions = self.precisions and self.precisions[which]
        return Predicted(self.pairs.take(which), *figures, self.values[which], precisions)


def top_predictions(fit: Outcome, count: int, join: bool = True, limit: Limit = ANY) -> Predicted:
    return _top_predictions(fit, count, predictor(fit).is_joined(join), limit)


@once
def _top_predictions(fit: Outcome, count: int, join: bool, limit: Limit) -> Predicted:
    layer, own = layer_named(fit, limit.in_layer), predictor_for(fit, limit)
    if limit:  # the test was of the whole list, so it gives no precision here
        return Predicted.of(
            fit, *likeliest_in(own, blocks_of(fit, limit), count, join), join, layer
        )
    if fit.data.cells and layer is None:
        own = cell_predictor(fit)
        cells, probabilities = own.likeliest(count, join)
        pairs, layers = of_cells(cells, fit.data.shape[1])
        predicted = Predicted.of(fit, pairs, probabilities, join, layers)
    else:
        predicted = Predicted.of(fit, *likeliest_pairs(own, count, join), join, layer)
    depths = np.arange(predicted.pairs.size) + 1
    return predicted._replace(precisions=own.precision_at(depths, join))


def chances_in(
    fit: Outcome, pairs: Pairs, layers: Array | int, probabilities: Array, join: bool
) -> Array:
    """Of being right, from what `predicted_in` gives."""
    anywhere = predictor(fit).chances(pairs, probabilities, join)
    if not fit.data.cells:
        return anywhere
    cells = as_cells(fit.data.as_stored(pairs), layers, fit.data.shape[1])
    return np.where(layers < 0, anywhere, cell_predictor(fit).chances(cells, probabilities, join))


def predicted_in(fit: Outcome, pairs: Pairs, layers: Array, join: bool = True) -> Array:
    """Each pair's probability in its layer, or in any where that is -1."""
    found, anywhere = np.empty(pairs.size), layers < 0
    if anywhere.any():
        found[anywhere] = predictor(fit).predict(pairs.take(anywhere), join)
    if not anywhere.all():
        some = ~anywhere
        found[some] = cell_predictor(fit).of_pairs(pairs.take(some), layers[some], join)
    return found


def explained(grouping: Grouping, predicted: Predicted) -> list[MissingLink]:
    fit = grouping.fit
    order, catalogue = (
        fitted_orders(fit, snapshot_at(fit.final)),
        Catalogue(grouping),
    )
    pairs, found = predicted.pairs, []
    rows = positions(order[0])[pairs.rows].tolist()
    columns = positions(order[1])[pairs.columns].tolist()
    returned = (fit.data.whole.values_of(pairs.mirrored()) > 0) & (fit.data.kind == "directed")
    for place, (source, target) in enumerate(zip(*pairs, strict=True)):
        row, column, returns = rows[place], columns[place], bool(returned[place])
        over = catalogue.tags_over(row, column)
        near = nearness(fit, source, target)
        found.append(
            MissingLink(
                source=fit.network.rows.names[source],
                target=fit.network.columns.names[target],
                probability=predicted.probabilities[place],
                chance=predicted.chances[place],
                precision=predicted.precisions[place] if predicted.precisions else None,
                row=row,
                column=column,
                patches=over,
                shared_neighbours=near.shared,
                returns_link=returns,
                reasons=reasons(fit, source, target, over, near, returns),
                **dict(predicted.values[place]),
            )
        )
    return found
