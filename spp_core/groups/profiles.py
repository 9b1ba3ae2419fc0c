"""Each node as a point, near those that the chains expect to link to the same others.

A node's profile is the root of its fitted intensity to every node, and from every node. Roots put
the distance between two profiles on Hellinger's scale. Only a few dozen factors of them are kept.
"""

import math

import numpy as np
from scipy.sparse.linalg import LinearOperator

from spp_core.data.masked import Data
from spp_core.groups.witnesses import Intensity, panels, witnesses
from spp_core.models.interface import State
from spp_core.numerics.arrays import Array
from spp_core.numerics.embedding import orthonormal, projected_rows
from spp_core.posterior.chains import Final
from spp_core.posterior.memo import once

FACTORS = 32
SIZE_WEIGHT = 0.3
"""Profiles are scaled to length 1. The logarithm of their length is one more coordinate."""
_APART = 100.0
"""Between the sides of a bipartite network."""
_MOST_STATES, _NODES_IN_ALL_STATES = 16, 400_000


@once
def profiles(final: Final) -> tuple[Array, list[Array]]:
    """[node, coordinate] by all chains together, and by each of the `panels` alone."""
    data, every, parts = final.data, witnesses(final), panels(final)
    budget = min(_MOST_STATES, _NODES_IN_ALL_STATES // data.n_nodes)
    parts = parts[: max(budget, 2)]
    each = max(budget // len(parts), 1)
    states = [[every[at] for at in part[:: math.ceil(len(part) / each)]] for part in parts]
    pooled = _operator(final, [state for panel in states for state in panel])
    start = np.random.default_rng(0).standard_normal((pooled.shape[1], min(FACTORS, data.n_nodes)))
    basis = orthonormal(pooled.T @ projected_rows(pooled, start))
    rows = [_operator(final, panel) @ basis for panel in states]
    return _points(data, np.mean(rows, axis=0)), [_points(data, own) for own in rows]


def _points(data: Data, rows: Array) -> Array:
    lengths = np.linalg.norm(rows, axis=1) + 1e-30
    size = SIZE_WEIGHT * np.log(lengths * np.sqrt(data.degrees + 1))
    side = _APART * (np.arange(data.n_nodes) < data.column_shift)
    return np.column_stack([rows / lengths[:, None], size, side])


def _operator(final: Final, states: list[State]) -> LinearOperator:
    """All profiles as rows, each divided by the root of its degree so that hubs do not rule."""
    data, (height, width) = final.data, final.data.shape
    scale = (data.degrees[:, None] + 1.0) ** -0.5 / len(states)
    terms = [
        (
            Intensity.of(state, final.mirrored, np.sqrt(state.rates), state.background_rate**0.5),
            np.sqrt(state.activities[0])[:, None],
            np.sqrt(state.activities[1])[:, None],
        )
        for state in states
    ]

    def sent(vectors: Array) -> Array:
        return np.asarray(sum(a * x.times(b * vectors) for x, a, b in terms))

    def received(vectors: Array) -> Array:
        return np.asarray(sum(b * x.transposed().times(a * vectors) for x, a, b in terms))

    def forwards(vectors: Array) -> Array:
        if final.mirrored:
            return np.asarray(scale * sent(vectors))
        rows = np.zeros((data.n_nodes, vectors.shape[1]))
        rows[:height] += sent(vectors[:width])
        rows[-width:] += received(vectors[width:])
        return np.asarray(scale * rows)

    def backwards(rows: Array) -> Array:
        rows = scale * rows
        return (
            sent(rows)
            if final.mirrored
            else np.vstack([received(rows[:height]), sent(rows[-width:])])
        )

    shape = data.n_nodes, width if final.mirrored else width + height
    return LinearOperator(shape, forwards, backwards, forwards, float, backwards)
