"""Draw a window of the matrix as pixels. The work grows with links and pixels, never with cells."""

import io

import numpy as np
from PIL import Image

from spp_core.data.cells import of_cells
from spp_core.data.masked import Data
from spp_core.numerics.arrays import Array, Pairs, positions
from spp_core.posterior.memo import once
from spp_core.posterior.shown import shown_state
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.labels import attribute_named
from spp_core.results.outcome import Outcome, family_of
from spp_core.results.overview import Layer, Theme
from spp_core.results.pictures import palette
from spp_core.results.pictures.window import Visible, Window, chances_shown, split_shown, visible
from spp_core.values.family import Amounts, Kinds

HELD_OUT_LINK, HELD_OUT_NON_LINK, UNKNOWN = palette.COLORS[5], palette.COLORS[4], palette.COLORS[2]
_FAINTEST = (0.1, 0.5), (0.6, 0.1)
"""By the share of pixels that hold a link: the ink of a lone one. In a crowd it gives way."""
_HALO = (0.012, 0.045, 0.1), (1, 0.4, 0)
"""By the share of pixels that hold a link: how much of its ink a link's neighbours get."""
_FINE = 400
_MOST_SAMPLES = 1200


class Canvas:
    """One pixel a cell, or several cells a pixel."""

    def __init__(self, fit: Outcome, nodes: Visible, size: tuple[int, int], theme: Theme) -> None:
        self.fit, self.nodes = fit, nodes
        self.height, self.width = min(size[1], len(nodes.rows)), min(size[0], len(nodes.columns))
        self.pixels = np.tile(palette.rgb(palette.SHADES[theme].background), (self.area, 1))
        self._row, self._tall = _bins(nodes.rows, fit.data.shape[0], self.height)
        self._column, self._wide = _bins(nodes.columns, fit.data.shape[1], self.width)
        # A client may ask for one pixel a cell and enlarge it; so few cells are never specks.
        sides = zip(map(len, nodes), size[::-1], strict=True)
        self._fine = [cells > pixels or cells >= max(_FINE, pixels / 2) for cells, pixels in sides]

    @property
    def area(self) -> int:
        return self.height * self.width

    def locate(self, pairs: Pairs) -> tuple[Array, Array]:
        """The pixel of each visible cell of these pairs, and the pair that it belongs to."""
        cells = self.fit.data.cells_of(pairs)
        rows, columns = self._row[cells.rows], self._column[cells.columns]
        seen = np.flatnonzero((rows >= 0) & (columns >= 0))
        return rows[seen] * self.width + columns[seen], seen % max(pairs.size, 1)

    def paint(self, hits: Array, colors: Array, strength: float = 1.0, spread: bool = True) -> None:
        """Ink the pixels that were hit: the denser the darker, but never too faint to see.

        `colors` is one colour, or one for each distinct pixel.
        """
        counts = np.bincount(hits, minlength=self.area)
        inked = np.flatnonzero(counts)
        if len(inked) == 0:
            return
        rows, columns = np.divmod(inked, self.width)
        density = counts[inked] / (self._tall[rows] * self._wide[columns])
        # In a crowd, full ink is kept for about as many pixels as the diagonal has.
        share = np.minimum(
            density / np.quantile(density, max(0.98, 1 - self.height / len(inked))), 1
        )
        faintest = np.interp(len(inked) / self.area, *_FAINTEST)
        ink = (strength * (faintest + (1 - faintest) * share))[:, None]
        under, halo = self.pixels.copy(), np.interp(len(inked) / self.area, *_HALO)
        if spread and halo:
            # A single pixel is easily missed, so it reaches into its neighbours.
            below = np.minimum(rows + self._fine[0], self.height - 1)
            beside = np.minimum(columns + self._fine[1], self.width - 1)
            for down, across in ((below, beside), (below, columns), (rows, beside)):
                near = down * self.width + across
                self.pixels[near] = _mixed(under[near], colors, ink * halo)
        self.pixels[inked] = _mixed(under[inked], colors, ink)

    def image(self) -> Image.Image:
        return Image.fromarray(self.pixels.reshape(self.height, self.width, 3))


def draw_window(
    grouping: Grouping,
    window: Window,
    size: tuple[int, int],
    layer: Layer = "links",
    theme: Theme = "light",
    tint: int = 0,
) -> Image.Image:
    """`size` is width and height. The communities of level `tint` colour their links."""
    fit = grouping.fit
    nodes, data = visible(grouping, window), split_shown(fit, window)
    if layer == "probability":
        image = _probabilities(fit, nodes, window, size, theme)
    else:
        canvas, ink = Canvas(fit, nodes, size, theme), ink_of(fit) if data is fit.data else None
        if layer == "held-out":
            _held_out(canvas, data, theme)
        elif layer != "links":
            raise KeyError(layer)
        elif tint and not ink:
            _tinted_links(canvas, data.whole.links, theme, grouping, tint)
        else:
            _links(canvas, data.whole.links, ink, theme)
        image = canvas.image()
    return image.resize(size, Image.Resampling.NEAREST)


def label_strip(
    fit: Outcome, label: str, axis: int, nodes: Array, size: int, theme: Theme = "light"
) -> Array:
    """A column or a row of `size` pixels: in each, the commonest label among its nodes."""
    codes = np.minimum(attribute_named(fit, label).codes[axis][nodes], palette.MOST_CATEGORIES)
    return _strip(codes, _table(palette.label_color), axis, size, theme)


def community_strip(
    grouping: Grouping, level: int, axis: int, nodes: Array, size: int, theme: Theme = "light"
) -> Array:
    """The same for the nodes' main communities."""
    main = grouping.tree.main(level)[nodes + axis * grouping.fit.data.column_shift]
    return _strip(main, _color_table(grouping), axis, size, theme)


