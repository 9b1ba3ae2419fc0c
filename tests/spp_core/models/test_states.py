from dataclasses import fields

import numpy as np
import pytest

from spp_core.errors import InputError
from spp_core.models.interface import State
from spp_core.models.states import MtaState, PatchState, restored

ORDER = np.arange(3, dtype=np.int32)
SHARED = State(ORDER, ORDER[:2], np.empty((0, 4), np.int32), np.empty(0), 0)
PRIOR = {"theta": np.full(2, 0.5)} | dict.fromkeys(
    ["tau", "gamma", "beta", "background"], np.array(0.25)
)


@pytest.mark.parametrize("record", State.__subclasses__())
def test_stored_fields_come_back_as_their_own_record(record):
    own = [field.name for field in fields(record) if field.kw_only]
    state = restored(SHARED, {name: np.array([place]) for place, name in enumerate(own)})
    assert type(state) is record
    assert [(name, *array) for name, array in state.parameters.items()] == [
        (name, place) for place, name in enumerate(own)
    ]


def test_a_number_is_a_float_in_the_state_and_an_array_in_the_file():
    state = restored(SHARED, PRIOR)
    assert (type(state), type(state.tau), state.burst) == (PatchState, float, None)
    assert list(state.parameters) == list(PRIOR)
    assert (state.parameters["tau"].shape, state.parameters["tau"].dtype) == ((), np.float64)


@pytest.mark.parametrize("parameters", [{}, {"theta": ORDER}, PRIOR | {"thetta": ORDER}])
def test_fields_of_no_model_are_refused(parameters):
    with pytest.raises(InputError, match="no model has the fields"):
        restored(SHARED, parameters)


def test_every_state_has_a_background_rate_and_activities():
    active = restored(SHARED, PRIOR | {"row_activity": ORDER, "column_activity": ORDER[1:]})
    tiled = restored(SHARED, {f.name: np.array(0.5) for f in fields(MtaState) if f.kw_only})
    found = [
        (state.background_rate, *(axis.tolist() for axis in state.activities))
        for state in (SHARED, active, tiled)
    ]
    assert found == [(0, [1, 1, 1], [1, 1]), (0.25, [0, 1, 2], [1, 2]), (0.5, [1, 1, 1], [1, 1])]
