"""The network as a 16:9 figure for a slide: the drawing, and a key that names its communities."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.markers import MarkerStyle
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox

from spp_core.numerics.arrays import Array
from spp_core.results.drawing.scene import Scene, scene
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.overview import Theme
from spp_core.results.pictures import palette, plotting

_WIDTH, _HEIGHT, _KEY_LEFT = 13.333, 7.5, 8.35  # inches
_SIDE = 7.1 * 72
"""The drawing's side, in points."""
_LARGEST_DOT = 16
_MOST_NAMES, _MOST_TRIED, _NAME_SIZE = 28, 200, 9.5
_MOST_IN_KEY = 16
_MOST_VECTOR_LINES = 20_000


def network_figure(grouping: Grouping, level: int, theme: Theme = "light") -> Figure:
    shades = palette.SHADES[theme]
    shown = scene(grouping, level)
    figure = plotting.NotebookFigure((_WIDTH, _HEIGHT), facecolor=shades.background)
    # One unit is one point, and y runs downwards as on the page.
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, _WIDTH * 72), ylim=(_HEIGHT * 72, 0))
    axes.set_axis_off()
    points = np.column_stack([shown.x, shown.y]) * _SIDE + (_KEY_LEFT * 36, _HEIGHT * 36)
    radii = np.clip(np.multiply(shown.radius, _SIDE), 0.4, None)
    if not shown.of_communities:
        radii *= min(1, _LARGEST_DOT / radii.max())
    colors = np.array([to_rgb(c) for c in (*(t.color for t in shown.communities), palette.OTHER)])
    _draw_lines(axes, shown, points, colors, shades)
    _draw_dots(axes, shown, points, radii, colors, shades)
    _draw_key(axes, grouping, shown, level, shades)
    plotting.keep_text_literal(figure)
    _name_hubs(axes, shown, points, radii, shades)
    return figure


def _draw_lines(
    axes: Axes, shown: Scene, points: Array, colors: Array, shades: palette.Shades
) -> None:
    """Pale rather than faint, so that even a thousand on top of each other hide no dot."""
    ends = np.array([shown.sources, shown.targets], int).T
    own, other = np.take(shown.main, ends).T
    inside, count = np.where(own == other, own, -1), len(ends)
    pale = 0.42 * colors[inside] + 0.58 * np.array(to_rgb(shades.background))
    order = np.argsort(inside >= 0, kind="stable")
    alpha = float(np.clip(45 / np.sqrt(count + 1), 0.15, 1))
    lines = LineCollection(list(points[ends[order]]), colors=pale[order], alpha=alpha, zorder=1)
    lines.set(linewidth=0.5 if count > 500 else 1, rasterized=count > _MOST_VECTOR_LINES)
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


def _name_hubs(
    axes: Axes, shown: Scene, points: Array, radii: Array, shades: palette.Shades
) -> None:
    halo = withStroke(linewidth=2.6, foreground=shades.background)
    taken: list[Bbox] = []
    frame = axes.transData.transform([(0, _HEIGHT * 72), (_KEY_LEFT * 72 - 8, 0)])
    for dot in shown.naming[:_MOST_TRIED]:
        if len(taken) == _MOST_NAMES:
            break
        name, (x, y) = plotting.literal(shown.names[dot], 26), points[dot]
        text = axes.text(x, y, name, size=_NAME_SIZE, color=shades.ink, ha="center", va="center")
        plotting.keep_text_literal(text)
        text.set_path_effects([halo])
        for side in (-1, 1):
            text.set_y(y + side * (radii[dot] + 0.65 * _NAME_SIZE))
            box = plotting.extent(text).padded(5)
            inside = (box.min >= frame[0]).all() and (box.max <= frame[1]).all()
            if inside and not any(box.overlaps(other) for other in taken):
                taken.append(box)
                break
        else:
            text.remove()


def _draw_key(
    axes: Axes, grouping: Grouping, shown: Scene, level: int, shades: palette.Shades
) -> None:
    fit = grouping.fit
    left, right, tree = _KEY_LEFT * 72, _WIDTH * 72 - 30, grouping.tree

    def write(x: float, y: float, text: str, size: float, color: str, **look: str) -> None:
        axes.text(x, y, text, {"size": size, "color": color, "va": "center", **look})

    count = len(tree.at(level))
    found = grouping.counted(count) if count else f"No {grouping.kind}"
    write(left, 48, plotting.literal(fit.title or "The network", 26), 20, shades.ink, weight="bold")
    sizes = f"{fit.network.n_nodes:,} nodes  ·  {fit.network.n_links:,} links"
    write(left, 74, f"{found}  ·  {sizes}", 11, shades.muted)
    y = 110
    for tag in shown.communities[:_MOST_IN_KEY]:
        axes.scatter(left + 6, y, 130, tag.color, lw=0)
        write(left + 20, y, plotting.literal(tag.name, 46), 10.5, shades.ink)
        size = tree.sizes[grouping.numbered(tag.rank)]
        write(right, y, f"{size:,}", 10.5, shades.muted, ha="right")
        y += 21
    notes = {
        f"and {count - _MOST_IN_KEY:,} smaller ones": count > _MOST_IN_KEY,
        "Each dot is a community, tied to its closest others.": shown.of_communities,
        "Outlined: in more than one community.": shown.others,
        "Squares: the second set of nodes.": shown.columns,
        f"In no community: {grouping.tree.unplaced(level):,} nodes.": count
        and grouping.tree.unplaced(level),
        f"The {shown.dots_left_out:,} smallest dots are left out.": shown.dots_left_out,
    }
    for line, note in enumerate(note for note, applies in notes.items() if applies):
        write(left + 20, y + 2 + 16 * line, note, 9.5, shades.muted)