def png(image: Image.Image) -> bytes:
    file = io.BytesIO()
    image.save(file, "PNG", compress_level=1)
    return file.getvalue()


@once
def ink_of(fit: Outcome) -> Kinds | Amounts | None:
    return family_of(fit).ink(fit.network, fit.data.whole)


def _links(canvas: Canvas, links: Pairs, ink: Kinds | Amounts | None, theme: Theme) -> None:
    shades = palette.SHADES[theme]
    hits, which = canvas.locate(ink.links if ink else links)
    colors = palette.rgb(shades.ink)
    if isinstance(ink, Kinds):
        colors = _table(palette.category_color)[_commonest(hits, ink.codes[which])]
    elif ink:
        counts, sums = np.bincount(hits), np.bincount(hits, ink.shades[which])
        colors = palette.of_amounts(shades, sums[counts > 0] / counts[counts > 0], ink.full)
    canvas.paint(hits, colors)


def _tinted_links(
    canvas: Canvas, links: Pairs, theme: Theme, grouping: Grouping, level: int
) -> None:
    fit, shades = canvas.fit, palette.SHADES[theme]
    main = grouping.tree.main(level)
    own = main[links.rows]
    other = main[links.columns + fit.data.column_shift]
    hits, which = canvas.locate(links)
    if grouping.kind == "roles":  # the role of the cell's row, as in the frame round it
        rows = canvas.nodes.rows[_centres(len(canvas.nodes.rows), canvas.height)]
        inside = main[rows[hits // canvas.width]]
    else:
        inside = np.where(own == other, own, -1)[which]
    colors = np.vstack([palette.rgb(shades.muted), _color_table(grouping)])
    canvas.paint(hits, colors[_commonest(hits, inside + 1)])


def _held_out(canvas: Canvas, data: Data, theme: Theme) -> None:
    """Of all layers at once, nearly every pair is a hidden non-link in some: those are left out."""
    canvas.paint(canvas.locate(data.links)[0], palette.rgb(palette.SHADES[theme].faint))
    hits = canvas.locate(data.masked.take(data.held_out[data.truth == 0]))[0]
    canvas.paint(hits, palette.rgb(HELD_OUT_NON_LINK), strength=0.4, spread=False)
    tested, width = data.tested, data.shape[1]
    for which, color in (
        (tested.held_out[tested.truth > 0], HELD_OUT_LINK),
        (tested.unknown, UNKNOWN),
    ):
        pairs = of_cells(tested.masked.take(which), width)[0]
        canvas.paint(canvas.locate(pairs)[0], palette.rgb(color))


def _probabilities(
    fit: Outcome, nodes: Visible, window: Window, size: tuple[int, int], theme: Theme
) -> Image.Image:
    """Of the state shown, at the cell in the middle of each pixel."""
    rows, columns = (
        axis[_centres(len(axis), min(len(axis), pixels, _MOST_SAMPLES))]
        for axis, pixels in zip(nodes, size[::-1], strict=True)
    )
    # Sorted by column and then row, the pairs' reverses are looked up in one sweep of memory.
    pairs = Pairs(np.tile(np.sort(rows), len(columns)), np.repeat(np.sort(columns), len(rows)))
    chance = chances_shown(fit, shown_state(fit.final, window.snapshot), pairs, window).astype(
        np.float32
    )
    if (len(rows), len(columns)) == tuple(map(len, nodes)):
        chance[fit.data.on_diagonal(pairs)] = 0
    chance = chance.reshape(len(columns), -1)[positions(np.argsort(columns))]
    shares = chance.T[positions(np.argsort(rows))] ** (1 / probability_root(fit))
    return Image.fromarray(palette.along(palette.SHADES[theme].ramp, shares))


def probability_root(fit: Outcome) -> int:
    """The sparser the network, the more the scale must stretch small probabilities."""
    return 2 if fit.network.n_links > 1e-3 * fit.data.n_pairs else 4


def _mixed(under: Array, colors: Array, ink: Array) -> Array:
    return np.asarray((under * (1 - ink) + colors * ink).round().astype(np.uint8))


def _bins(nodes: Array, count: int, pixels: int) -> tuple[Array, Array]:
    """Each node's pixel, or -1 outside the window; and how many nodes each pixel holds."""
    pixel = np.full(count, -1)
    pixel[nodes] = np.arange(len(nodes)) * pixels // len(nodes)
    return pixel, np.bincount(pixel[nodes])


def _centres(length: int, count: int) -> Array:
    return np.asarray((2 * np.arange(count) + 1) * length // (2 * count))


def _commonest(bins: Array, codes: Array) -> Array:
    """For each distinct bin, in order, the code that it holds most often."""
    width = codes.max(initial=0) + 1
    keys, counts = np.unique(bins * width + codes, return_counts=True)
    keys = keys[np.lexsort((-counts, keys // width))]
    return np.asarray(keys[np.diff(keys // width, prepend=-1) > 0] % width)


def _strip(codes: Array, colors: Array, axis: int, size: int, theme: Theme) -> Array:
    """A code of -1 is left blank."""
    bins = min(size, len(codes))
    commonest = _commonest(np.arange(len(codes)) * bins // len(codes), codes + 1)
    colors = np.vstack([palette.rgb(palette.SHADES[theme].background), colors])
    return np.expand_dims(colors[commonest[_centres(bins, size)]], 1 - axis)


@once
def _color_table(grouping: Grouping) -> Array:
    digits = "".join(color[1:] for color in grouping.colors)
    return palette.rgb(f"#{digits}").reshape(-1, 3)


def _table(color: palette.Coloring) -> Array:
    numbers = range(palette.MOST_CATEGORIES + 1)
    return np.array([palette.rgb(color(number)) for number in numbers])
