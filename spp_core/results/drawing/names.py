"""The names of a drawing's hubs, each placed where it hides no other name and no dot."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from spp_core.numerics.arrays import Array
from spp_core.results.drawing.scene import Scene
from spp_core.results.pictures import palette, plotting

_MOST_NAMES, _MOST_TRIED, _SIZE = 28, 200, 9.5
SPECK = 1.5
"""In points. A dot of a smaller radius may be covered, or a crowd would get no names at all."""
_GAPS = np.array([1, 9, 18, 28, 40, 54])
_DIRECTIONS = 1j ** np.array([3, 1, 0, 2, *np.arange(0.5, 4), *np.arange(0.25, 4, 0.5)])


def name_hubs(
    axes: Axes, shown: Scene, points: Array, radii: Array, width: float, shades: palette.Shades
) -> None:
    """A name stands as near to its dot as it can, and has a line to it unless it touches."""
    halo = [withStroke(linewidth=2.6, foreground=shades.background)]
    look = {"size": _SIZE, "color": shades.ink, "ha": "center", "path_effects": halo, "zorder": 5}
    dots, frame = points @ [1, 1j], (width + 1j * plotting.SLIDE_HEIGHT) / 2
    # What is in the way, as boxes: their centres, and half of their widths and heights.
    centres, halves = dots[radii >= SPECK], radii[radii >= SPECK] * (1 + 1j)
    count = 0
    for dot in shown.naming[:_MOST_TRIED]:
        text = plotting.write(
            axes, dots[dot], plotting.literal(shown.names[dot], 26), width, **look
        )
        half = complex(*plotting.extent(text).size) * 36 / axes.figure.dpi
        anchors = dots[dot] + np.outer(radii[dot] + _GAPS, _DIRECTIONS).ravel()
        way = np.tile(_DIRECTIONS.round(6), len(_GAPS))
        spots = anchors + np.sign(way.real) * half.real + 1j * np.sign(way.imag) * half.imag
        free = ~_within(spots[:, None] - centres, halves + half).any(axis=1)
        free &= _within(spots - frame, frame - half - 4 - 4j)
        if not free.any():
            text.remove()
            continue
        at = free.argmax()
        text.set_position((spots[at].real, spots[at].imag))
        centres, halves = np.append(centres, spots[at]), np.append(halves, half + 4 + 2j)
        if at >= len(_DIRECTIONS):
            line = np.linspace(dots[dot], anchors[at], 12)
            axes.plot(line.real, line.imag, "o-", c=shades.ink, lw=0.6, ms=1.5, markevery=[0])
            centres, halves = np.append(centres, line), np.append(halves, np.full(12, 1 + 1j))
        if (count := count + 1) == _MOST_NAMES:
            break


def _within(offsets: Array, half: Array | complex) -> Array:
    return np.asarray((abs(offsets.real) < half.real) & (abs(offsets.imag) < half.imag))
