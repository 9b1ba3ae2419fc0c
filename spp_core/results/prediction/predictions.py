"""Likely missing links, each with its reasons."""

from typing import NamedTuple

import numpy as np

from spp_core.links.candidates import likeliest_pairs
from spp_core.numerics.arrays import Array, Pairs, positions
from spp_core.posterior.memo import once
from spp_core.posterior.shown import snapshot_at
from spp_core.results.grouping.blocks import fitted_orders
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.outcome import Outcome, predictor
from spp_core.results.patches.catalogue import Catalogue
from spp_core.results.prediction.pairs import value_records
from spp_core.results.prediction.reasons import nearness, reasons
from spp_core.results.records import MissingLink, Value

PREDICTIONS = 1000


class Predicted(NamedTuple):
    pairs: Pairs
    probabilities: Array
    values: list[Value]
    precisions: list[float | None] | None = None
    """For a list from the top: the precision measured down to each pair."""

    def take(self, which: slice) -> "Predicted":
        precisions = self.precisions and self.precisions[which]
        return Predicted(
            self.pairs.take(which), self.probabilities[which], self.values[which], precisions
        )


def top_predictions(fit: Outcome, count: int, join: bool = True) -> Predicted:
    return _top_predictions(fit, count, predictor(fit).is_joined(join))


@once
def _top_predictions(fit: Outcome, count: int, join: bool) -> Predicted:
    pairs, chance = likeliest_pairs(predictor(fit), count, join)
    precisions = predictor(fit).precision_at(np.arange(pairs.size) + 1, join)
    return Predicted(pairs, chance, value_records(fit, pairs), precisions)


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
