from dataclasses import replace

import numpy as np
import pytest

from spp_core.models.registry import model_for
from spp_core.storage.checking import Stored
from spp_core.storage.states import states_from_arrays, states_to_arrays
from tests.networks import planted_groups, run_chain


@pytest.fixture(scope="module", params=["directed", "undirected", "bipartite"])
def sparse(request):
    return run_chain(planted_groups(request.param, 60, 4, 0.07, 0.003), sweeps=36)


def test_a_state_keeps_the_means_that_its_activities_scatter_about(sparse):
    data, _, chain = sparse
    for axis in ("row", "column")[: 1 + (data.kind != "undirected")]:
        drawn, means = (
            np.array([draw.parameters[f"{axis}_{name}"] for draw in chain.draws.values()])
            for name in ("activity", "expected")
        )
        assert (drawn / means).mean() == pytest.approx(1, abs=0.02)
        assert means.std(axis=0).mean() < 0.7 * drawn.std(axis=0).mean()


def test_scores_use_the_means_or_else_the_draws_of_an_older_state(sparse):
    data, settings, chain = sparse
    model, state = model_for(data, settings), chain.state
    older = replace(state, row_expected=None, column_expected=None)
    rows = state.row_expected.astype(float)
    columns = rows if data.kind == "undirected" else state.column_expected.astype(float)
    at_means = replace(older, row_activity=rows, column_activity=columns)
    now, then, plugged = (model.score(each, data.masked) for each in (state, older, at_means))
    assert np.allclose(now, plugged) and not np.allclose(now, then)


def test_an_array_of_both_axes_is_stored_once(sparse):
    data, settings, chain = sparse
    [state] = states_from_arrays(Stored("chain", states_to_arrays([chain.state])), settings, data)
    assert (state.row_order is state.column_order) == (data.kind != "bipartite")
    assert (state.column_order == chain.state.column_order).all()
