"""How well a fit finds the patches from which its network was drawn."""

import numpy as np
from pydantic import BaseModel, Field

from spp_core.arrays import Array, positions
from spp_core.model import State
from spp_core.prior.draw import PriorDraw
from spp_core.prior.links import Planted

FOUND = 0.5
"""The overlap from which a planted patch counts as found."""


class Match(BaseModel):
    """A planted patch, and the fitted one that is most like it."""

    number: int = Field(description="From 1, in order of time.")
    shape: tuple[int, int]
    links: float = Field(description="The links that it would give on its own.")
    density: float = Field(description="Its link probability on its own.")
    fitted_shape: tuple[int, int] | None
    overlap: float = Field(description="Pairs in both patches over pairs in either.")
    found: bool


def overlaps(draw: PriorDraw, planted: Planted, state: State) -> Array:
    """Jaccard's index of the pairs of nodes: a row a planted patch, a column a fitted one."""
    shared = np.ones((len(draw), len(state.boxes)))
    for axis, members in enumerate(fitted_members(planted, state)):
        before = np.pad(members.cumsum(axis=1), ((0, 0), (1, 0))).T
        first = draw.starts[:, axis]
        shared *= before[first + draw.lengths[:, axis]] - before[first]
    either = draw.volumes[:, None] + _sides(state).prod(axis=1) - shared
    return np.asarray(shared / either)


def fitted_members(planted: Planted, state: State) -> tuple[Array, Array]:
    """For rows and for columns: whether each fitted patch holds each planted position."""
    rows = positions(state.row_order)[planted.row_order]
    columns = positions(state.column_order)[planted.column_order]
    top, bottom, left, right = state.boxes.T[..., None]
    return (top <= rows) & (rows < bottom), (left <= columns) & (columns < right)


def matches(draw: PriorDraw, state: State, overlap: Array) -> list[Match]:
    """Every planted patch, those with the most links first."""
    densities = np.tanh(draw.rates / 2)
    links, best, sides = densities * draw.volumes, overlap.max(axis=1, initial=0), _sides(state)
    return [
        Match(
            number=k + 1,
            shape=draw.lengths[k].tolist(),
            links=links[k],
            density=densities[k],
            fitted_shape=sides[overlap[k].argmax()].tolist() if best[k] else None,
            overlap=best[k],
            found=best[k] >= FOUND,
        )
        for k in np.argsort(-links, kind="stable").tolist()
    ]


def planted_numbers(overlap: Array) -> Array:
    """For each fitted patch, the number of the planted one that it found, or 0."""
    return np.asarray(np.pad(overlap * (overlap >= FOUND), ((1, 0), (0, 0))).argmax(axis=0))


def _sides(state: State) -> Array:
    return np.asarray(state.boxes[:, 1::2] - state.boxes[:, ::2])
