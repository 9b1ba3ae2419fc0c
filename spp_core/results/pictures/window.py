"""A window on the matrix: which nodes it holds, and what stands in each cell."""

from typing import NamedTuple

from pydantic import BaseModel, Field

from spp_core.data.cells import as_cells, layer_of
from spp_core.data.masked import Data
from spp_core.errors import InputError
from spp_core.links.probabilities import mean_score
from spp_core.models.interface import State
from spp_core.numerics.arrays import Array, Pairs
from spp_core.posterior.memo import once
from spp_core.posterior.shown import shown_state, snapshot_at
from spp_core.results.grouping.blocks import fitted_orders, tree_orders
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.layers import layer_named
from spp_core.results.outcome import Outcome, cell_predictor, family_of, predictor, scored
from spp_core.results.overview import Order
from spp_core.results.patches.catalogue import Catalogue
from spp_core.results.prediction.pairs import value_records
from spp_core.results.records import Cell


class Arrangement(BaseModel):
    order: Order = "fitted"
    snapshot: int | None = Field(
        default=None, ge=0, description="Show the latest stored state up to this sweep."
    )
    in_layer: str | None = Field(default=None, description="Show only this layer of the network.")


class Window(Arrangement):
    """Positions start at 0 and ends are exclusive. An end past the matrix stops at its edge."""

    row_start: int = Field(default=0, ge=0)
    row_end: int | None = Field(default=None, ge=1)
    column_start: int = Field(default=0, ge=0)
    column_end: int | None = Field(default=None, ge=1)


class Visible(NamedTuple):
    """The node at each position of a window."""

    rows: Array
    columns: Array


def orders(grouping: Grouping, order: Order, sweep: int | None = None) -> Visible:
    fit = grouping.fit
    if order == "file":
        return Visible(fit.network.rows.file_order, fit.network.columns.file_order)
    if order == "communities":
        return Visible(*tree_orders(fit.final, grouping.tree))
    return Visible(*fitted_orders(fit, snapshot_at(fit.final, sweep)))


def visible(grouping: Grouping, window: Window) -> Visible:
    rows, columns = orders(grouping, window.order, window.snapshot)
    return Visible(
        between(rows, window.row_start, window.row_end, "row"),
        between(columns, window.column_start, window.column_end, "column"),
    )


def split_shown(fit: Outcome, view: Arrangement) -> Data:
    layer = layer_named(fit, view.in_layer)
    return fit.data if layer is None else _split_of_layer(fit, layer)


@once
def _split_of_layer(fit: Outcome, layer: int) -> Data:
    return layer_of(fit.data, layer)[0]


def chances_shown(fit: Outcome, state: State, pairs: Pairs, view: Arrangement) -> Array:
    """In one state."""
    if (layer := layer_named(fit, view.in_layer)) is not None:
        pairs = as_cells(fit.data.as_stored(pairs), layer, fit.data.shape[1])
    return mean_score(scored(fit), [state], pairs)


def between(order: Array, start: int, end: int | None, axis: str) -> Array:
    if start >= len(order):
        raise InputError(f"There is no {axis} {start}: the last is {len(order) - 1}.")
    if end is not None and end <= start:
        raise InputError(f"The window is empty: its {axis}s start at {start} and end at {end}.")
    return order[start:end]


def cell(grouping: Grouping, row: int, column: int, view: Arrangement) -> Cell:
    """In a replay, the probability is that of the state shown."""
    fit = grouping.fit
    sweep = snapshot_at(fit.final, view.snapshot)
    state, (rows, columns) = shown_state(fit.final, sweep), orders(grouping, view.order, sweep)
    pair = Pairs.of(
        between(rows, row, None, "row")[:1], between(columns, column, None, "column")[:1]
    )
    found = Cell(
        source=fit.network.rows.names[pair.rows[0]],
        target=fit.network.columns.names[pair.columns[0]],
        linked=None,
        role="diagonal",
        value=None,
        probability=None,
        patches=[],
    )
    if fit.data.on_diagonal(pair)[0]:
        return found

    data, layer = split_shown(fit, view), layer_named(fit, view.in_layer)
    masked, value = data.places_in_masked(pair), int(data.whole.values_of(pair)[0])
    held_out = masked[0] in data.held_out or masked[0] in data.probes
    found.role = "training" if masked[0] < 0 else "held-out" if held_out else "unknown"
    found.linked = None if found.role == "unknown" else value > 0
    if fit.settings.values != "binary" and found.role != "unknown" and data.whole.is_listed(pair):
        found.value = family_of(fit).text(fit.network, int(fit.network.places_of(pair)[0]))

    place = (
        int((state.row_order == pair.rows).argmax()),
        int((state.column_order == pair[1]).argmax()),
    )
    found.patches = Catalogue(grouping, sweep).tags_over(*place)
    if sweep != snapshot_at(fit.final):
        found.probability = float(chances_shown(fit, state, pair, view)[0])
        return found
    if layer is not None:
        found.probability = float(cell_predictor(fit).of_pairs(pair, layer)[0])
        return found
    found.probability = float(predictor(fit).predict(pair)[0])
    return found.model_copy(update=dict(value_records(fit, pair)[0]))
