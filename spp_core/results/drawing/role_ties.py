"""The ties of a diagram of roles: which are drawn, and along which curve."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from spp_core.numerics.arrays import Array
from spp_core.results.drawing.role_places import CORNER, FRAME, Seating
from spp_core.results.records import RoleLink

MOST_TIES = 30
_BENDS = 0, 0.1, -0.1, 0.2, -0.2, 0.3, -0.3, 0.45, -0.45


def chosen_ties(links: list[RoleLink], shown: set[int]) -> list[RoleLink]:
    """The strong ones with the most links. So that no role looks cut off, each keeps its best."""
    among = [tie for tie in links if {tie.from_role, tie.to_role} <= shown]
    among.sort(key=lambda tie: not tie.strong)
    best = {end: at for at, t in [*enumerate(among)][::-1] for end in (t.from_role, t.to_role)}
    others = [at for at, tie in enumerate(among) if tie.strong]
    kept = list(dict.fromkeys([*best.values(), *others]))[:MOST_TIES]
    return sorted((among[at] for at in kept), key=lambda tie: -tie.links)


def curve_of(places: Seating, radii: Array, source: int, target: int, both_ways: bool) -> Array:
    """From rim to rim, and bent no more than it takes to pass the other roles and the labels."""
    centres, along = places.centres, np.linspace(0, 1, 200)
    start, end = centres[source], centres[target]
    others = np.setdiff1d(range(len(radii)), [source, target])
    labels = centres + places.outwards * (radii + 18)

    def in_the_way(curve: Array) -> float:
        shapes = abs(curve[:, None] - centres[others]) < radii[others] + 8
        offsets = (curve[:, None] - labels) / places.outwards
        words = (abs(offsets.real) < 14) & (abs(offsets.imag) < 20 + 25 * abs(places.outwards.imag))
        outside = abs(curve.imag - CORNER.imag - FRAME.imag / 2) > FRAME.imag / 2
        return float(3 * shapes.sum() + words.sum() + 3 * outside.sum())

    if source == target:
        away = -places.outwards[source] * (radii[source] + 4)
        curve = start + away * (1.05 - 0.55 * np.exp(2j * np.pi * along))
    else:
        bends = [bend for bend in _BENDS if bend > 0 or not both_ways]
        curves = [start + (end - start) * along * (1 - 2j * bend * (1 - along)) for bend in bends]
        curve = min(curves, key=in_the_way)
    clear = (abs(curve - start) > radii[source] - 1) & (abs(curve - end) > radii[target] - 1)
    return np.asarray(curve[clear])


def draw_tie(axes: Axes, curve: Array, width: float, color: str, arrow: bool, dotted: bool) -> None:
    if arrow:
        tip, length = curve[-1], min(7 + 1.5 * width, 0.6 * abs(curve - curve[-1]).max())
        curve = curve[: np.flatnonzero(abs(curve - tip) >= length)[-1] + 1]
        across = 1j * (tip - curve[-1]) / abs(tip - curve[-1]) * (2.8 + 0.8 * width)
        head = np.array([tip, curve[-1] + across, curve[-1] - across])
        axes.add_patch(
            Polygon(np.column_stack([head.real, head.imag]), color=color, lw=0, zorder=3)
        )
    style = ":" if dotted else "-"
    axes.plot(curve.real, curve.imag, style, c=color, lw=width, alpha=0.7, solid_capstyle="butt")
