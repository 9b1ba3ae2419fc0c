"""Likely missing links, each with its reasons."""

from typing import NamedTuple

import numpy as np

from spp_core.links.candidates import likeliest_in, likeliest_pairs
from spp_core.numerics.arrays import Array, Pairs, positions
from spp_core.posterior.memo import once
from spp_core.posterior.shown import snapshot_at
from spp_core.results.grouping.blocks import fitted_orders
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.outcome import Outcome, predictor
from spp_core.results.patches.catalogue import Catalogue
from spp_core.results.prediction.pairs import value_records
from spp_core.results.prediction.reasons import nearness, reasons
from spp_core.results.prediction.wanted import ANY, Limit, blocks_of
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
    def of(fit: Outcome, pairs: Pairs, probabilities: Array, join: bool = True) -> "Predicted":
        chances = predictor(fit).chances(pairs, probabilities, join)
        return Predicted(pairs, probabilities, chances, value_records(fit, pairs))

    def take(self, which: slice) -> "Predicted":
        figures = self.probabilities[which], self.chances[which]
        precisions = self.precisions and self.precisions[which]
        return Predicted(self.pairs.take(which), *figures, self.values[which], precisions)


def top_predictions(fit: Outcome, count: int, join: bool = True, limit: Limit = ANY) -> Predicted:
    return _top_predictions(fit, count, predictor(fit).is_joined(join), limit)


@once
def _top_predictions(fit: Outcome, count: int, join: bool, limit: Limit) -> Predicted:
    if limit:  # the test was of the whole list, so it gives no precision here
        found = likeliest_in(predictor(fit), blocks_of(fit, limit), count, join)
        return Predicted.of(fit, *found, join)
    predicted = Predicted.of(fit, *likeliest_pairs(predictor(fit), count, join), join)
    depths = np.arange(predicted.pairs.size) + 1
    return predicted._replace(precisions=predictor(fit).precision_at(depths, join))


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
