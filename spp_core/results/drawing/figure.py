"""The network as a 16:9 figure for a slide: the drawing, and a key that names its groups."""

import textwrap
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.markers import MarkerStyle

from spp_core.groups.tries import WEAK
from spp_core.numerics.arrays import Array
from spp_core.results.drawing.names import name_hubs
from spp_core.results.drawing.scene import Scene, scene
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.grouping.trees import kept_groups
from spp_core.results.overview import Theme
from spp_core.results.pictures import palette, plotting
from spp_core.results.text import WEAK_MEANS, side_names

_SIDE, _KEY_LEFT = 511, 601  # points
_LARGEST_DOT = 16
_MOST_IN_KEY = 16
_MOST_VECTOR_LINES = 20_000


def network_figure(grouping: Grouping, level: int, theme: Theme = "light") -> Figure:
    shades = palette.SHADES[theme]
    shown = scene(grouping, level)
    figure, axes = plotting.slide(shades)
    points = np.column_stack([shown.x, shown.y]) * _SIDE + (
        _KEY_LEFT / 2,
        plotting.SLIDE_HEIGHT / 2,
    )
    radii = np.clip(np.multiply(shown.radius, _SIDE), 0.4, None)
    if not shown.of_communities:
        radii *= min(1, _LARGEST_DOT / radii.max())
    colors = np.array([to_rgb(c) for c in (*(t.color for t in shown.communities), palette.OTHER)])
    _draw_lines(axes, shown, points, colors, shades)
    _draw_dots(axes, shown, points, radii, colors, shades)
    _draw_key(axes, grouping, shown, level, shades)
    name_hubs(axes, shown, points, radii, _KEY_LEFT - 8, shades)
    return figure


def _draw_lines(
    axes: Axes, shown: Scene, points: Array, colors: Array, shades: palette.Shades
) -> None:
    """Pale rather than faint, so that even a thousand on top of each other hide no dot."""
    ends = np.array([shown.sources, shown.targets], int).T
    own, other = np.take(shown.main, ends).T
    inside, count = np.where(own == other, own, -1), len(ends)
    strengths = np.array(shown.strengths or [0.5] * count)
    own = np.where(strengths[:, None] < 0, to_rgb(shades.negative[2]), colors[inside])
    pale = 0.42 * own + 0.58 * np.array(to_rgb(shades.background))
    order = np.argsort(inside >= 0, kind="stable")
    alpha = float(np.clip(45 / np.sqrt(count + 1), 0.15, 1))
    lines = LineCollection(list(points[ends[order]]), colors=pale[order], alpha=alpha, zorder=1)
    widths = (0.5 if count > 500 else 1) * (0.4 + abs(strengths[order]) ** 2 * 2.4)
    lines.set(linewidth=widths, rasterized=count > _MOST_VECTOR_LINES)
    axes.add_collection(lines)


def _draw_dots(
    axes: Axes, shown: Scene, points: Array, radii: Array, colors: Array, shades: palette.Shades
) -> None:
    """A shared member has an outline, and its other half in its second community's colour."""
    main, dots = np.array(shown.main), np.arange(len(points))
    square, shared = np.isin(dots, shown.columns), np.isin(dots, list(shown.others))
    second = main.copy()
    second[list(shown.others)] = [others[0] for others in shown.others.values()]
    (x, y), areas = points.T, (np.where(square, 1.7, 2) * radii) ** 2

    def draw(which: Array, marker: MarkerStyle, **look: Any) -> None:
        axes.scatter(x[which], y[which], s=areas[which], marker=marker, **look)

    for shape, chosen in (("o", ~square), ("s", square)):
        draw(chosen, MarkerStyle(shape), c=colors[main[chosen]], lw=0)
        chosen = chosen & shared
        draw(chosen, MarkerStyle(shape, "right"), c=colors[second[chosen]], lw=0)
        outline = {"facecolors": "none", "edgecolors": shades.ink, "lw": radii[chosen] / 5}
        draw(chosen, MarkerStyle(shape), **outline)


def _draw_key(
    axes: Axes, grouping: Grouping, shown: Scene, level: int, shades: palette.Shades
) -> None:
    fit, tree, left, right = grouping.fit, grouping.tree, _KEY_LEFT, plotting.SLIDE_WIDTH - 30
    write = partial(plotting.write, axes, room=right - left, color=shades.muted)
    count, unplaced = len(tree.at(level)), tree.unplaced(level)
    found = grouping.counted(count) if count else f"No {grouping.kind}"
    write(left + 40j, fit.title or "The network", size=20, color=shades.ink, weight="bold")
    sizes = f"{fit.network.n_nodes:,} nodes  ·  {fit.network.n_links:,} links"
    write(left + 65j, f"{found}  ·  {sizes}", size=11)
    y, any_weak = 98, False
    for tag in shown.communities[:_MOST_IN_KEY]:
        group = grouping.numbered(tag.rank)
        weak = bool(tree.support[group] < WEAK)
        square = 0 < tree.column_shift <= tree.nodes(group)[0]
        axes.scatter(left + 6, y, 110, tag.color, marker="s" if square else "o", lw=0)
        room = right - left - 65 - 35 * weak
        write(left + 20 + y * 1j, tag.name, room=room, size=10.5, color=shades.ink)
        write(right + y * 1j, "weak · " * weak + f"{tree.sizes[group]:,}", size=10.5, ha="right")
        y, any_weak = y + 19, any_weak or weak
    notes = {
        f"and {count - _MOST_IN_KEY:,} smaller ones": count > _MOST_IN_KEY,
        f"Weak: {WEAK_MEANS}.": any_weak,
        f"Each dot is a {grouping.noun}, tied to its closest others.": shown.of_communities,
        "Thicker lines are heavier links.": shown.strengths,
        "Red lines are negative links.": min(shown.strengths, default=0) < 0,
        f"Outlined: in more than one {grouping.noun}.": shown.others,
        "Circles: {}. Squares: {}.".format(*side_names(fit.network)): shown.columns,
        f"In no {grouping.noun}: {unplaced:,} nodes.": count and unplaced,
        f"The {shown.dots_left_out:,} smallest dots are left out.": shown.dots_left_out,
    }
    lines = [note for note, applies in notes.items() if applies]
    for line, note in enumerate(lines + textwrap.wrap(kept_groups(fit).reason, 60)):
        write(left + 20 + (y + 2 + 15 * line) * 1j, note, room=right - left - 10, size=9.5)
