"""What all figures share. They use matplotlib's objects only, so no global state is touched."""

import io
import warnings
from functools import cache
from threading import Lock
from typing import Any

from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure, FigureBase
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from spp_core.results.pictures.palette import Shades
from spp_core.results.records import PatchTag
from spp_core.results.text import for_xml, shortened

SLIDE_WIDTH, SLIDE_HEIGHT = 960, 540
_FALLBACK_FONTS = (
    "Noto Sans CJK JP", "Arial Unicode MS", "Microsoft YaHei", "Malgun Gothic", "Nirmala UI",
    "WenQuanYi Zen Hei",
)  # fmt: skip
_NO_GLYPH = "Glyph .* missing|Matplotlib currently does not support"
_drawing = Lock()  # matplotlib is not safe for threads


class NotebookFigure(Figure):
    """Shows itself in a notebook, with no need for pyplot."""

    def _repr_png_(self) -> bytes:
        return rendered(self, "png", dpi=110)


def slide(shades: Shades) -> tuple[Figure, Axes]:
    """16:9. One unit is one point, and y runs downwards as on the page."""
    figure = NotebookFigure((SLIDE_WIDTH / 72, SLIDE_HEIGHT / 72), facecolor=shades.background)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, SLIDE_WIDTH), ylim=(SLIDE_HEIGHT, 0))
    axes.set_axis_off()
    FigureCanvasAgg(figure)  # keeps one renderer, for measuring text
    return figure, axes


def write(axes: Axes, at: complex, text: str, room: float, **look: Any) -> Text:
    """One line on a slide, cut to `room` points by its measured width."""
    line = literal(text, 200)
    written = axes.text(at.real, at.imag, line, va="center", **look)
    keep_text_literal(written)
    while len(line) > 2 and (width := extent(written).width * 72 / axes.figure.dpi) > room:
        line = shortened(line, max(int(len(line) * room / width), 2))
        written.set_text(line)
    return written


def rendered(figure: Figure, form: str, dpi: int = 200) -> bytes:
    file = io.BytesIO()
    with _drawing, warnings.catch_warnings():
        warnings.filterwarnings("ignore", _NO_GLYPH)
        figure.savefig(file, format=form, dpi=dpi, metadata={"Date": None} if form == "svg" else {})
    return file.getvalue()


def extent(text: Text) -> Bbox:
    with _drawing, warnings.catch_warnings():
        warnings.filterwarnings("ignore", _NO_GLYPH)
        return text.get_window_extent()


def literal(text: str, longest: int) -> str:
    return shortened(for_xml(text), longest)


def keep_text_literal(figure: Any) -> None:
    """No dollar sign in a name starts a formula, and other scripts get a font if there is one."""
    for text in figure.findobj(Text):
        text.set(parse_math=False, usetex=False, fontfamily=_fonts())


def chip(on: Axes | FigureBase, x: float, y: float, patch: PatchTag, **placing: Any) -> None:
    """A patch's number, on its colour."""
    box = {"boxstyle": "round,pad=0.28,rounding_size=0.5", "color": patch.color, "linewidth": 0}
    look = {"size": 7, "weight": "bold", "color": "white", "ha": "center", "va": "center"}
    on.text(x, y, str(patch.rank), {**look, "bbox": box}, **placing)


def style(axes: Axes, shades: Shades) -> None:
    axes.set_facecolor(shades.background)
    axes.spines[:].set(color=shades.faint, linewidth=0.8)
    axes.tick_params(color=shades.faint, labelcolor=shades.muted, labelsize=8, length=2.5)


@cache
def _fonts() -> list[str]:
    installed = set(font_manager.get_font_names())
    return ["DejaVu Sans", *(name for name in _FALLBACK_FONTS if name in installed)]
