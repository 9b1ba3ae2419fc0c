"""Groups and patches, drawn over a figure's matrix."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from spp_core.results.grouping.grouping import Grouping
from spp_core.results.patches.catalogue import Catalogue
from spp_core.results.pictures import palette, plotting
from spp_core.results.pictures.marks import Marks, is_mirrored
from spp_core.results.pictures.window import Visible

_MOST_NUMBERED = 24
_SMALLEST_NUMBERED = 0.008
_WASH = 0.1


def draw_marks(axes: Axes, catalogue: Catalogue, drawn: Marks) -> None:
    faint = [_corners(*box) for box in drawn.faint.tolist()]
    lines = PolyCollection(faint, facecolor="none", edgecolor=palette.OTHER, lw=0.35, alpha=0.55)
    lines.set_zorder(2.5)  # over the lines between cells
    axes.add_collection(lines, autolim=False)
    shapes, colors = [], []
    for entry, box in zip(drawn.entries[::-1].tolist(), drawn.boxes[::-1].tolist(), strict=True):
        twice = is_mirrored(catalogue, entry) and box[:2] != box[2:]
        found = _shapes(*box) if twice else [_corners(*box)]
        shapes += found
        colors += [catalogue.color(entry)] * len(found)
    frames = PolyCollection(shapes, lw=1.2 if len(shapes) < 100 else 0.6, zorder=3, clip_on=False)
    frames.set(edgecolor=colors, facecolor=[(color, _WASH) for color in colors])
    axes.add_collection(frames, autolim=False)
    if catalogue.tree.kind != "roles" or not len(catalogue.tree):
        _number(axes, catalogue, drawn)


def number_roles(
    axes: Axes, grouping: Grouping, level: int, nodes: Visible, away: tuple[float, float]
) -> None:
    """On the colour strips, `away` from the matrix: at the middle of each role's longest run."""
    for axis, order in enumerate(nodes):
        main = grouping.tree.main(level)[order + axis * grouping.tree.column_shift]
        starts = np.flatnonzero(np.diff(main, prepend=-2))
        lengths, named, taken = np.diff(starts, append=len(main)), {-1}, [-1.0]
        for run in np.argsort(-lengths, kind="stable")[: 4 * _MOST_NUMBERED]:
            role, at = main[starts[run]], (starts[run] + lengths[run] / 2) / len(main)
            apart = (1.9, 2.4)[axis] * away[1 - axis]
            if role not in named and min(abs(at - other) for other in taken) > apart:
                named.add(role)
                taken.append(at)
                x, y = (at, 1 + away[1]) if axis else (1 + away[0], 1 - at)
                plotting.chip(axes.figure, x, y, grouping.tag(role), transform=axes.transAxes)


def _shapes(top: int, bottom: int, left: int, right: int) -> list[list[tuple[int, int]]]:
    """A patch and its mirror image. If they meet, they make one shape."""
    if left >= bottom:
        return [_corners(top, bottom, left, right), _corners(left, right, top, bottom)]
    upper = [(left, left), (left, top), (right, top), (right, bottom), (bottom, bottom)]
    return [upper + [(y, x) for x, y in reversed(upper)]]


def _corners(top: int, bottom: int, left: int, right: int) -> list[tuple[int, int]]:
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def _number(axes: Axes, catalogue: Catalogue, drawn: Marks) -> None:
    """Each number stands outside a corner that is in the picture and still free, if it has one."""
    taken, gap, apart, shape = [(-1.0, -1.0)], 0.015, 0.03, catalogue.fit.data.shape

    def room(at: tuple[float, float]) -> float:
        inside = min(*at, 1 - max(at)) >= gap
        return min(apart, *(math.dist(at, other) for other in taken)) + 0.001 * inside

    plain = catalogue.entries.group[drawn.entries] < 0
    for at in np.flatnonzero(plain | (np.arange(len(plain)) < _MOST_NUMBERED))[
        : 2 * _MOST_NUMBERED
    ]:
        top, bottom, left, right = drawn.boxes[at] / np.repeat(shape, 2)
        corners = [(x, y) for y in (top + gap, bottom - gap) for x in (right + gap, left - gap)]
        seen = max(bottom - top, right - left) >= _SMALLEST_NUMBERED
        if seen and room(best := max(corners, key=room)) >= apart:
            taken.append(best)
            x, y = np.clip(best, gap, 1 - gap)
            tag = catalogue.tag(drawn.entries[at])
            plotting.chip(axes, x, 1 - y, tag, transform=axes.transAxes, zorder=4)
