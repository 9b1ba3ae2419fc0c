"""The reordered matrix with its groups and patches, for print."""

from functools import partial
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spp_core.numerics.arrays import Array
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.labels import attributes
from spp_core.results.outcome import Outcome
from spp_core.results.overview import Layer, Order, Theme
from spp_core.results.patches.catalogue import Catalogue
from spp_core.results.pictures import palette, plotting, raster
from spp_core.results.pictures.figure_key import draw_key
from spp_core.results.pictures.figure_marks import draw_marks, number_roles
from spp_core.results.pictures.marks import marks
from spp_core.results.pictures.window import Window, orders
from spp_core.results.scoring import auc

_SORTINGS = {
    "fitted": "sorted by the fit",
    "communities": "sorted by {}",
    "file": "in the order of its file",
}
MOST_NAMED = 90
_MOST_PIXELS = 1440
_SIDE, _KEY_WIDTH, _HEAD, _MARGIN, _STRIP = 7.2, 3.7, 0.85, 0.25, 0.11  # inches


def matrix_figure(
    grouping: Grouping,
    count: int | None = None,
    layer: Layer = "links",
    order: Order = "fitted",
    theme: Theme = "light",
    label: str | None = None,
    level: int | None = None,
    in_layer: str | None = None,
) -> Figure:
    fit = grouping.fit
    shades, nodes = palette.SHADES[theme], orders(grouping, order)
    catalogue = Catalogue(grouping)
    level = catalogue.tree.default if level is None else level
    drawn = marks(catalogue, Window(order=order), level, count)
    label = label or next(iter(attributes(fit)), None)
    ratio = float(np.clip(len(nodes.rows) / len(nodes.columns), 1 / 2, 2))
    width, height = _SIDE / max(ratio, 1), _SIDE * min(ratio, 1)
    left, below = _room_for_names(fit, 0), _room_for_names(fit, 1)
    strips = [partial(raster.community_strip, grouping, level)] * bool(level)
    strips += [partial(raster.label_strip, fit, label)] if label else []
    band = 1.4 * _STRIP * len(strips)
    head = _HEAD + band
    size = left + width + band + _KEY_WIDTH + 2 * _MARGIN, max(below + height, _SIDE) + head
    figure = plotting.NotebookFigure(size, facecolor=shades.background)

    def add_axes(x: float, y: float, wide: float, tall: float) -> Axes:
        """Inches from the top left corner."""
        place = x / size[0], 1 - (y + tall) / size[1], wide / size[0], tall / size[1]
        return figure.add_axes(place)

    matrix = add_axes(left, head, width, height)
    draw_marks(matrix, catalogue, drawn)
    _draw_matrix(matrix, grouping, level, layer, Window(order=order, in_layer=in_layer), theme)
    _name_nodes(matrix, fit, nodes.rows, nodes.columns, (height, width))
    for number, colors_of in enumerate(strips):
        away = (0.4 + 1.4 * number) * _STRIP
        beside = add_axes(left + width + away, head, _STRIP, height)
        above = add_axes(left, head - away - _STRIP, width, _STRIP)
        for axis, strip in enumerate((beside, above)):
            pixels = min(len(nodes[axis]), _MOST_PIXELS)
            colors = colors_of(axis, nodes[axis], pixels, theme)
            strip.imshow(colors, aspect="auto", interpolation="none")
            strip.set_axis_off()
    if grouping.kind == "roles" and level:
        number_roles(matrix, grouping, level, nodes, (0.9 * _STRIP / width, 0.9 * _STRIP / height))
    key = add_axes(left + width + band + _MARGIN, head, _KEY_WIDTH, size[1] - head - _MARGIN)
    draw_key(key, catalogue, drawn, level, layer, label, theme, in_layer)

    title, subtitle = _titles(grouping, order)
    figure.text(left / size[0], 1 - 0.4 / size[1], title, size=14, weight="bold", color=shades.ink)
    figure.text(left / size[0], 1 - 0.66 / size[1], subtitle, size=9.5, color=shades.muted)
    plotting.keep_text_literal(figure)
    return figure


def _draw_matrix(
    axes: Axes,
    grouping: Grouping,
    level: int,
    layer: Layer,
    window: Window,
    theme: Theme,
) -> None:
    height, width = grouping.fit.data.shape
    size = min(width, _MOST_PIXELS), min(height, _MOST_PIXELS)
    image = np.asarray(raster.draw_window(grouping, window, size, layer, theme, level))
    shades = palette.SHADES[theme]
    interpolation: Literal["none", "auto"] = "none" if max(size) <= _MOST_PIXELS / 3 else "auto"
    axes.imshow(image, extent=(0, width, height, 0), aspect="auto", interpolation=interpolation)
    if max(size) <= MOST_NAMED:
        axes.hlines(range(1, height), 0, width, shades.background, lw=0.5)
        axes.vlines(range(1, width), 0, height, shades.background, lw=0.5)
    axes.set(xlim=(0, width), ylim=(height, 0))
    plotting.style(axes, shades)


def _room_for_names(fit: Outcome, axis: int) -> float:
    names = (fit.network.rows, fit.network.columns)[axis].names
    longest = min(max(map(len, names)), 24) if len(names) <= MOST_NAMED else 0
    heading = 0.2 * bool(fit.network.rows.heading or fit.network.columns.heading)
    return _MARGIN + heading + max(0.4 - 0.15 * axis, longest * min(0.068, 3.6 / len(names)))


def _name_nodes(
    axes: Axes, fit: Outcome, rows: Array, columns: Array, inches: tuple[float, float]
) -> None:
    sides = (axes.yaxis, fit.network.rows, rows), (axes.xaxis, fit.network.columns, columns)
    for (axis, nodes, order), length in zip(sides, inches, strict=True):
        if fit.network.kind == "bipartite":
            axis.set_label_text(plotting.literal(nodes.heading, 40), size=10, color=palette.OTHER)
        if len(order) <= MOST_NAMED:
            names = [plotting.literal(nodes.names[node], 24) for node in order]
            upright = axis is axes.xaxis and max(map(len, names)) * 0.08 > length / len(order)
            axis.set_ticks(np.arange(len(order)) + 0.5, names, rotation=90 * upright)
            axis.set_tick_params(length=0, labelsize=min(8, 62 * length / len(order)))


def _titles(grouping: Grouping, order: Order) -> tuple[str, str]:
    fit, network = grouping.fit, grouping.fit.network
    nodes = " × ".join(f"{side:,}" for side in network.shape[: 1 + (network.kind == "bipartite")])
    facts = [f"{nodes} nodes", f"{network.n_links:,} links", network.kind]
    facts.append(f"model {fit.settings.model}")
    if (score := auc(fit)) is not None:
        facts.append(f"held-out AUC {score:.3f}")
    sorting = _SORTINGS[order].format(grouping.noun)
    return f"{plotting.literal(fit.title or 'The network', 50)}, {sorting}", "  ·  ".join(facts)
