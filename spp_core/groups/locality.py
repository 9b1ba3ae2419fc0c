"""Number a huge network's nodes as the fit has sorted them, while its groups are being found.

Linked nodes then lie side by side in memory. At a million nodes that halves the time.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from spp_core.groups.hierarchy import Hierarchy
from spp_core.groups.ties import heaviness
from spp_core.models.effort import HUGE
from spp_core.models.interface import State
from spp_core.models.states import PatchState
from spp_core.numerics.arrays import Array, Pairs, positions
from spp_core.posterior.chains import Final
from spp_core.posterior.shown import shown_state

Finder = Callable[[Final, Array | None], Hierarchy]


def found_in_order(find: Finder, final: Final, old: Array | None) -> Hierarchy:
    """What `find` gives, but for the luck of its search."""
    data, state = final.data, shown_state(final)
    if data.n_nodes <= HUGE or not final.settings.has_patches:
        return find(final, old)
    rows = state.row_order
    columns = state.column_order if data.column_shift else rows
    nodes = np.append(rows, columns + data.column_shift) if data.column_shift else rows
    tree = find(_renumbered(final, rows, columns), None if old is None else old[nodes])
    place = positions(nodes)
    return replace(
        tree,
        mains=tree.mains.take(place, axis=1),
        centrality=tree.centrality.take(place, axis=1),
        members=tree.members[:, place].sorted_indices(),
    )


def _renumbered(final: Final, rows: Array, columns: Array) -> Final:
    """Only what communities are found from: the links, and each draw's orders and activities."""
    data, row_place, column_place = final.data, positions(rows), positions(columns)
    links = data.as_stored(Pairs(row_place[data.links.rows], column_place[data.links.columns]))
    order = np.argsort(links.codes(data.shape[1]))

    def moved(state: State) -> State:
        assert isinstance(state, PatchState)
        return replace(
            state,
            row_order=row_place[state.row_order],
            column_order=column_place[state.column_order],
            row_activity=state.activities[0][rows],
            column_activity=state.activities[1][columns],
        )

    chains = [
        replace(c, state=moved(c.state), draws={at: moved(draw) for at, draw in c.draws.items()})
        for c in final.chains
        if c.state
    ]
    data = replace(data, links=links.take(order), link_values=data.link_values[order])
    return Final(replace(final, data=data, chains=chains, heaviness=heaviness(final)[order]))
